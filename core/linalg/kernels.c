/* The product of a block of rows with a vector: a plain reference, and one tuned body that is
 * compiled for each instruction set and precision. */
#include "linalg/slices.h"

static void multiply_reference(const dc_matrix *a, dc_index first, dc_index count,
                               const dc_vector *x, void *y) {
    DC_WITH_REAL(x, {
        const real *in = dc_entries(x, 0);
        for (dc_index i = 0; i < count; i++) {
            const dc_row row = dc_row_of(a, first + i);
            double sum = 0;
            for (dc_index e = 0; e < row.length; e++)
                sum += dc_row_value(&row, e) * in[dc_row_column(&row, e)];
            ((real *)y)[i] = (real)sum;
        }
    });
}

/* Rows read x at more places than the processor can follow. So while a block is multiplied, the
 * entries that the next one is the first to read are fetched, and the matrix itself a little ahead.
 */
enum { AHEAD = 2048 };

static inline ptrdiff_t new_columns(const dc_matrix *a, dc_index first) {
    const dc_block_start *block = &a->slices->blocks[first / DC_BLOCK_ROWS];
    const ptrdiff_t count =
        a->rows->owned - first > DC_BLOCK_ROWS ? block[1].reach - block[0].reach : 0;
    return count < (ptrdiff_t)8 * DC_BLOCK_ROWS ? count : 0;
}

static inline void prefetch(const void *from, ptrdiff_t bytes, ptrdiff_t ahead) {
    for (ptrdiff_t at = 0; at < bytes; at += 64)
        __builtin_prefetch((const char *)from + ahead + at, 0, 2);
}

#define UNROLLED _Pragma("GCC unroll 16")

/* These work on the locals of MULTIPLY_BLOCK. Entries alternate between two sets of sums where one
 * set would be too few to hide the latency of the additions. */
#define MULTIPLY_ROW                                                                               \
    {                                                                                              \
        real sums[2] = {0, 0};                                                                     \
        for (ptrdiff_t e = 0; e < slice.length; e += 2)                                            \
            for (int set = 0; set < 2 && e + set < slice.length; set++)                            \
                sums[set] += values[e + set] * in[columns[e + set]];                               \
        *out = sums[0] + sums[1];                                                                  \
    }

/* Computes all `rows` rows, whatever the slice's height: the next slice overwrites the rest. */
#define MULTIPLY_SLICE(rows, shared)                                                               \
    {                                                                                              \
        enum { COUNT = (rows) * sizeof(real) / sizeof(vector), SETS = COUNT < 4 ? 2 : 1 };         \
        vector sums[SETS][COUNT] = {{{0}}};                                                        \
        for (ptrdiff_t e = 0; e < slice.length; e += SETS) {                                       \
            for (int set = 0; set < SETS && e + set < slice.length; set++) {                       \
                const vector *operands = (const vector *)(in + columns[e + set]);                  \
                const vector *own = (const vector *)values + ((shared) ? 0 : (e + set) * COUNT);   \
                UNROLLED for (int v = 0; v < COUNT; v++) sums[set][v] +=                           \
                    (shared) ? values[e + set] * operands[v] : own[v] * operands[v];               \
            }                                                                                      \
        }                                                                                          \
        UNROLLED for (int v = 0; v < COUNT; v++) {                                                 \
            if (SETS > 1) sums[0][v] += sums[SETS - 1][v];                                         \
            ((vector *)out)[v] = sums[0][v];                                                       \
        }                                                                                          \
    }

/* The body of a dc_block_kernel with vectors of `bytes`. */
#define MULTIPLY_BLOCK(bytes)                                                                      \
    DC_WITH_REAL(x, {                                                                              \
        typedef real vector __attribute__((vector_size(bytes), aligned(sizeof(real)), may_alias)); \
        const dc_block_start start = a->slices->blocks[first / DC_BLOCK_ROWS];                     \
        const dc_slice *next = a->slices->slices + start.slice;                                    \
        const dc_index *columns = a->slices->columns + start.columns;                              \
        const real *values = x->singles ? (const void *)a->slices->singles : a->slices->values;    \
        const real *in = dc_entries(x, 0);                                                         \
        const ptrdiff_t pace = new_columns(a, first);                                              \
        values += start.values;                                                                    \
        for (real *out = y, *end = out + count; out < end;) {                                      \
            const dc_slice slice = *next++;                                                        \
            prefetch(columns, slice.length *(ptrdiff_t)sizeof *columns, AHEAD);                    \
            prefetch(values, slice.length *slice.lanes *(ptrdiff_t)sizeof *values, AHEAD);         \
            prefetch(in + start.reach + (out - (real *)y) * pace / DC_BLOCK_ROWS,                  \
                     slice.height * pace / DC_BLOCK_ROWS * (ptrdiff_t)sizeof *in, 0);              \
            if (slice.height == 1)                                                                 \
                MULTIPLY_ROW                                                                       \
            else if (slice.lanes == DC_SLICE_HEIGHT)                                               \
                MULTIPLY_SLICE(DC_SLICE_HEIGHT, false)                                             \
            else if (slice.lanes > 1)                                                              \
                MULTIPLY_SLICE(DC_HALF_HEIGHT, false)                                              \
            else if (slice.height > DC_HALF_HEIGHT)                                                \
                MULTIPLY_SLICE(DC_SLICE_HEIGHT, true)                                              \
            else                                                                                   \
                MULTIPLY_SLICE(DC_HALF_HEIGHT, true)                                               \
            columns += slice.length;                                                               \
            values += (ptrdiff_t)slice.length * slice.lanes;                                       \
            out += slice.height;                                                                   \
        }                                                                                          \
    })

static void multiply_portable(const dc_matrix *a, dc_index first, dc_index count,
                              const dc_vector *x, void *y) {
    MULTIPLY_BLOCK(16);
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) static void
multiply_avx2(const dc_matrix *a, dc_index first, dc_index count, const dc_vector *x, void *y) {
    MULTIPLY_BLOCK(32);
}

__attribute__((target("avx512f,avx2,fma"))) static void
multiply_avx512(const dc_matrix *a, dc_index first, dc_index count, const dc_vector *x, void *y) {
    MULTIPLY_BLOCK(64);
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
