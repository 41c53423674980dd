/* The built-in prolongators and the nodal interpolation, as matrices for users' methods. At higher
 * order they reach the Whitney forms, which are the first rows, and leave the rest to the smoother.
 */
#include "algebra/algebra.h"
#include "mesh/topology.h"
#include "solver/paper/prolongator.h"
#include "solver/smoothers/smoothers.h"

static dc_index whitney_row(void *context, dc_index i, dc_index *columns, double *values) {
    const dc_matrix *lowest = context;
    return i < lowest->rows->owned ? dc_matrix_row(lowest, i, columns, values) : 0;
}

dc_status dc_paper_prolongator(const dc_operator *op, const dc_backend *backend,
                               dc_matrix **prolongator) {
    DC_SCOPE(scratch);
    dc_operator whitney = *op;
    whitney.forms = op->lowest;
    dc_prolongator links;
    dc_matrix *lowest = NULL, *whole = NULL;
    DC_TRY(dc_prolongator_in(&scratch, &whitney, backend, &links));
    DC_TRY(dc_prolongator_matrix(&scratch, &links, &lowest));
    DC_TRY(dc_matrix_create(dc_operator_layout(op, op->degree), lowest->columns, lowest->widest,
                            whitney_row, lowest, &whole));
    DC_ADOPT(&scratch, whole);
    return dc_matrix_copy(whole, prolongator);
}

dc_status dc_level_prolongator(const dc_level *level, dc_matrix **prolongator) {
    if (!level->matrix) return dc_paper_prolongator(level->op, level->backend, prolongator);
    return dc_matrix_coarsen(level->matrix, level->backend, level->equations, prolongator);
}

dc_status dc_operator_interpolation(const dc_operator *op, int degree, dc_matrix **interpolation) {
    if (degree != DC_HCURL && degree != DC_HDIV)
        return dc_fail(DC_ERROR_INPUT, "vector fields are forms of degree 1 or 2, not %d", degree);
    DC_SCOPE(scratch);
    const dc_mesh *mesh = op->mesh;
    const dc_layout *rows = dc_operator_layout(op, degree), *nodes = mesh->entities[0].layout,
                    *columns = NULL;
    const dc_index entities = dc_whitney_count(op->forms->spaces[degree]);
    dc_entry *entries = DC_NEW(&scratch, dc_entry,
                               (size_t)entities * 3 * (size_t)dc_cell_corners(mesh->cell, degree));
    DC_TRY(dc_layout_covering(mesh->comm, 3 * nodes->owned, NULL, 0, &scratch, &columns));
    size_t count = 0;
    for (dc_index i = 0; i < entities; i++) {
        if (op->forms->fixed[degree][i]) continue;
        dc_index corners[DC_MAX_NODES];
        double vector[3];
        const int length = dc_mesh_entity_nodes(mesh, degree, i, corners);
        dc_entity_vector(mesh, length, corners, vector);
        for (int n = 0; n < length; n++)
            for (int c = 0; c < 3; c++)
                if (vector[c] != 0)
                    entries[count++] =
                        (dc_entry){rows->first + i, 3 * dc_layout_global(nodes, corners[n]) + c,
                                   vector[c] / length};
    }
    return dc_matrix_from_entries(rows, columns, count, entries, interpolation);
}
