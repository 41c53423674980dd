/* Chooses between batches of cells and stored rows, and makes the operator's parts as batches. */
#include "lsfem/batched.h"

#include "assembly/batches.h"
#include "assembly/front.h"
#include "base/comm.h"

/* Cells that repeat along a grid line share their stored rows, which are then the quicker. On
 * tetrahedra a varying weight would need all Gauss points, which cost as much as the rows. */
bool dc_suits_batches(const dc_operator *op, bool varying) {
    const dc_mesh *mesh = op->mesh;
    if (op->forms->spaces[2]->basis.element.order == 1 || (varying && mesh->cell->simplex))
        return false;
    dc_gid excess = 0; /* of the cells that differ from the one before over those that do not */
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        excess += varying || mesh->shapes[cell] == cell ? 1 : -1;
    return dc_count(mesh->comm, excess) > 0;
}

dc_status dc_operator_batched_in(dc_pool *pool, dc_operator *op, int degree, dc_sides sides,
                                 dc_matrix **matrix) {
    const dc_derived_mass what = {op->forms->spaces[degree - 1],
                                  op->forms->spaces[degree],
                                  sides,
                                  &op->theta[degree],
                                  op->points,
                                  op->forms->fixed[sides & DC_LEFT ? degree - 1 : degree]};
    DC_TRY(dc_batched_matrix_in(pool, &what, matrix));
    dc_operator_counts(op, *matrix);
    return DC_OK;
}

dc_status dc_operator_batch_parts(dc_operator *op) {
    const int k = op->degree;
    DC_TRY(dc_operator_batched_in(&op->pool, op, k + 1, DC_BOTH_SIDES, &op->stiffness));
    DC_TRY(dc_operator_batched_in(&op->pool, op, k, DC_LEFT, &op->coupling_t));
    DC_TRY(dc_operator_batched_in(&op->pool, op, k, DC_RIGHT, &op->coupling));
    op->entries = dc_count(op->mesh->comm, op->stiffness->entries + op->coupling_t->entries +
                                               op->coupling->entries);
    return DC_OK;
}

dc_status dc_batched_row_sums(const dc_operator *op, int degree, const dc_local *mass,
                              dc_vector *sums) {
    DC_SCOPE(scratch);
    dc_factored factored;
    DC_TRY(dc_factored_in(&scratch, mass, NULL, op->forms->spaces[degree], (dc_sides)0, op->points,
                          &factored));
    return dc_measure_rows(&factored, mass, NULL, sums, NULL);
}
