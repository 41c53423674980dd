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

/* All DC_SLICE_HEIGHT rows are computed, whatever the height: the next slice overwrites the rest.
 * Two sums hide the latency of the additions. `step` is 1 if each row has its values, else 0. */
INLINE void multiply_slice(dc_index length, const dc_index *columns, const double *values, int step,
                           const double *restrict x, double *restrict y) {
    const ptrdiff_t lanes = step ? DC_SLICE_HEIGHT : 1;
    double even[DC_SLICE_HEIGHT] = {0}, odd[DC_SLICE_HEIGHT] = {0};
    if (length % 2) {
        const double *x0 = x + *columns++;
#pragma omp simd
        for (ptrdiff_t l = 0; l < DC_SLICE_HEIGHT; l++) odd[l] = values[l * step] * x0[l];
        values += lanes;
    }
    for (dc_index pairs = length / 2; pairs > 0; pairs--, columns += 2, values += 2 * lanes) {
        const double *x0 = x + columns[0], *x1 = x + columns[1];
#pragma omp simd
        for (ptrdiff_t l = 0; l < DC_SLICE_HEIGHT; l++) {
            even[l] += values[l * step] * x0[l];
            odd[l] += values[lanes + l * step] * x1[l];
        }
    }
#pragma omp simd
    for (ptrdiff_t l = 0; l < DC_SLICE_HEIGHT; l++) y[l] = even[l] + odd[l];
}

INLINE void multiply_block(const dc_matrix *a, dc_index first, dc_index count, const double *x,
                           double *y) {
    const struct dc_slices *s = a->slices;
    const dc_slice *slice = s->slices + s->of_row[first];
    const dc_index *columns = s->columns + s->starts[s->of_row[first]].columns;
    const double *values = s->values + s->starts[s->of_row[first]].values;
    for (const double *end = y + count; y < end; y += slice->height, slice++) {
        if (slice->height == 1)
            *y = multiply_row(slice->length, columns, values, x);
        else if (slice->lanes == 1)
            multiply_slice(slice->length, columns, values, 0, x, y);
        else
            multiply_slice(slice->length, columns, values, 1, x, y);
        columns += slice->length;
        values += (ptrdiff_t)slice->length * slice->lanes;
    }
}

static void multiply_portable(const dc_matrix *a, dc_index first, dc_index count, const double *x,
                              double *y) {
    multiply_block(a, first, count, x, y);
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) static void
multiply_avx2(const dc_matrix *a, dc_index first, dc_index count, const double *x, double *y) {
    multiply_block(a, first, count, x, y);
}

__attribute__((target("avx512f,avx2,fma"))) static void
multiply_avx512(const dc_matrix *a, dc_index first, dc_index count, const double *x, double *y) {
    multiply_block(a, first, count, x, y);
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
