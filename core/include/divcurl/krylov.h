/* Linear maps, conjugate gradients and eigenvalue estimates. Every call is collective. */
#ifndef DIVCURL_KRYLOV_H
#define DIVCURL_KRYLOV_H

#include <divcurl/matrix.h>

DC_BEGIN_DECLS

/* y = F x for distinct x and y. It returns the same status on every rank. */
typedef struct {
    dc_status (*apply)(void *context, const dc_vector *x, dc_vector *y);
    void *context;
} dc_map;

dc_map dc_map_of_matrix(const dc_matrix *a);
/* Multiplication by `weights`, entry by entry. */
dc_map dc_map_of_weights(const dc_vector *weights);

typedef enum { DC_CONVERGED, DC_MAX_ITERATIONS, DC_BREAKDOWN, DC_STAGNATED } dc_outcome;

/* "converged", "max-iterations", "breakdown" or "stagnated". */
const char *dc_outcome_name(dc_outcome outcome);

/* The limits of an iteration, and what it reached. */
typedef struct {
    double target; /* stop at ‖r‖₂ ≤ target */
    int max_iterations;
    double *history; /* NULL, or room for ‖r‖₂ at the start and after each iteration */

    dc_outcome outcome;
    int iterations;
    double residual;  /* ‖r‖₂ by the recurrence */
    double condition; /* of the preconditioned operator, from CG's coefficients; or NaN */
} dc_iteration;

/* Not collective. Records the residual after `iterations` steps and the outcome if it were the
 * last, and says whether it is. */
bool dc_iteration_ends(dc_iteration *iteration, double residual);

/* Solves A x = b from x = 0. A may be semidefinite if b is in its range. A preconditioner whose
 * `apply` is NULL is the identity. */
dc_status dc_cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                dc_iteration *iteration);

/* Estimates of the extreme eigenvalues of W A, from the vector `start`. Lanczos needs positive
 * weights W; the power method takes any, and gives the largest magnitude. */
dc_status dc_lanczos(dc_map a, const dc_vector *weights, const dc_vector *start, int steps,
                     double *smallest, double *largest);
dc_status dc_power_method(dc_map a, const dc_vector *weights, const dc_vector *start, int steps,
                          double *largest);

DC_END_DECLS
#endif
