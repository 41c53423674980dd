/* Sums over the rows of A, which are formed one at a time. */
#include "base/comm.h"
#include "linalg/product.h"
#include "solver/smoothers/parts.h"

#include <math.h>

typedef struct {
    dc_operator *op;
    dc_product second;  /* G L⁻¹ Gᵀ */
    dc_vector *counted; /* [column]: 1 if it is summed, else 0 */
    double *dense;      /* [column]: zeros between rows */
    dc_index *columns;
    double *values;
} rows;

static double sum_row(const rows *r, dc_index i) {
    const dc_matrix *k = r->op->stiffness;
    const dc_index second = r->second.source(r->second.context, i, r->columns, r->values);
    const dc_index length = second + dc_matrix_row(k, i, r->columns + second, r->values + second);
    for (dc_index e = second; e < length; e++)
        r->columns[e] =
            dc_layout_find(r->second.columns, dc_layout_global(k->columns, r->columns[e]));
    for (dc_index e = 0; e < length; e++) r->dense[r->columns[e]] += r->values[e];
    double sum = 0;
    for (dc_index e = 0; e < length; e++) {
        sum += r->counted->values[r->columns[e]] * fabs(r->dense[r->columns[e]]);
        r->dense[r->columns[e]] = 0;
    }
    /* A ghost's row of Gᵀ is taken to be as long as the longest here. */
    const dc_matrix *gt = r->op->coupling_t;
    const dc_row g = dc_row_of(r->op->coupling, i);
    for (dc_index e = 0; e < g.length; e++) {
        const dc_index j = dc_row_column(&g, e);
        r->op->work += j < gt->rows->owned ? dc_row_of(gt, j).length : gt->widest;
    }
    r->op->work += length - second;
    return sum;
}

static bool has_ghost(const dc_matrix *a, dc_index i) {
    const dc_row row = dc_row_of(a, i);
    for (dc_index e = 0; e < row.length; e++)
        if (dc_row_column(&row, e) >= a->columns->owned) return true;
    return false;
}

static bool reaches_other_ranks(const dc_operator *op, dc_index i) {
    if (has_ghost(op->stiffness, i) || has_ghost(op->coupling, i)) return true;
    const dc_row g = dc_row_of(op->coupling, i);
    for (dc_index e = 0; e < g.length; e++)
        if (has_ghost(op->coupling_t, dc_row_column(&g, e))) return true;
    return false;
}

dc_status dc_absolute_row_sums(dc_operator *op, const char *who, bool only_remote,
                               dc_vector *sums) {
    if (op->consistent)
        return dc_fail(DC_ERROR_INPUT,
                       "%s needs the rows of A, which consistent lumping makes dense", who);
    dc_vector_fill(sums, 0);
    if (only_remote && dc_ranks(op->mesh->comm) == 1) return DC_OK;
    DC_SCOPE(scratch);
    rows r = {.op = op};
    DC_TRY(dc_product_in(&scratch, &scratch, op->coupling, op->lumped_inverse, op->coupling_t,
                         &r.second));
    r.counted = dc_vector_in(&scratch, r.second.columns);
    r.dense = DC_NEW(&scratch, double, r.second.columns->local);
    r.columns = DC_NEW(&scratch, dc_index, r.second.widest + op->stiffness->widest);
    r.values = DC_NEW(&scratch, double, r.second.widest + op->stiffness->widest);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_vector_fill(r.counted, 1);
    dc_operator_restrict(op, op->degree, r.counted);
    dc_vector_update_ghosts(r.counted);
    if (only_remote) dc_vector_fill(r.counted, 0);
    for (dc_index i = 0; i < sums->layout->owned; i++)
        if (!only_remote || reaches_other_ranks(op, i)) sums->values[i] = sum_row(&r, i);
    return DC_OK;
}
