/* Matrices that are made from another, entry by entry. */
#include "algebra/algebra.h"

#include <math.h>

dc_status dc_spread_in(dc_pool *pool, const dc_vector *x, const dc_layout *layout,
                       dc_vector **spread) {
    DC_TRY(dc_new_vector(pool, layout, spread));
    if (x)
        dc_vector_copy(*spread, x);
    else
        dc_vector_fill(*spread, 1);
    dc_vector_update_ghosts(*spread);
    return DC_OK;
}

/* Gives the new value of the entry at a local row and column. */
typedef struct {
    const dc_matrix *a;
    double (*value)(const void *context, dc_index row, dc_index column, double value);
    const void *context;
} local_rule;

static dc_index changed_row(void *context, dc_index i, dc_index *columns, double *values) {
    const local_rule *rule = context;
    const dc_row row = dc_row_of(rule->a, i);
    dc_index length = 0;
    for (dc_index e = 0; e < row.length; e++) {
        columns[length] = dc_row_column(&row, e);
        values[length] = rule->value(rule->context, i, columns[length], dc_row_value(&row, e));
        length += values[length] != 0;
    }
    return length;
}

/* The new matrix has its own copy of the columns' layout, so that it may outlive the old one. */
static dc_status change(local_rule rule, dc_matrix **changed) {
    DC_SCOPE(keep);
    const dc_layout *old = rule.a->columns;
    dc_layout *columns = NULL;
    DC_TRY(dc_layout_create(old->comm, old->owned, old->local - old->owned, old->ghosts, &columns));
    DC_ADOPT(&keep, columns);
    DC_TRY(dc_matrix_create(rule.a->rows, columns, rule.a->widest, changed_row, &rule, changed));
    dc_pool_merge(&(*changed)->pool, &keep);
    return DC_OK;
}

typedef struct {
    const dc_matrix *a;
    dc_entry_rule rule;
    void *context;
} global_rule;

static double by_global_rule(const void *context, dc_index row, dc_index column, double value) {
    const global_rule *g = context;
    const dc_entry entry = {g->a->rows->first + row, dc_layout_global(g->a->columns, column),
                            value};
    return g->rule(g->context, entry);
}

dc_status dc_matrix_change(const dc_matrix *a, dc_entry_rule rule, void *context,
                           dc_matrix **changed) {
    return change((local_rule){a, by_global_rule, &(global_rule){a, rule, context}}, changed);
}

static double within_band(void *context, dc_entry entry) {
    const dc_gid *range = context, offset = entry.column - entry.row;
    return offset >= range[0] && offset <= range[1] ? entry.value : 0;
}

dc_status dc_matrix_band(const dc_matrix *a, dc_gid least, dc_gid most, dc_matrix **band) {
    return dc_matrix_change(a, within_band, (dc_gid[]){least, most}, band);
}

typedef struct {
    dc_vector *of_rows, *of_columns;
} factors;

static double scaled_entry(const void *context, dc_index row, dc_index column, double value) {
    const factors *f = context;
    return f->of_rows->values[row] * value * f->of_columns->values[column];
}

dc_status dc_matrix_scale(const dc_vector *left, const dc_matrix *a, const dc_vector *right,
                          dc_matrix **scaled) {
    DC_SCOPE(scratch);
    factors f;
    DC_TRY(dc_spread_in(&scratch, left, a->rows, &f.of_rows));
    DC_TRY(dc_spread_in(&scratch, right, a->columns, &f.of_columns));
    return change((local_rule){a, scaled_entry, &f}, scaled);
}

dc_status dc_matrix_copy(const dc_matrix *a, dc_matrix **copy) {
    return dc_matrix_scale(NULL, a, NULL, copy);
}

static double if_strong(const void *context, dc_index row, dc_index column, double value) {
    const double *roots = context;
    return row == column || fabs(value) >= roots[row] * roots[column] ? value : 0;
}

dc_status dc_matrix_drop(const dc_matrix *a, double threshold, dc_matrix **strong) {
    DC_SCOPE(scratch);
    dc_vector *roots = NULL;
    DC_TRY(dc_new_vector(&scratch, a->columns, &roots));
    dc_matrix_diagonal(a, roots);
    for (dc_index i = 0; i < a->rows->owned; i++)
        roots->values[i] = sqrt(threshold * fabs(roots->values[i]));
    dc_vector_update_ghosts(roots);
    return change((local_rule){a, if_strong, roots->values}, strong);
}

static dc_index diagonal_row(void *context, dc_index i, dc_index *columns, double *values) {
    const dc_vector *diagonal = context;
    columns[0] = i;
    values[0] = diagonal->values[i];
    return values[0] != 0;
}

dc_status dc_matrix_of_diagonal(const dc_vector *diagonal, dc_matrix **matrix) {
    return dc_matrix_create(diagonal->layout, diagonal->layout, 1, diagonal_row, (void *)diagonal,
                            matrix);
}
