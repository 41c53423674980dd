#include <divcurl/cell.h>

static const int in_order[] = {0, 1, 2, 3, 4, 5, 6, 7};
static const double cube[8][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                  {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};
static const double simplex[4][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* clang-format off */
static const int triangle_edges[]      = {0,1, 1,2, 2,0};
static const int quadrilateral_edges[] = {0,1, 1,2, 2,3, 3,0};
static const int tetrahedron_edges[]   = {0,1, 1,2, 2,0, 0,3, 1,3, 2,3};
static const int tetrahedron_faces[]   = {0,1,3, 1,2,3, 0,3,2, 0,2,1};
static const int hexahedron_edges[]    = {0,1, 3,2, 4,5, 7,6,  0,3, 1,2, 4,7, 5,6,  0,4, 1,5, 3,7, 2,6};
static const int hexahedron_faces[]    = {0,1,5,4, 1,2,6,5, 2,3,7,6, 0,4,7,3, 0,3,2,1, 4,5,6,7};

const dc_cell_type dc_point = {
    "point", 0, true, {1}, {&dc_point}, {in_order}, simplex};
const dc_cell_type dc_segment = {
    "segment", 1, true, {2, 1}, {&dc_point, &dc_segment}, {in_order, in_order}, simplex};
const dc_cell_type dc_triangle = {
    "triangle", 2, true, {3, 3, 1}, {&dc_point, &dc_segment, &dc_triangle},
    {in_order, triangle_edges, in_order}, simplex};
const dc_cell_type dc_quadrilateral = {
    "quadrilateral", 2, false, {4, 4, 1}, {&dc_point, &dc_segment, &dc_quadrilateral},
    {in_order, quadrilateral_edges, in_order}, cube};
const dc_cell_type dc_tetrahedron = {
    "tetrahedron", 3, true, {4, 6, 4, 1}, {&dc_point, &dc_segment, &dc_triangle, &dc_tetrahedron},
    {in_order, tetrahedron_edges, tetrahedron_faces, in_order}, simplex};
const dc_cell_type dc_hexahedron = {
    "hexahedron", 3, false, {8, 12, 6, 1},
    {&dc_point, &dc_segment, &dc_quadrilateral, &dc_hexahedron},
    {in_order, hexahedron_edges, hexahedron_faces, in_order}, cube};
/* clang-format on */

int dc_cell_incidence(const dc_cell_type *cell, int dimension, int upper, int lower) {
    if (dimension == 2) return 1; /* faces point outward */
    const int *above = dc_cell_entity(cell, dimension + 1, upper);
    const int *below = dc_cell_entity(cell, dimension, lower);
    if (dimension == 0) return (above[1] == below[0]) - (above[0] == below[0]);
    const int corners = dc_cell_corners(cell, 2);
    for (int i = 0; i < corners; i++) {
        const int from = above[i], to = above[(i + 1) % corners];
        if (from == below[0] && to == below[1]) return 1;
        if (from == below[1] && to == below[0]) return -1;
    }
    return 0;
}

static void barycentric(int dimension, const double xi[3], double values[], double gradients[][3]) {
    values[0] = 1;
    for (int a = 0; a < dimension; a++) {
        values[0] -= xi[a];
        values[a + 1] = xi[a];
    }
    for (int i = 0; i <= dimension; i++)
        for (int a = 0; a < 3; a++) gradients[i][a] = i == 0 ? -(a < dimension) : i == a + 1;
}

void dc_cell_shape(const dc_cell_type *cell, const double xi[3], double values[],
                   double gradients[][3]) {
    if (cell->simplex) {
        barycentric(cell->dimension, xi, values, gradients);
        return;
    }
    for (int i = 0; i < cell->count[0]; i++) {
        double factor[3] = {1, 1, 1}, slope[3] = {0, 0, 0};
        for (int a = 0; a < cell->dimension; a++) {
            slope[a] = 2 * cell->vertices[i][a] - 1;
            factor[a] = slope[a] > 0 ? xi[a] : 1 - xi[a];
        }
        values[i] = factor[0] * factor[1] * factor[2];
        for (int a = 0; a < 3; a++)
            gradients[i][a] = slope[a] * factor[(a + 1) % 3] * factor[(a + 2) % 3];
    }
}
