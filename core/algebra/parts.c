/* The rows and the Galerkin products of S + G W Gᵀ. */
#include "algebra/algebra.h"
#include "linalg/accumulator.h"

typedef struct {
    const dc_matrix *s;
    dc_product second; /* G W Gᵀ */
    const dc_layout *layout;
    dc_index *of_first, *of_second; /* [a term's column]: its place in `layout`, or -1 */
    dc_accumulator sum;
} two_terms;

static dc_index sum_row(void *context, dc_index i, dc_index *columns, double *values) {
    const two_terms *t = context;
    const dc_index length = t->second.source(t->second.context, i, columns, values);
    dc_accumulator sum = t->sum;
    dc_accumulator_start(&sum, columns, values);
    for (dc_index e = 0; e < length; e++) { /* in place: the sum never overtakes e */
        const dc_index column = t->of_second[columns[e]];
        if (column < 0 || values[e] == 0) continue;
        sum.position[column] = sum.length;
        columns[sum.length] = column;
        values[sum.length++] = values[e];
    }
    const dc_row row = dc_row_of(t->s, i);
    for (dc_index e = 0; e < row.length; e++) {
        const dc_index column = t->of_first[dc_row_column(&row, e)];
        if (column >= 0) dc_accumulate(&sum, column, dc_row_value(&row, e));
    }
    return sum.length;
}

static void place_columns(const dc_layout *from, const dc_vector *row_lengths, dc_index *places) {
    for (dc_index j = 0; j < from->local; j++) {
        const dc_index place = dc_layout_find(row_lengths->layout, dc_layout_global(from, j));
        places[j] = row_lengths->values[place] > 0 ? place : -1;
    }
}

dc_status dc_parts_rows_in(dc_pool *keep, dc_pool *scratch, dc_parts a, dc_product *rows) {
    MPI_Comm comm = a.matrix->rows->comm;
    two_terms t = {.s = a.matrix};
    DC_TRY(dc_product_in(scratch, scratch, a.factor, a.weights, a.factor_t, &t.second));
    const dc_layout *first = a.matrix->columns, *second = t.second.columns;
    DC_TRY(dc_layout_joining(keep, first, second, &t.layout));

    t.of_first = DC_NEW(scratch, dc_index, first->local);
    t.of_second = DC_NEW(scratch, dc_index, second->local);
    t.sum = dc_accumulator_in(scratch, t.layout->local);
    dc_vector *lengths = dc_vector_in(scratch, t.layout);
    two_terms *kept = dc_pool_copy(scratch, &t, 1, sizeof t);
    DC_TRY(dc_pool_agree(scratch, comm));
    for (dc_index i = 0; i < first->owned; i++)
        lengths->values[i] = dc_row_of(a.matrix, i).length + dc_row_of(a.factor, i).length;
    dc_vector_update_ghosts(lengths);
    place_columns(first, lengths, t.of_first);
    place_columns(second, lengths, t.of_second);
    *rows = (dc_product){t.layout, t.second.widest + a.matrix->widest, sum_row, kept};
    return DC_OK;
}

dc_status dc_parts_assemble(dc_parts a, dc_matrix **matrix) {
    DC_SCOPE(scratch);
    DC_SCOPE(keep);
    dc_product rows;
    DC_TRY(dc_parts_rows_in(&keep, &scratch, a, &rows));
    DC_TRY(dc_matrix_create(a.matrix->rows, rows.columns, rows.widest, rows.source, rows.context,
                            matrix));
    dc_pool_merge(&(*matrix)->pool, &keep);
    return DC_OK;
}

/* (Gᵀ P)ᵀ W (Gᵀ P), in the pool. */
static dc_status second_term(dc_pool *pool, dc_parts a, const dc_matrix *p, dc_matrix **term) {
    dc_matrix *weights = NULL, *restricted = NULL;
    DC_TRY(dc_matrix_of_diagonal(a.weights, &weights));
    DC_ADOPT(pool, weights);
    DC_TRY(dc_matrix_product(a.factor_t, p, &restricted));
    DC_ADOPT(pool, restricted);
    return dc_galerkin_product(pool, weights, restricted, term);
}

dc_status dc_parts_galerkin(dc_parts a, const dc_matrix *p, dc_matrix **coarse) {
    DC_SCOPE(scratch);
    dc_matrix *first = NULL, *second = NULL;
    DC_TRY(dc_galerkin_product(&scratch, a.matrix, p, &first));
    if (!a.factor) return dc_matrix_copy(first, coarse);
    DC_TRY(second_term(&scratch, a, p, &second));
    return dc_matrix_sum(1, first, 1, second, coarse);
}
