/* Times a product with A beside a stream through memory. */
#include <divcurl/bench.h>

#include "lsfem/operator.h"

#include <divcurl/process.h>

#include <math.h>

/* Three arrays of this length are several times the largest cache. */
enum { REPEATS = 20, STREAM_LENGTH = 1 << 24 };

DC_VECTORISED static void triad(double *restrict a, const double *b, const double *c) {
    for (int i = 0; i < STREAM_LENGTH; i++) a[i] = b[i] + 0.5 * c[i];
}

/* The kernel on a block in the middle of the matrix, as often as there are blocks. */
static double cached_seconds(const dc_matrix *a, const dc_vector *x) {
    int count = 0;
    const dc_kernel *kernel = dc_kernels(&count);
    const dc_index blocks = a->rows->owned / DC_BLOCK_ROWS;
    double y[DC_BLOCK_ROWS + DC_SLICE_HEIGHT];
    const double start = dc_seconds();
    for (dc_index block = 0; block < blocks; block++)
        kernel[count - 1].multiply(a, blocks / 2 * DC_BLOCK_ROWS, DC_BLOCK_ROWS, x, y);
    return dc_seconds() - start;
}

dc_status dc_measure_bandwidth(const dc_problem *problem, dc_bandwidth *b) {
    DC_SCOPE(scratch);
    dc_operator *op = dc_problem_operator(problem);
    DC_TRY(dc_operator_store_coupling(op));
    const dc_vector *x = dc_problem_rhs(problem);
    dc_vector *y = dc_vector_in(&scratch, x->layout);
    double *arrays[3];
    for (int i = 0; i < 3; i++) arrays[i] = DC_NEW(&scratch, double, STREAM_LENGTH);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    for (int i = 0; i < STREAM_LENGTH; i++) arrays[1][i] = arrays[2][i] = 1;

    /* The first sweep reads x and L⁻¹ and writes z; the second reads x and z and writes y. */
    const double values = 3.0 * x->layout->owned + 3.0 * op->coderivative->layout->owned;
    const double matrices = dc_matrix_bytes(op->stiffness, false) +
                            dc_matrix_bytes(op->coupling, false) +
                            dc_matrix_bytes(op->coupling_t, false);
    int count = 0;
    const dc_kernel *kernels = dc_kernels(&count);
    *b = (dc_bandwidth){kernels[count - 1].name, matrices + values * sizeof(double), INFINITY,
                        INFINITY, 0};
    for (int repeat = 0; repeat < REPEATS; repeat++) { /* the stream also empties the caches */
        const double start = dc_seconds();
        triad(arrays[repeat % 3], arrays[(repeat + 1) % 3], arrays[(repeat + 2) % 3]);
        const double between = dc_seconds();
        DC_TRY(dc_operator_apply(op, x, y));
        b->stream = fmax(b->stream, 3.0 * STREAM_LENGTH * sizeof(double) / (between - start));
        b->seconds = fmin(b->seconds, dc_seconds() - between);
        b->cached_seconds =
            fmin(b->cached_seconds, cached_seconds(op->stiffness, x) +
                                        cached_seconds(op->coupling_t, x) +
                                        cached_seconds(op->coupling, op->coderivative));
    }
    return DC_OK;
}
