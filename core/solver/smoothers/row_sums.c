/* Sums over the rows of a level's matrix. Those of A are formed one at a time. */
#include "algebra/algebra.h"
#include "base/comm.h"
#include "solver/smoothers/parts.h"

#include <math.h>

static dc_index stored_row(void *a, dc_index i, dc_index *columns, double *values) {
    return dc_matrix_row(a, i, columns, values);
}

/* The entries that forming a row of A multiplies. A ghost's row of Gᵀ is taken to be as long as
 * the longest here. */
static double work_of_row(dc_parts a, dc_index i) {
    double work = dc_row_of(a.matrix, i).length;
    const dc_row g = dc_row_of(a.factor, i);
    for (dc_index e = 0; e < g.length; e++) {
        const dc_index j = dc_row_column(&g, e);
        work += j < a.factor_t->rows->owned ? dc_row_of(a.factor_t, j).length : a.factor_t->widest;
    }
    return work;
}

static bool reaches_other_ranks(dc_parts a, dc_index i) {
    if (dc_row_has_ghost(a.matrix, i)) return true;
    if (!a.factor) return false;
    if (dc_row_has_ghost(a.factor, i)) return true;
    const dc_row g = dc_row_of(a.factor, i);
    for (dc_index e = 0; e < g.length; e++)
        if (dc_row_has_ghost(a.factor_t, dc_row_column(&g, e))) return true;
    return false;
}

dc_status dc_absolute_row_sums(const dc_level *level, bool only_remote, dc_vector *sums) {
    MPI_Comm comm = level->layout->comm;
    dc_parts a;
    DC_TRY(dc_level_parts(level, &a));
    dc_vector_fill(sums, 0);
    if (only_remote && dc_ranks(comm) == 1) return DC_OK;
    DC_SCOPE(scratch);
    dc_product rows = {a.matrix->columns, a.matrix->widest, stored_row, (void *)a.matrix};
    if (a.factor) DC_TRY(dc_parts_rows_in(&scratch, &scratch, a, &rows));
    dc_index *columns = DC_NEW(&scratch, dc_index, rows.widest);
    double *values = DC_NEW(&scratch, double, rows.widest);
    DC_TRY(dc_pool_agree(&scratch, comm));
    const dc_index first_summed = only_remote ? sums->layout->owned : 0;
    for (dc_index i = 0; i < sums->layout->owned; i++) {
        if (only_remote && !reaches_other_ranks(a, i)) continue;
        const dc_index length = rows.source(rows.context, i, columns, values);
        for (dc_index e = 0; e < length; e++)
            if (columns[e] >= first_summed) sums->values[i] += fabs(values[e]);
        if (a.factor) level->op->work += work_of_row(a, i);
    }
    return DC_OK;
}
