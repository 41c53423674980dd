/* ILU(0) of a symmetric matrix, as (I + L) D (I + L)ᵀ with A's own pattern in L. SuiteSparse and
 * LAPACK have no incomplete factors, and Ifpack's need Epetra, which a build may lack. */
#include "algebra/algebra.h"

#include <math.h>
#include <string.h>

/* The diagonal is raised by these shares of itself, one after another, while the factors fail
 * (Manteuffel, 1980). With the last, the matrices of finite elements are diagonally dominant. */
static const double SHIFTS[] = {0, 0.02, 0.1, 0.5, 2.5, 100};

/* A pivot below this share of its diagonal entry fails, since it would magnify a float's rounding.
 */
static const double LEAST_PIVOT = 1e-4;

/* Factors also fail if they overshoot a random load's solution by more than this, in energy. Good
 * ones come to about 1, and unstable ones, whose pivots may all be positive, to far more. */
static const double MOST_OVERSHOOT = 2;

/* Neighbouring unknowns have neighbouring numbers. So a row of L is stored as runs of consecutive
 * columns, filled up with zeros, and each takes one vector operation. */
enum { RUN = 4 };
typedef float run
    __attribute__((vector_size(RUN * sizeof(float)), aligned(sizeof(float)), may_alias));

/* The factors are those of A scaled to a unit diagonal, for which single precision serves. */
typedef struct {
    dc_index rows;
    size_t *starts;   /* [row]: its first run */
    dc_index *firsts; /* [run]: its first column, ascending in each row */
    run *values;
    size_t first_room, value_room;
    double *scales; /* 1 / √a_ii, or 0 in an empty row */
    float *inverse_pivots;
    float *work; /* [row], and RUN more: zeros between calls */
} factors;

/* The positions of a row's entries in ascending order of column. Neighbouring rows mostly have the
 * same order, so the last one is the start of an insertion sort. */
static void sort_row(const dc_row *row, dc_index last_length, dc_index *order) {
    if (row->length != last_length)
        for (dc_index e = 0; e < row->length; e++) order[e] = e;
    for (dc_index e = 1; e < row->length; e++) {
        const dc_index moved = order[e], column = dc_row_column(row, moved);
        dc_index at = e;
        for (; at > 0 && dc_row_column(row, order[at - 1]) > column; at--)
            order[at] = order[at - 1];
        order[at] = moved;
    }
}

/* The product of row k of L with the work vector, in two sums that need not wait for each other. */
static inline float row_times_work(const factors *f, dc_index k) {
    run even = {0}, odd = {0};
    size_t at = f->starts[k];
    for (; at + 2 <= f->starts[k + 1]; at += 2) {
        even += f->values[at] * *(const run *)(f->work + f->firsts[at]);
        odd += f->values[at + 1] * *(const run *)(f->work + f->firsts[at + 1]);
    }
    if (at < f->starts[k + 1]) even += f->values[at] * *(const run *)(f->work + f->firsts[at]);
    even += odd;
    return (even[0] + even[1]) + (even[2] + even[3]);
}

/* Makes row i, for which there is room, and returns its pivot. Meanwhile the work vector holds that
 * row of L D. */
static double eliminate(const factors *f, dc_index i, const dc_row *row, const dc_index *order,
                        double pivot) {
    size_t end = f->starts[i];
    for (dc_index e = 0; e < row->length && dc_row_column(row, order[e]) < i; e++) {
        const dc_index k = dc_row_column(row, order[e]);
        if (f->scales[k] == 0) continue;
        const double entry = f->scales[i] * dc_row_value(row, order[e]) * f->scales[k];
        f->work[k] = (float)entry - row_times_work(f, k);
        if (end == f->starts[i] || k >= f->firsts[end - 1] + RUN) {
            f->firsts[end] = k;
            f->values[end++] = (run){0};
        }
        const float value = f->work[k] * f->inverse_pivots[k];
        f->values[end - 1][k - f->firsts[end - 1]] = value;
        pivot -= (double)value * f->work[k];
    }
    f->starts[i + 1] = end;
    for (size_t at = f->starts[i]; at < end; at++) *(run *)(f->work + f->firsts[at]) = (run){0};
    return pivot;
}

static bool try_shift(dc_pool *pool, factors *f, const dc_matrix *a, double shift,
                      dc_index *order) {
    dc_index last_length = -1;
    for (dc_index i = 0; i < f->rows; i++) {
        const dc_row row = dc_row_of(a, i);
        const size_t most = (f->starts[i + 1] = f->starts[i]) + (size_t)row.length;
        if (f->scales[i] == 0) continue;
        if (!DC_RESERVE(pool, f->firsts, f->first_room, most) ||
            !DC_RESERVE(pool, f->values, f->value_room, most))
            return false;
        sort_row(&row, last_length, order);
        last_length = row.length;
        const double pivot = eliminate(f, i, &row, order, 1 + shift);
        if (!(pivot > LEAST_PIVOT)) return false;
        f->inverse_pivots[i] = (float)(1 / pivot);
    }
    return true;
}

static dc_status solve(void *context, const dc_vector *b, dc_vector *x) {
    const factors *f = context;
    double size = 0; /* is divided out, to stay within a float's range in any units */
    for (dc_index i = 0; i < f->rows; i++) size += fabs(f->scales[i] * b->values[i]);
    const double unit = size > 0 ? f->rows / size : 1;
    for (dc_index i = 0; i < f->rows; i++)
        f->work[i] = (float)(unit * f->scales[i] * b->values[i]) - row_times_work(f, i);
    for (dc_index i = 0; i < f->rows; i++) f->work[i] *= f->inverse_pivots[i];
    for (dc_index i = f->rows; i-- > 0;) {
        const float known = f->work[i];
        for (size_t at = f->starts[i]; at < f->starts[i + 1]; at++)
            *(run *)(f->work + f->firsts[at]) -= f->values[at] * known;
        x->values[i] = f->scales[i] * known / unit;
    }
    memset(f->work, 0, ((size_t)f->rows + RUN) * sizeof *f->work);
    return DC_OK;
}

/* `b` and `x` are scratch space, on A's columns and with zero ghosts. */
static bool is_stable(factors *f, const dc_matrix *a, dc_vector *b, dc_vector *x) {
    dc_vector_random(0, 0, false, b);
    for (dc_index i = 0; i < f->rows; i++)
        b->values[i] = f->scales[i] > 0 ? b->values[i] / f->scales[i] : 0;
    (void)solve(f, b, x);
    double energy = 0;
    for (dc_index i = 0; i < f->rows; i++) {
        const dc_row row = dc_row_of(a, i);
        energy += x->values[i] * dc_row_times(&row, x->values);
    }
    return energy <= MOST_OVERSHOOT * dc_vector_local_dot(b, x);
}

dc_status dc_ilu_in(dc_pool *pool, const dc_matrix *a, dc_map *inverse) {
    DC_SCOPE(scratch);
    MPI_Comm comm = a->rows->comm;
    const dc_index n = a->rows->owned;
    factors *f = DC_NEW(pool, factors, 1);
    factors arrays = {n, DC_NEW(pool, size_t, n + 1), .scales = DC_NEW(pool, double, n),
                      .inverse_pivots = DC_NEW(pool, float, n),
                      .work = DC_NEW(pool, float, n + RUN)};
    /* These two grow with the rows. */
    arrays.firsts = dc_pool_reserve(pool, NULL, &arrays.first_room, 1, sizeof *arrays.firsts);
    arrays.values = dc_pool_reserve(pool, NULL, &arrays.value_room, 1, sizeof *arrays.values);
    dc_index *order = DC_NEW(&scratch, dc_index, a->widest);
    dc_vector *b = dc_vector_in(&scratch, a->columns), *x = dc_vector_in(&scratch, a->columns);
    DC_TRY(dc_pools_agree(pool, &scratch, comm));
    *f = arrays;
    *inverse = (dc_map){solve, f};

    dc_matrix_diagonal(a, b);
    bool positive = true, done = false;
    for (dc_index i = 0; i < n; i++) {
        positive = positive && b->values[i] >= 0;
        if (b->values[i] > 0) f->scales[i] = 1 / sqrt(b->values[i]);
    }
    for (size_t s = 0; s < sizeof SHIFTS / sizeof *SHIFTS && positive && !done; s++)
        done = try_shift(pool, f, a, SHIFTS[s], order) && is_stable(f, a, b, x);
    DC_TRY(dc_pool_agree(pool, comm));
    return dc_agree(comm, done ? DC_OK
                               : dc_fail(DC_ERROR_NUMERIC,
                                         "ILU(0) needs a symmetric positive semidefinite matrix"));
}
