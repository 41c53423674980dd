/* Products of distributed matrices with vectors. */
#include "linalg/unstored.h"

#include <math.h>
#include <string.h>

/* Where the term's vector has room for the ghosts that its matrix reads. */
static dc_vector *operand(const dc_matrix *a, const dc_vector *x) {
    return x->layout == a->columns ? (dc_vector *)x : a->slices->operand;
}

static void count_work(const dc_matrix *a) {
    const struct dc_slices *s = a->slices;
    if (s->work) *s->work += (double)(s->unstored ? s->unstored->maker.entries : a->entries);
}

static void round_values(struct dc_slices *s) {
    for (size_t i = 0; i < s->starts[s->count].values; i++) s->singles[i] = (float)s->values[i];
    s->has_singles = true;
}

DC_VECTORISED static void sweep_blocks(int count, const dc_term terms[], bool with_ghosts,
                                       dc_block_consumer *consume, void *context) {
    int kernels = 0;
    const dc_kernel *kernel = dc_kernels(&kernels);
    kernel += kernels - 1;
    const dc_index rows = terms[0].a->rows->owned;
    DC_WITH_REAL(terms[0].x, {
        _Alignas(64) real sum[DC_BLOCK_ROWS + DC_SLICE_HEIGHT],
            part[DC_BLOCK_ROWS + DC_SLICE_HEIGHT];
        for (dc_index first = 0, size = 0; first < rows; first += size) {
            size = rows - first < DC_BLOCK_ROWS ? rows - first : DC_BLOCK_ROWS;
            bool reads_ghosts = false;
            for (int t = 0; t < count; t++)
                reads_ghosts |= terms[t].a->slices->unstored ||
                                terms[t].a->slices->blocks[first / DC_BLOCK_ROWS].reads_ghosts;
            if (reads_ghosts != with_ghosts) continue;

            for (int t = 0; t < count; t++) {
                const dc_vector *x = operand(terms[t].a, terms[t].x);
                const struct dc_unstored_state *unstored = terms[t].a->slices->unstored;
                if (unstored)
                    memcpy(t == 0 ? sum : part, (real *)unstored->product + first,
                           (size_t)size * sizeof(real));
                else
                    kernel->multiply(terms[t].a, first, size, x, t == 0 ? sum : part);
                if (t == 0) continue;
                for (dc_index i = 0; i < size; i++) sum[i] += part[i];
            }
            consume(context, first, size, sum);
        }
    });
}

void dc_sweep(int count, const dc_term terms[], dc_block_consumer *consume, void *context) {
    for (int t = 0; t < count; t++) {
        dc_vector *x = operand(terms[t].a, terms[t].x);
        if (x != terms[t].x) dc_vector_copy(x, terms[t].x);
        struct dc_slices *s = terms[t].a->slices;
        if (x->singles && !s->has_singles && !s->unstored) round_values(s);
        dc_halo_begin(x);
        count_work(terms[t].a);
    }
    sweep_blocks(count, terms, false, consume, context);
    for (int t = 0; t < count; t++) {
        dc_vector *x = operand(terms[t].a, terms[t].x);
        dc_halo_end(x);
        if (terms[t].a->slices->unstored) dc_unstored_multiply(terms[t].a, x);
    }
    sweep_blocks(count, terms, true, consume, context);
}

void dc_store_block(void *context, dc_index first, dc_index count, const void *product) {
    const dc_vector *y = context;
    DC_WITH_REAL(y, memcpy(dc_entries(y, first), product, (size_t)count * sizeof(real)););
}

DC_VECTORISED void dc_store_residual(void *context, dc_index first, dc_index count,
                                     const void *product) {
    const dc_residual *residual = context;
    DC_WITH_REAL(residual->r, {
        const real *b = dc_entries(residual->b, first), *ax = product;
        real *r = dc_entries(residual->r, first);
        for (dc_index i = 0; i < count; i++) r[i] = b[i] - ax[i];
    });
}

void dc_matrix_apply(const dc_matrix *a, const dc_vector *x, dc_vector *y) {
    dc_sweep(1, &(dc_term){a, x}, dc_store_block, y);
}

const dc_vector *dc_matrix_operand(const dc_matrix *a, const dc_vector *x) {
    dc_vector *with_ghosts = operand(a, x);
    if (with_ghosts != x) dc_vector_copy(with_ghosts, x);
    dc_vector_update_ghosts(with_ghosts);
    return with_ghosts;
}

static void apply_transpose(const dc_matrix *a, bool absolute, const dc_vector *x, dc_vector *y) {
    dc_vector *sum = operand(a, y);
    memset(sum->values, 0, (size_t)a->columns->local * sizeof(double));
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_row row = dc_row_of(a, i);
        for (dc_index e = 0; e < row.length; e++) {
            const double entry = dc_row_value(&row, e);
            sum->values[dc_row_column(&row, e)] += (absolute ? fabs(entry) : entry) * x->values[i];
        }
    }
    count_work(a);
    dc_vector_collect_ghosts(sum);
    if (sum != y) dc_vector_copy(y, sum);
}

void dc_matrix_apply_transpose(const dc_matrix *a, const dc_vector *x, dc_vector *y) {
    apply_transpose(a, false, x, y);
}

/* An entry's part in a sum over its row. It must be zero for a zero, as bundles are padded. */
typedef double row_term(double value, dc_index row, dc_index column, const double *x);

static inline double absolute_term(double value, dc_index row, dc_index column, const double *x) {
    (void)row;
    return fabs(value) * x[column];
}

static inline double diagonal_term(double value, dc_index row, dc_index column, const double *x) {
    (void)x;
    return value * (column == row); /* GCC 12 vectorises a conditional here with the wrong mask */
}

static inline double square_term(double value, dc_index row, dc_index column, const double *x) {
    (void)row, (void)column, (void)x;
    return value * value;
}

/* Sums a term over each row. It takes the rows of a slice or a bundle side by side, which is
 * several times as fast as one by one. */
__attribute__((always_inline)) static inline void sum_rows(const dc_matrix *a, row_term *term,
                                                           const double *x, double *y) {
    const struct dc_slices *s = a->slices;
    for (const dc_block_start *block = s->blocks; block->slices + block->bundles > 0; block++) {
        const dc_index first = (dc_index)(block - s->blocks) * DC_BLOCK_ROWS;
        for (dc_index i = 0; i < block->slices + block->bundles; i++) {
            const dc_slice slice = s->slices[block->slice + i];
            const dc_index *columns = s->columns + s->starts[block->slice + i].columns;
            const double *values = s->values + s->starts[block->slice + i].values;
            if (slice.height > 0) {
                const dc_index row = first + slice.row;
                double *restrict sums = y + row;
                for (int l = 0; l < slice.height; l++) sums[l] = 0;
                for (dc_index e = 0; e < slice.length; e++, values += slice.lanes)
                    for (int l = 0; l < slice.height; l++)
                        sums[l] +=
                            term(slice.lanes > 1 ? values[l] : *values, row + l, columns[e] + l, x);
                continue;
            }
            const uint16_t *rows = s->bundles[block->bundle + i - block->slices];
            double sums[DC_BUNDLE_HEIGHT] = {0};
            for (ptrdiff_t at = 0; at < (ptrdiff_t)slice.length * DC_BUNDLE_HEIGHT;
                 at += DC_BUNDLE_HEIGHT)
                for (int l = 0; l < DC_BUNDLE_HEIGHT; l++)
                    sums[l] += term(values[at + l], first + rows[l], columns[at + l], x);
            for (int l = 0; l < DC_BUNDLE_HEIGHT; l++) y[first + rows[l]] = sums[l];
        }
    }
}

DC_VECTORISED void dc_matrix_apply_absolute(const dc_matrix *a, bool transposed, const dc_vector *x,
                                            dc_vector *y) {
    if (transposed) {
        apply_transpose(a, true, x, y);
        return;
    }
    sum_rows(a, absolute_term, dc_matrix_operand(a, x)->values, y->values);
    count_work(a);
}

DC_VECTORISED void dc_matrix_diagonal(const dc_matrix *a, dc_vector *diagonal) {
    if (a->slices->unstored && a->slices->unstored->maker.diagonal)
        dc_unstored_diagonal(a, diagonal);
    else
        sum_rows(a, diagonal_term, NULL, diagonal->values);
}

DC_VECTORISED void dc_matrix_row_squares(const dc_matrix *a, dc_vector *squares) {
    if (a->slices->unstored)
        dc_vector_copy(squares, a->slices->unstored->squares);
    else
        sum_rows(a, square_term, NULL, squares->values);
}
