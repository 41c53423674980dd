/* Single precision, for the preconditioners. Their vectors hold floats in `singles`, and the loops
 * that they share with the rest are written once, in terms of a type `real`. Sweeps, halo
 * exchanges, dc_vector_fill and dc_vector_copy take either kind; nothing else does. */
#ifndef DC_LINALG_PRECISION_H
#define DC_LINALG_PRECISION_H

#include <divcurl/krylov.h>
#include <divcurl/pool.h>

DC_BEGIN_DECLS

/* Runs statements with `real` as the type of a vector's entries. */
#define DC_WITH_REAL(vector, ...)                                                                  \
    do {                                                                                           \
        if ((vector)->singles) {                                                                   \
            typedef float real;                                                                    \
            __VA_ARGS__                                                                            \
        } else {                                                                                   \
            typedef double real;                                                                   \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    } while (0)

/* A vector's entries from `first` on, in either precision. */
static inline void *dc_entries(const dc_vector *x, dc_index first) {
    return x->singles ? (void *)(x->singles + first) : (void *)(x->values + first);
}

/* Fetches what a loop that walks through an array will reach a little later. The processor's own
 * look-ahead ends at each page. Beyond the array's end this does nothing. */
static inline void dc_fetch_ahead(const void *position) {
    enum { AHEAD = 2048 };
    __builtin_prefetch((const char *)position + AHEAD);
}

/* Compiles a function's loops for AVX2 too, to be chosen when the library is loaded. Neither form
 * fuses a multiplication with an addition, as one for AVX-512 would. So they round alike, and the
 * kernels of kernels.c are all that differs between vector paths. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define DC_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define DC_VECTORISED
#endif

/* A zero vector in either precision, and a copy in it; NULL if the pool has failed. */
dc_vector *dc_work_vector_in(dc_pool *pool, const dc_layout *layout, bool single);
dc_vector *dc_work_copy_in(dc_pool *pool, const dc_vector *x, bool single);

/* Collective. Whether an operator with this (inverse) diagonal stays well within a float's range
 * and digits. Zeros are passed over. */
bool dc_suits_single(const dc_vector *diagonal);

/* A map that works in either precision, seen as one on ordinary vectors. */
typedef struct {
    dc_map inner;
    dc_vector *in, *out; /* NULL if it works in double precision */
    double norm;         /* of a typical argument, which is divided out; for the caller to set */
} dc_converted;

dc_converted *dc_converted_in(dc_pool *pool, dc_map inner, const dc_layout *layout, bool single);
dc_map dc_converted_map(dc_converted *converted);

DC_END_DECLS
#endif
