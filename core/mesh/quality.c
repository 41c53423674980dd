#include "mesh/quality.h"

#include "base/vec3.h"
#include "mesh/parts.h"

#include <math.h>

/* Well above what rounding the coordinates to 16 digits leaves of a flat cell. */
static const double FLAT = 1e-11;

/* The nodes next to each corner, in positive order. */
static const int *neighbours(const dc_cell_type *cell, int corner) {
    static const int triangle[][3] = {{1, 2}, {2, 0}, {0, 1}};
    static const int quadrilateral[][3] = {{1, 3}, {2, 0}, {3, 1}, {0, 2}};
    static const int tetrahedron[][3] = {{1, 2, 3}, {2, 0, 3}, {0, 1, 3}, {0, 2, 1}};
    static const int hexahedron[][3] = {{1, 3, 4}, {2, 0, 5}, {3, 1, 6}, {0, 2, 7},
                                        {7, 5, 0}, {4, 6, 1}, {5, 7, 2}, {6, 4, 3}};
    if (cell->dimension == 2) return (cell->simplex ? triangle : quadrilateral)[corner];
    return (cell->simplex ? tetrahedron : hexahedron)[corner];
}

dc_quality dc_cell_quality(const dc_cell_type *cell, const double (*coordinates)[3],
                           const dc_index *nodes) {
    const double scale = !cell->simplex ? 1 : cell->dimension == 3 ? M_SQRT2 : 2 / sqrt(3);
    double least = INFINITY, most = -INFINITY, shortest = INFINITY, longest = 0;
    for (int corner = 0; corner < cell->count[0]; corner++) {
        double e[3][3] = {[2] = {0, 0, 1}}, lengths = 1;
        for (int i = 0; i < cell->dimension; i++) {
            dc_subtract3(coordinates[nodes[neighbours(cell, corner)[i]]],
                         coordinates[nodes[corner]], e[i]);
            const double length = sqrt(dc_dot3(e[i], e[i]));
            shortest = length < shortest ? length : shortest;
            longest = length > longest ? length : longest;
            lengths *= length;
        }
        const double jacobian =
            isnormal(lengths) ? scale * dc_triple3(e[0], e[1], e[2]) / lengths : 0;
        least = jacobian < least ? jacobian : least;
        most = jacobian > most ? jacobian : most;
    }
    return (dc_quality){least, most, longest / shortest};
}

/* For a tetrahedron that is far from flat, +1 or -1 as it is upright or mirrored. For any other
 * cell 0, which leaves the verdict to dc_cell_quality and its roots. No edge is longer than twice
 * the longest from the first corner, so no corner's scaled Jacobian is below |det| / (2 longest)³.
 */
static int plain_orientation(const dc_cell_type *cell, const double (*coordinates)[3],
                             const dc_index *nodes) {
    const double far_from_flat = 100 * FLAT;
    if (cell != &dc_tetrahedron) return 0;
    double e[3][3], square = 0;
    for (int i = 0; i < 3; i++) {
        dc_subtract3(coordinates[nodes[i + 1]], coordinates[nodes[0]], e[i]);
        square += dc_dot3(e[i], e[i]);
    }
    const double determinant = dc_triple3(e[0], e[1], e[2]);
    const double least = far_from_flat * far_from_flat * square * square * square;
    if (!(determinant * determinant > least && isnormal(least))) return 0;
    return determinant > 0 ? 1 : -1;
}

bool dc_cell_is_upright(const dc_cell_type *cell, const double (*coordinates)[3],
                        const dc_index *nodes) {
    const int orientation = plain_orientation(cell, coordinates, nodes);
    return orientation != 0 ? orientation > 0 : dc_cell_quality(cell, coordinates, nodes).most > 0;
}

const char *dc_quality_fault(dc_quality quality) {
    if (quality.least > FLAT) return NULL;
    return quality.least >= -FLAT ? "flat" : quality.most < 0 ? "inverted" : "tangled";
}

dc_status dc_part_check_cells(const dc_part *part, bool split) {
    for (dc_index c = 0; c < part->cell_count; c++) {
        const dc_index *nodes = part->cell_nodes + (ptrdiff_t)c * part->cell->count[0];
        if (plain_orientation(part->cell, (const double(*)[3])part->coordinates, nodes) > 0)
            continue;
        const char *fault = dc_quality_fault(
            dc_cell_quality(part->cell, (const double(*)[3])part->coordinates, nodes));
        if (!fault) continue;
        const double *x = part->coordinates[nodes[0]];
        const long long id = dc_whole_cell_id(part->is_split, part->cell_ids[c]);
        if (split)
            return dc_fail(
                DC_ERROR_INPUT,
                "cell %lld, at (%g, %g, %g), is too distorted to split: a %s would be %s", id, x[0],
                x[1], x[2], part->cell->name, fault);
        return dc_fail(DC_ERROR_INPUT, "cell %lld, at (%g, %g, %g), is %s", id, x[0], x[1], x[2],
                       fault);
    }
    return DC_OK;
}
