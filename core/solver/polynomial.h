/* Polynomial smoothing by a three-term recurrence, fused into the operator's last sweep:
 *
 *     x_{j+1} = x_j + momentum_j (x_j - x_{j-1}) + step_j W (b - A x_j) */
#ifndef DC_SOLVER_POLYNOMIAL_H
#define DC_SOLVER_POLYNOMIAL_H

#include "linalg/slices.h"

/* An operator that hands its product to a consumer, as dc_sweep does. */
typedef struct {
    dc_status (*sweep)(void *context, const dc_vector *x, dc_block_consumer *consume, void *with);
    void *context;
} dc_sweeper;

dc_sweeper dc_sweeper_of_matrix(const dc_matrix *a);

/* The sweeper must outlive the map. */
dc_map dc_map_of_sweeper(const dc_sweeper *a);

typedef struct {
    double momentum, step;
} dc_recurrence;

typedef struct {
    dc_sweeper a;
    const dc_vector *weights; /* W */
    int degree;
    dc_recurrence *coefficients; /* [degree], for the caller to fill; the first momentum is zero */
    dc_vector *spare;
} dc_polynomial;

/* Its arrays are NULL if the pool has failed. */
dc_polynomial dc_polynomial_in(dc_pool *pool, dc_sweeper a, const dc_vector *weights, int degree);

/* Fills the coefficients of the Chebyshev polynomial of the first kind that is least on
 * [low, high], an interval for the eigenvalues of W A. */
void dc_chebyshev_coefficients(dc_polynomial *p, double low, double high);

/* A copy that works on vectors in single precision. */
dc_polynomial dc_polynomial_in_single(dc_pool *pool, const dc_polynomial *p);

/* Collective. If x_is_zero, x is not read. */
dc_status dc_polynomial_apply(const dc_polynomial *p, const dc_vector *b, dc_vector *x,
                              bool x_is_zero);

#endif
