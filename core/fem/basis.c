#include "fem/basis.h"

#include "base/vec3.h"

dc_reference_face dc_face_of(const dc_cell_type *cell, int slot) {
    const int *nodes = dc_cell_entity(cell, 2, slot);
    const double *origin = cell->vertices[nodes[0]];
    dc_reference_face face = {.origin = {origin[0], origin[1], origin[2]}};
    dc_subtract3(cell->vertices[nodes[1]], origin, face.along[0]);
    dc_subtract3(cell->vertices[nodes[dc_cell_corners(cell, 2) - 1]], origin, face.along[1]);
    dc_cross3(face.along[0], face.along[1], face.normal);
    return face;
}

/* On a cube, an entity's tangent or normal times the sum of its nodes' shape functions. */
static void cube_form(const dc_cell_type *cell, int degree, int slot, const double shape[],
                      double value[3]) {
    const int *nodes = dc_cell_entity(cell, degree, slot);
    double sum = 0, direction[3] = {1, 0, 0};
    for (int i = 0; i < dc_cell_corners(cell, degree); i++) sum += shape[nodes[i]];
    if (degree == 1) dc_subtract3(cell->vertices[nodes[1]], cell->vertices[nodes[0]], direction);
    for (int c = 0; c < 3; c++)
        value[c] = sum * (degree == 2 ? dc_face_of(cell, slot).normal[c] : direction[c]);
}

/* On a simplex, k! Σ ± λ_i dλ_0 ∧ … ∧ dλ_k without dλ_i. */
static void simplex_form(const int *nodes, int degree, const double lambda[], double gradients[][3],
                         double value[3]) {
    value[0] = degree == 0 ? lambda[nodes[0]] : degree == 3 ? 6 : 0;
    value[1] = value[2] = 0;
    for (int c = 0; c < 3 && degree == 1; c++)
        value[c] =
            lambda[nodes[0]] * gradients[nodes[1]][c] - lambda[nodes[1]] * gradients[nodes[0]][c];
    for (int i = 0; i < 3 && degree == 2; i++) {
        double wedge[3];
        dc_cross3(gradients[nodes[(i + 1) % 3]], gradients[nodes[(i + 2) % 3]], wedge);
        for (int c = 0; c < 3; c++) value[c] += 2 * lambda[nodes[i]] * wedge[c];
    }
}

void dc_reference_basis(const dc_cell_type *cell, int degree, const double xi[3],
                        double values[][3]) {
    double shape[DC_MAX_NODES], gradients[DC_MAX_NODES][3];
    dc_cell_shape(cell, xi, shape, gradients);
    for (int slot = 0; slot < cell->count[degree]; slot++) {
        if (cell->simplex)
            simplex_form(dc_cell_entity(cell, degree, slot), degree, shape, gradients,
                         values[slot]);
        else
            cube_form(cell, degree, slot, shape, values[slot]);
    }
}

dc_jacobian dc_jacobian_of(int corners, const double x[][3], const double gradients[][3]) {
    dc_jacobian j = {0};
    for (int i = 0; i < corners; i++)
        for (int a = 0; a < 3; a++)
            for (int c = 0; c < 3; c++) j.tangents[a][c] += gradients[i][a] * x[i][c];
    for (int a = 0; a < 3; a++)
        dc_cross3(j.tangents[(a + 1) % 3], j.tangents[(a + 2) % 3], j.cofactors[a]);
    j.determinant = dc_dot3(j.tangents[0], j.cofactors[0]);
    return j;
}

void dc_push_forward(const dc_jacobian *j, int degree, int count, double values[][3]) {
    const double scale = 1 / j->determinant;
    const double(*columns)[3] = degree == 1 ? j->cofactors : j->tangents;
    for (int i = 0; i < count && degree == 3; i++) values[i][0] *= scale;
    for (int i = 0; i < count && (degree == 1 || degree == 2); i++) {
        const double v[3] = {scale * values[i][0], scale * values[i][1], scale * values[i][2]};
        for (int c = 0; c < 3; c++)
            values[i][c] = columns[0][c] * v[0] + columns[1][c] * v[1] + columns[2][c] * v[2];
    }
}
