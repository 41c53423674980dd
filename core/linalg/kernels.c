/* The product of a block of rows with a vector: a plain reference, and one tuned body that is
 * compiled for each vector path and precision. DIVCURL_VECTOR_PATH chooses among them. */
#include "linalg/slices.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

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
static inline ptrdiff_t new_columns(const dc_matrix *a, dc_index first, dc_index rows) {
    const dc_block_start *block = &a->slices->blocks[first / DC_BLOCK_ROWS];
    const ptrdiff_t count = first + rows < a->rows->owned ? block[1].reach - block[0].reach : 0;
    return count < (ptrdiff_t)8 * DC_BLOCK_ROWS ? count : 0;
}

static inline void fetch_ahead_of(const void *from, ptrdiff_t bytes) {
    for (ptrdiff_t at = 0; at < bytes; at += 64) dc_fetch_ahead((const char *)from + at);
}

static inline void fetch(const void *from, ptrdiff_t bytes) {
    for (ptrdiff_t at = 0; at < bytes; at += 64) __builtin_prefetch((const char *)from + at);
}

#define UNROLLED _Pragma("GCC unroll 16")

/* These work on the locals of MULTIPLY_BLOCK.
 *
 * This one computes all `rows` rows, whatever the slice's height: later slices and the bundles
 * overwrite the rest. Entries alternate between two sets of sums where one set would be too few to
 * hide the latency of the additions. AVX2 takes the sets that AVX-512 needs, so that the two add in
 * the same order. */
#define MULTIPLY_SLICE(rows, shared)                                                               \
    {                                                                                              \
        enum { BYTES = (rows) * sizeof(real), COUNT = BYTES / sizeof(vector) };                    \
        enum { SETS = sizeof(vector) > 16 && BYTES < 4 * 64 ? 2 : 1 };                             \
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

/* Values in double precision pass twice as fast as their columns, and are fetched this many further
 * ahead. */
enum { FURTHER = 256 };

/* Plain loads gather here, since the processors' own instructions for it are slower. */
#define MULTIPLY_BUNDLE(bytes)                                                                     \
    {                                                                                              \
        typedef real part __attribute__((vector_size(bytes), aligned(sizeof(real)), may_alias));   \
        enum { WIDTH = sizeof(part) / sizeof(real), PARTS = DC_BUNDLE_HEIGHT / WIDTH };            \
        part sums[PARTS] = {{0}};                                                                  \
        dc_fetch_ahead(rows), dc_fetch_ahead(next), dc_fetch_ahead(fresh);                         \
        for (dc_index e = 0; e < slice.length; e++) {                                              \
            dc_fetch_ahead(columns);                                                               \
            dc_fetch_ahead(values + (sizeof(real) > sizeof(float) ? FURTHER : 0));                 \
            if (fresh < fresh_end) __builtin_prefetch(in + *fresh++);                              \
            UNROLLED for (int v = 0; v < PARTS; v++, columns += WIDTH, values += WIDTH) {          \
                part operands = {0};                                                               \
                UNROLLED for (int l = 0; l < WIDTH; l++) operands[l] = in[columns[l]];             \
                sums[v] += *(const part *)values * operands;                                       \
            }                                                                                      \
        }                                                                                          \
        UNROLLED for (int l = 0; l < DC_BUNDLE_HEIGHT; l++)((real *)y)[rows[l]] =                  \
            sums[l / WIDTH][l % WIDTH];                                                            \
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
        const ptrdiff_t pace = new_columns(a, first, count);                                       \
        values += start.values;                                                                    \
        for (dc_index i = 0; i < start.slices; i++) {                                              \
            const dc_slice slice = *next++;                                                        \
            real *out = (real *)y + slice.row;                                                     \
            fetch_ahead_of(columns, slice.length *(ptrdiff_t)sizeof *columns);                     \
            fetch_ahead_of(values, slice.length *slice.lanes *(ptrdiff_t)sizeof *values);          \
            fetch(in + start.reach + slice.row * pace / DC_BLOCK_ROWS,                             \
                  slice.height * pace / DC_BLOCK_ROWS * (ptrdiff_t)sizeof *in);                    \
            if (slice.lanes == DC_SLICE_HEIGHT)                                                    \
                MULTIPLY_SLICE(DC_SLICE_HEIGHT, false)                                             \
            else if (slice.lanes > 1)                                                              \
                MULTIPLY_SLICE(DC_HALF_HEIGHT, false)                                              \
            else if (slice.height > DC_HALF_HEIGHT)                                                \
                MULTIPLY_SLICE(DC_SLICE_HEIGHT, true)                                              \
            else                                                                                   \
                MULTIPLY_SLICE(DC_HALF_HEIGHT, true)                                               \
            columns += slice.length;                                                               \
            values += (ptrdiff_t)slice.length * slice.lanes;                                       \
        }                                                                                          \
        const dc_block_start *after = &a->slices->blocks[first / DC_BLOCK_ROWS + 1];               \
        const dc_index *fresh = a->slices->fresh + after->fresh,                                   \
                       *fresh_end = fresh + after->fresh_count;                                    \
        for (dc_index i = 0; i < start.bundles; i++) {                                             \
            const dc_slice slice = *next++;                                                        \
            const uint16_t *rows = a->slices->bundles[start.bundle + i];                           \
            MULTIPLY_BUNDLE((bytes) < 32 ? (bytes) : 32)                                           \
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

/* The reference, then the vector paths. A processor that has one has those before it. */
enum { REFERENCE, PLAIN, AVX2, AVX512, KERNELS };
static const char *const names[KERNELS] = {"reference", "plain", "avx2", "avx512"};

static int widest_path(void) {
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") ? AVX512 : AVX2;
#endif
    return PLAIN;
}

/* What the environment asks for, as the library is loaded. `asked_path` is KERNELS if its text
 * names no path. */
static char asked_text[32];
static int asked_path, path_in_use = PLAIN;

__attribute__((constructor)) static void choose_path(void) {
    const char *text = getenv("DIVCURL_VECTOR_PATH");
    asked_path = path_in_use = widest_path();
    if (!text || !*text || strcasecmp(text, "auto") == 0) return;
    (void)snprintf(asked_text, sizeof asked_text, "%s", text);
    asked_path = PLAIN;
    while (asked_path < KERNELS && strcasecmp(text, names[asked_path]) != 0) asked_path++;
    if (asked_path < path_in_use) path_in_use = asked_path;
}

const char *dc_vector_path(void) {
    return names[path_in_use];
}

dc_status dc_check_vector_path(void) {
    if (asked_path == path_in_use) return DC_OK;
    if (asked_path == KERNELS)
        return dc_fail(DC_ERROR_INPUT,
                       "DIVCURL_VECTOR_PATH must be auto, plain, avx2 or avx512, not '%s'",
                       asked_text);
    return dc_fail(DC_ERROR_INPUT,
                   "DIVCURL_VECTOR_PATH asks for %s, which this processor lacks; its widest is %s",
                   names[asked_path], names[path_in_use]);
}

const dc_kernel *dc_kernels(int *count) {
    static const dc_kernel kernels[] = {
        {"reference", multiply_reference},
        {"portable", multiply_portable},
#ifdef __x86_64__
        {"avx2", multiply_avx2},
        {"avx512", multiply_avx512},
#endif
    };
    *count = path_in_use + 1;
    return kernels;
}
