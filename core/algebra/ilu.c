/* ILU(0) of a symmetric matrix, as (I + L) D (I + L)ᵀ with A's own pattern in L. SuiteSparse and
 * LAPACK have no incomplete factors, and Ifpack's need Epetra, which a build may lack. */
#include "algebra/algebra.h"

#include <math.h>

/* The diagonal is raised by these shares of itself, one after another, while a pivot fails
 * (Manteuffel, 1980). With the last, the matrices of finite elements are diagonally dominant. */
static const double SHIFTS[] = {0, 0.02, 0.1, 0.5, 2.5, 100};

/* A pivot below this share of its diagonal entry fails, since it would magnify rounding. */
static const double LEAST_PIVOT = 1e-8;

typedef struct {
    dc_index rows;
    size_t *starts;
    dc_index *columns;     /* ascending in each row */
    float *values;         /* of L, scaled to a unit diagonal of A, which a float's range holds */
    double *scales;        /* 1 / √a_ii, or 0 in an empty row */
    double *inverse_pivots;
} factors;

/* The positions of a row's entries in ascending order of column. Neighbouring rows mostly have the
 * same order, so the last one is the start of an insertion sort. */
static void sort_row(const dc_row *row, dc_index last_length, dc_index *order) {
    if (row->length != last_length)
        for (dc_index e = 0; e < row->length; e++) order[e] = e;
    for (dc_index e = 1; e < row->length; e++) {
        const dc_index moved = order[e], column = dc_row_column(row, moved);
        dc_index at = e;
        for (; at > 0 && dc_row_column(row, order[at - 1]) > column; at--) order[at] = order[at - 1];
        order[at] = moved;
    }
}

/* The product of row k of L with x, in four sums so that they need not wait for each other. */
static double row_times(const factors *f, dc_index k, const double *x) {
    enum { SUMS = 4 };
    const dc_index *columns = f->columns;
    const float *values = f->values;
    double sums[SUMS] = {0};
    size_t at = f->starts[k];
    for (; at + SUMS <= f->starts[k + 1]; at += SUMS)
        for (size_t s = 0; s < SUMS; s++) sums[s] += values[at + s] * x[columns[at + s]];
    for (; at < f->starts[k + 1]; at++) sums[0] += values[at] * x[columns[at]];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Makes row i, and returns its pivot. `ld` is zeros before and after, and the row of L D between. */
static double eliminate(const factors *f, dc_index i, const dc_row *row, const dc_index *order,
                        double pivot, double *ld) {
    size_t at = f->starts[i];
    for (dc_index e = 0; e < row->length && dc_row_column(row, order[e]) < i; e++) {
        const dc_index k = dc_row_column(row, order[e]);
        if (f->scales[k] == 0) continue;
        ld[k] = f->scales[i] * dc_row_value(row, order[e]) * f->scales[k] - row_times(f, k, ld);
        f->columns[at] = k;
        f->values[at] = (float)(ld[k] * f->inverse_pivots[k]);
        pivot -= f->values[at++] * ld[k];
    }
    f->starts[i + 1] = at;
    for (at = f->starts[i]; at < f->starts[i + 1]; at++) ld[f->columns[at]] = 0;
    return pivot;
}

static bool try_shift(const factors *f, const dc_matrix *a, double shift, dc_index *order,
                      double *ld) {
    dc_index last_length = -1;
    for (dc_index i = 0; i < f->rows; i++) {
        const dc_row row = dc_row_of(a, i);
        f->starts[i + 1] = f->starts[i];
        if (f->scales[i] == 0) continue;
        sort_row(&row, last_length, order);
        last_length = row.length;
        const double pivot = eliminate(f, i, &row, order, 1 + shift, ld);
        if (!(pivot > LEAST_PIVOT)) return false;
        f->inverse_pivots[i] = 1 / pivot;
    }
    return true;
}

static dc_status solve(void *context, const dc_vector *b, dc_vector *solution) {
    const factors *f = context;
    double *x = solution->values;
    for (dc_index i = 0; i < f->rows; i++) x[i] = f->scales[i] * b->values[i] - row_times(f, i, x);
    for (dc_index i = 0; i < f->rows; i++) x[i] *= f->inverse_pivots[i];
    for (dc_index i = f->rows; i-- > 0;) {
        const double known = x[i];
        for (size_t at = f->starts[i]; at < f->starts[i + 1]; at++)
            x[f->columns[at]] -= f->values[at] * known;
        x[i] = f->scales[i] * known;
    }
    return DC_OK;
}

static size_t count_lower_entries(const dc_matrix *a) {
    size_t count = 0;
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_row row = dc_row_of(a, i);
        for (dc_index e = 0; e < row.length; e++) count += dc_row_column(&row, e) < i;
    }
    return count;
}

dc_status dc_ilu_in(dc_pool *pool, const dc_matrix *a, dc_map *inverse) {
    DC_SCOPE(scratch);
    const dc_index n = a->rows->owned;
    const size_t entries = count_lower_entries(a);
    dc_vector *scales = dc_vector_in(pool, a->rows);
    factors f = {n, DC_NEW(pool, size_t, n + 1), DC_NEW(pool, dc_index, entries),
                 DC_NEW(pool, float, entries), scales ? scales->values : NULL,
                 DC_NEW(pool, double, n)};
    *inverse = (dc_map){solve, dc_pool_copy(pool, &f, 1, sizeof f)};
    dc_index *order = DC_NEW(&scratch, dc_index, a->widest);
    double *ld = DC_NEW(&scratch, double, n);
    DC_TRY(dc_pools_agree(pool, &scratch, a->rows->comm));

    dc_matrix_diagonal(a, scales);
    bool positive = true, done = false;
    for (dc_index i = 0; i < n; i++) {
        positive = positive && f.scales[i] >= 0;
        if (f.scales[i] > 0) f.scales[i] = 1 / sqrt(f.scales[i]);
    }
    for (size_t s = 0; s < sizeof SHIFTS / sizeof *SHIFTS && positive && !done; s++)
        done = try_shift(&f, a, SHIFTS[s], order, ld);
    return dc_agree(a->rows->comm,
                    done ? DC_OK
                         : dc_fail(DC_ERROR_NUMERIC,
                                   "ILU(0) needs a symmetric positive semidefinite matrix"));
}
