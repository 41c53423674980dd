/* Finds the factors by expanding a table in orthonormal polynomials, and multiplies by them. */
#include "element/factors.h"

#include "element/products.h"
#include "linalg/precision.h"

#include <math.h>
#include <string.h>

/* A coefficient below this share of its function's largest is what rounding left of a zero. */
static const double ROUNDED_ZERO = 1e-14;

/* Makes the polynomial orthonormal to the `count` before it. Twice is enough for full accuracy. */
static void orthonormalise(const dc_rule *rule, double *polynomials, ptrdiff_t count) {
    const int points = rule->count;
    double *last = polynomials + count * points;
    for (int round = 0; round < 2; round++) {
        for (const double *other = polynomials; other <= last; other += points) {
            double product = 0;
            for (int q = 0; q < points; q++) product += rule->weights[q] * other[q] * last[q];
            for (int q = 0; q < points; q++)
                last[q] = other < last ? last[q] - product * other[q] : last[q] / sqrt(product);
        }
    }
}

/* Writes [polynomial][point] for the orthonormal polynomials up to a degree, and counts them. Each
 * starts as a coordinate times an earlier one, which loses fewer digits than a monomial would. */
static int list_polynomials(const dc_rule *rule, int dimension, int degree, double *polynomials) {
    const ptrdiff_t points = rule->count;
    for (int q = 0; q < points; q++) polynomials[q] = 1;
    orthonormalise(rule, polynomials, 0);
    int count = 1, first[3] = {0, 0, 0}; /* of the last degree, with no lower axis in them */
    for (int d = 1; d <= degree; d++) {
        const int end = count;
        for (int a = 0; a < dimension; a++) {
            const int from = first[a];
            first[a] = count;
            for (int earlier = from; earlier < end; earlier++) {
                for (int q = 0; q < points; q++)
                    polynomials[count * points + q] =
                        rule->xi[q][a] * polynomials[earlier * points + q];
                orthonormalise(rule, polynomials, count++);
            }
        }
    }
    return count;
}

/* Element (i, j) of the dense matrix is at i * down + j * across. */
static dc_factor sparse_in(dc_pool *pool, int rows, int columns, const double *dense,
                           ptrdiff_t down, ptrdiff_t across) {
    int count = 0;
    for (ptrdiff_t at = 0; at < (ptrdiff_t)rows * columns; at++) count += dense[at] != 0;
    const dc_factor f = {rows, DC_NEW(pool, int, rows + 1), DC_NEW(pool, int, count),
                         DC_NEW(pool, double, count), DC_NEW(pool, float, count)};
    for (int i = 0, e = 0; i < rows && !pool->failed; f.starts[++i] = e) {
        for (int j = 0; j < columns; j++) {
            const double value = dense[i * down + j * across];
            if (value == 0) continue;
            f.columns[e] = j;
            f.values[e] = value;
            f.singles[e++] = (float)value;
        }
    }
    return f;
}

/* The factors so far, and the next as a dense matrix with a row for each sample. */
typedef struct {
    dc_pool *pool;
    dc_factors *factors;
    int samples, columns;
    double *next;
    int *row_of; /* [sample]: its row in the factor before, or -1 if that is zero */
} builder;

/* Appends the next factor. Only the last keeps its empty rows. */
static void append(builder *b, int stage) {
    dc_factors *f = b->factors;
    const ptrdiff_t columns = b->columns;
    int rows = 0;
    for (int sample = 0; sample < b->samples; sample++) {
        const double *row = b->next + sample * columns;
        bool kept = stage == f->stages - 1;
        for (int j = 0; j < columns; j++) kept |= row[j] != 0;
        b->row_of[sample] = kept ? rows : -1;
        if (kept) memmove(b->next + rows++ * columns, row, (size_t)columns * sizeof *row);
    }
    f->forward[stage] = sparse_in(b->pool, rows, b->columns, b->next, columns, 1);
    f->backward[f->stages - 1 - stage] = sparse_in(b->pool, b->columns, rows, b->next, 1, columns);
    b->columns = rows;
}

static void choose_functions(dc_table *table, int turn, dc_factors *f) {
    const ptrdiff_t length = dc_table_length(table);
    const double *samples = dc_table_of(table, turn);
    for (int i = 0; i < table->basis->count; i++) {
        bool is_zero = true;
        for (int at = 0; at < length; at++) is_zero &= samples[i * length + at] == 0;
        if (!is_zero) f->functions[f->count++] = i;
    }
}

/* Makes the first factor: the functions' integrals against the polynomials [place][point]. */
static dc_status expand(builder *b, dc_table *table, int turn, const double *polynomials) {
    DC_SCOPE(scratch);
    const dc_factors *f = b->factors;
    const ptrdiff_t points = table->rule->count, components = table->components;
    double *weighted = DC_NEW(&scratch, double, points),
           *integrals = DC_NEW(&scratch, double, b->samples);
    DC_TRY(dc_pool_status(&scratch));
    for (ptrdiff_t j = 0; j < f->count; j++) {
        const double *samples = dc_table_of(table, turn) + f->functions[j] * points * components;
        for (ptrdiff_t c = 0; c < components; c++) {
            for (int q = 0; q < points; q++)
                weighted[q] = table->rule->weights[q] * samples[q * components + c];
            dc_dense_multiply(f->places, (int)points, polynomials, weighted,
                              integrals + c * f->places);
        }
        double largest = 0;
        for (int at = 0; at < b->samples; at++) largest = fmax(largest, fabs(integrals[at]));
        for (int at = 0; at < b->samples; at++)
            b->next[(at % f->places * components + at / f->places) * f->count + j] =
                fabs(integrals[at]) > ROUNDED_ZERO * largest ? integrals[at] : 0;
    }
    append(b, 0);
    return DC_OK;
}

/* The Legendre polynomials at the n points along an axis. Those beyond the degree are zero. */
typedef struct {
    int n;
    double values[DC_MAX_QUADRATURE * DC_MAX_QUADRATURE];
} legendre;

/* Polynomials are numbered as points are, with one digit for each axis. */
static void multiply_axes(const legendre *l, double *polynomials) {
    const int n = l->n, count = n * n * n;
    for (int m = 0; m < count; m++)
        for (int q = 0; q < count; q++)
            *polynomials++ = l->values[m % n * n + q % n] * l->values[m / n % n * n + q / n % n] *
                             l->values[m / n / n * n + q / n / n];
}

/* Makes the factor that evaluates along the axis whose digit has this place value among samples. */
static void evaluate_along(builder *b, const legendre *l, int stride, int stage) {
    memset(b->next, 0, (size_t)b->samples * (size_t)b->columns * sizeof *b->next);
    for (int sample = 0; sample < b->samples; sample++) {
        const int point = sample / stride % l->n;
        for (int m = 0; m < l->n; m++) {
            const int column = b->row_of[sample + (m - point) * stride];
            if (column >= 0)
                b->next[(ptrdiff_t)sample * b->columns + column] = l->values[m * l->n + point];
        }
    }
    append(b, stage);
}

dc_status dc_factors_in(dc_pool *pool, dc_table *table, int turn, int degree, dc_factors *f) {
    DC_SCOPE(scratch);
    const dc_cell_type *cell = table->basis->cell;
    const int points = table->rule->count, length = dc_table_length(table),
              most = length > table->basis->count ? length : table->basis->count;
    *f = (dc_factors){.functions = DC_NEW(pool, int, table->basis->count),
                      .places = points,
                      .widest = most,
                      .stages = cell->simplex ? 1 : DC_MOST_FACTORS};
    builder b = {pool, f, .next = DC_NEW(&scratch, double, length *most),
                 .row_of = DC_NEW(&scratch, int, length)};
    double *polynomials = DC_NEW(&scratch, double, points *points);
    dc_rule *axis = DC_NEW(&scratch, dc_rule, 1);
    DC_TRY(dc_pool_status(pool->failed ? pool : &scratch));
    legendre l = {(int)lround(cbrt(points)), {0}};
    if (cell->simplex) {
        f->places = list_polynomials(table->rule, 3, degree, polynomials);
    } else {
        DC_TRY(dc_rule_of(cell->entity[1], l.n, axis));
        (void)list_polynomials(axis, 1, degree, l.values);
        multiply_axes(&l, polynomials);
    }
    choose_functions(table, turn, f);
    b.samples = f->places * table->components;
    b.columns = f->count;
    DC_TRY(expand(&b, table, turn, polynomials));
    for (int stage = 1, stride = table->components; stage < f->stages; stage++, stride *= l.n)
        evaluate_along(&b, &l, stride, stage);
    return dc_pool_status(pool);
}

dc_batch dc_batch_in(dc_pool *pool, int widest, const dc_vector *precision) {
    enum { LINE = 64 }; /* the bytes in a line of the cache, which no number should straddle */
    const size_t bytes = (size_t)widest * DC_BATCH * sizeof(double);
    char *room = DC_NEW(pool, char, 2 * bytes + LINE);
    if (!room) return (dc_batch){0};
    room += LINE - (uintptr_t)room % LINE;
    return (dc_batch){room, room + bytes, precision};
}

/* Entries alternate between two sets of sums, which hides the latency of the additions. */
DC_VECTORISED static void multiply(const dc_factor *f, const dc_batch *batch) {
    DC_WITH_REAL(batch->precision, {
        typedef real vector __attribute__((vector_size(32), may_alias));
        enum { COUNT = DC_BATCH * sizeof(real) / sizeof(vector) };
        const real *values = sizeof(real) == sizeof(float) ? (void *)f->singles : f->values;
        const int *starts = f->starts, *columns = f->columns;
        const vector *in = batch->numbers;
        vector *restrict out = batch->spare;
        for (ptrdiff_t i = 0, e = 0, rows = f->rows; i < rows; i++) {
            vector even[COUNT] = {{0}}, odd[COUNT] = {{0}};
            const ptrdiff_t end = starts[i + 1];
            for (; e + 1 < end; e += 2) {
                const vector *a = in + (ptrdiff_t)columns[e] * COUNT,
                             *b = in + (ptrdiff_t)columns[e + 1] * COUNT;
                _Pragma("GCC unroll 4") for (int v = 0; v < COUNT; v++) {
                    even[v] += values[e] * a[v];
                    odd[v] += values[e + 1] * b[v];
                }
            }
            if (e < end) {
                const vector *a = in + (ptrdiff_t)columns[e] * COUNT;
                _Pragma("GCC unroll 4") for (int v = 0; v < COUNT; v++) even[v] += values[e] * a[v];
                e++;
            }
            _Pragma("GCC unroll 4") for (int v = 0; v < COUNT; v++) *out++ = even[v] + odd[v];
        }
    });
}

static void multiply_all(int count, const dc_factor factors[], dc_batch *batch) {
    for (int i = 0; i < count; i++) {
        multiply(&factors[i], batch);
        *batch = (dc_batch){batch->spare, batch->numbers, batch->precision};
    }
}

void dc_factors_sum(const dc_factors *f, dc_batch *batch) {
    multiply_all(f->stages, f->forward, batch);
}

void dc_factors_test(const dc_factors *f, dc_batch *batch) {
    multiply_all(f->stages, f->backward, batch);
}
