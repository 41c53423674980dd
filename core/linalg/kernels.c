/* The product of a block of rows with a vector: one body, compiled for each instruction set. */
#include "linalg/slices.h"

#define INLINE static inline __attribute__((always_inline))

static void multiply_reference(const dc_matrix *a, dc_index first, dc_index count, const double *x,
                               double *y) {
    for (dc_index i = 0; i < count; i++) {
        const dc_row row = dc_row_of(a, first + i);
        y[i] = 0;
        for (dc_index e = 0; e < row.length; e++)
            y[i] += dc_row_value(&row, e) * x[dc_row_column(&row, e)];
    }
}

INLINE double multiply_row(dc_index length, const dc_index *columns, const double *values,
                           const double *x) {
    double even = 0, odd = 0;
    dc_index e = 0;
    for (; e + 1 < length; e += 2) {
        even += values[e] * x[columns[e]];
        odd += values[e + 1] * x[columns[e + 1]];
    }
    return e < length ? even + odd + values[e] * x[columns[e]] : even + odd;
}

/* Computes all DC_SLICE_HEIGHT rows, whatever the height: the next slice overwrites the rest. */
typedef void slice_kernel(dc_index length, const dc_index *columns, const double *values,
                          bool shared, const double *x, double *y);

/* Defines a slice_kernel on vectors of `width` doubles. Entries alternate between two sets of sums,
 * which hides the latency of the additions. */
#define SLICE_KERNEL(name, width)                                                                  \
    INLINE void name(dc_index length, const dc_index *columns, const double *values, bool shared,  \
                     const double *x, double *y) {                                                 \
        typedef double vector __attribute__((vector_size(8 * (width)), aligned(8), may_alias));    \
        enum { COUNT = DC_SLICE_HEIGHT / (width) };                                                \
        vector sums[2][COUNT] = {{{0}}};                                                           \
        for (ptrdiff_t pair = 0; pair < length; pair += 2) {                                       \
            for (int half = 0; half < 2 && pair + half < length; half++) {                         \
                const ptrdiff_t e = pair + half;                                                   \
                const vector *in = (const vector *)(x + columns[e]);                               \
                const vector *own = (const vector *)values + (shared ? 0 : e * COUNT);             \
                for (int v = 0; v < COUNT; v++)                                                    \
                    sums[half][v] += shared ? values[e] * in[v] : own[v] * in[v];                  \
            }                                                                                      \
        }                                                                                          \
        for (int v = 0; v < COUNT; v++) ((vector *)y)[v] = sums[0][v] + sums[1][v];                \
    }

INLINE void multiply_block(slice_kernel *multiply_slice, const dc_matrix *a, dc_index first,
                           dc_index count, const double *x, double *y) {
    const struct dc_slices *s = a->slices;
    const dc_block_start start = s->blocks[first / DC_BLOCK_ROWS];
    const dc_slice *slice = s->slices + start.slice;
    const dc_index *columns = s->columns + start.columns;
    const double *values = s->values + start.values;
    for (const double *end = y + count; y < end; slice++) {
        const dc_slice next = *slice;
        if (next.height == 1)
            *y = multiply_row(next.length, columns, values, x);
        else if (next.lanes == 1)
            multiply_slice(next.length, columns, values, true, x, y);
        else
            multiply_slice(next.length, columns, values, false, x, y);
        columns += next.length;
        values += (ptrdiff_t)next.length * next.lanes;
        y += next.height;
    }
}

SLICE_KERNEL(slice_by_2, 2)
static void multiply_portable(const dc_matrix *a, dc_index first, dc_index count, const double *x,
                              double *y) {
    multiply_block(slice_by_2, a, first, count, x, y);
}

#ifdef __x86_64__
SLICE_KERNEL(slice_by_4, 4)
__attribute__((target("avx2,fma"))) static void
multiply_avx2(const dc_matrix *a, dc_index first, dc_index count, const double *x, double *y) {
    multiply_block(slice_by_4, a, first, count, x, y);
}

SLICE_KERNEL(slice_by_8, 8)
__attribute__((target("avx512f,avx2,fma"))) static void
multiply_avx512(const dc_matrix *a, dc_index first, dc_index count, const double *x, double *y) {
    multiply_block(slice_by_8, a, first, count, x, y);
}
#endif

const dc_kernel *dc_kernels(int *count) {
    static const dc_kernel kernels[] = {
        {"reference", multiply_reference},
        {"portable", multiply_portable},
#ifdef __x86_64__
        {"avx2", multiply_avx2},
        {"avx512", multiply_avx512},
#endif
    };
    *count = 2;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        *count = __builtin_cpu_supports("avx512f") ? 4 : 3;
#endif
    return kernels;
}
