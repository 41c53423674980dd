#include "measures.h"

#include "base/system.h"
#include "lsfem/operator.h"

#include <math.h>

enum { REPEATS = 20, STREAM_LENGTH = 1 << 24 };

#if defined(__x86_64__) && !defined(__clang__)
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
static void
triad(double *restrict a, const double *b, const double *c) {
    for (int i = 0; i < STREAM_LENGTH; i++) a[i] = b[i] + 0.5 * c[i];
}

dc_status measure_bandwidth(const dc_problem *problem, transfer *product, transfer *stream) {
    DC_SCOPE(scratch);
    dc_operator *op = dc_problem_operator(problem);
    const dc_vector *x = dc_problem_rhs(problem);
    dc_vector *y = dc_vector_in(&scratch, x->layout);
    double *arrays[3];
    for (int i = 0; i < 3; i++) arrays[i] = DC_NEW(&scratch, double, STREAM_LENGTH);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    for (int i = 0; i < STREAM_LENGTH; i++) arrays[1][i] = arrays[2][i] = 1;

    /* The first sweep reads x and L⁻¹ and writes z; the second reads x and z and writes y. */
    const double values = 3.0 * x->layout->owned + 3.0 * op->coderivative->layout->owned;
    *product =
        (transfer){dc_matrix_bytes(op->stiffness, false) + dc_matrix_bytes(op->coupling, false) +
                       dc_matrix_bytes(op->coupling_t, false) + values * sizeof(double),
                   INFINITY};
    *stream = (transfer){3.0 * STREAM_LENGTH * sizeof(double), INFINITY};
    for (int repeat = 0; repeat < REPEATS; repeat++) { /* the stream also empties the caches */
        const double start = dc_seconds();
        triad(arrays[repeat % 3], arrays[(repeat + 1) % 3], arrays[(repeat + 2) % 3]);
        const double between = dc_seconds();
        DC_TRY(dc_operator_apply(op, x, y));
        stream->seconds = fmin(stream->seconds, between - start);
        product->seconds = fmin(product->seconds, dc_seconds() - between);
    }
    return DC_OK;
}
