/** \file
 * Linear maps, Krylov methods and eigenvalue estimates. */
#ifndef DIVCURL_KRYLOV_H
#define DIVCURL_KRYLOV_H

#include <divcurl/matrix.h>

DC_BEGIN_DECLS

/** y = F x for distinct x and y. It returns the same status on every rank. */
typedef struct {
    /** Collective. Computes y. */
    dc_status (*apply)(void *context, const dc_vector *x, dc_vector *y);
    void *context; /**< passed to `apply` */
} dc_map;

/** Not collective.
 * \param a a matrix, which must outlive the map
 * \return multiplication by it */
dc_map dc_map_of_matrix(const dc_matrix *a);

/** Not collective.
 * \param weights a vector, which must outlive the map
 * \return multiplication by it, entry by entry */
dc_map dc_map_of_weights(const dc_vector *weights);

/** How an iteration ended. */
typedef enum {
    DC_CONVERGED,      /**< it reached its target */
    DC_MAX_ITERATIONS, /**< it ran out of iterations */
    DC_BREAKDOWN,      /**< it could not take another step */
    DC_STAGNATED       /**< it stopped improving before its target */
} dc_outcome;

/** Not collective.
 * \param outcome an outcome
 * \return "converged", "max-iterations", "breakdown" or "stagnated", as a static string */
const char *dc_outcome_name(dc_outcome outcome);

/** The limits of an iteration, and what it reached. */
typedef struct {
    double target;      /**< stop at ‖r‖₂ ≤ target */
    int max_iterations; /**< or after this many steps */
    double *history;    /**< NULL, or room for ‖r‖₂ at the start and after each iteration */

    dc_outcome outcome; /**< how it ended */
    int iterations;     /**< the steps taken */
    double residual;    /**< ‖r‖₂ by the recurrence */
    double condition;   /**< of the preconditioned operator, from CG's coefficients; or NaN */
} dc_iteration;

/** Not collective. Records the residual after `iterations` steps, and the outcome if it were the
 * last.
 * \param[in,out] iteration the iteration
 * \param residual ‖r‖₂
 * \return whether it is the last */
bool dc_iteration_ends(dc_iteration *iteration, double residual);

/** Collective. Solves A x = b by conjugate gradients, from x = 0.
 * \param a A, which is symmetric positive definite, or semidefinite with b in its range
 * \param preconditioner one whose `apply` is NULL is the identity
 * \param b the right-hand side
 * \param[out] x the solution
 * \param[in,out] iteration the limits, and what was reached; not to converge is no error
 * \return a map's failure, or DC_ERROR_LIMIT if there is no memory */
dc_status dc_cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                dc_iteration *iteration);

/** Collective. Flexible CG (Notay, 2000), which makes each direction conjugate to the last one. The
 * preconditioner may vary and need not be symmetric, but r·B r must be positive.
 * \param a as for dc_cg
 * \param preconditioner B
 * \param b the right-hand side
 * \param[out] x the solution
 * \param[in,out] iteration as for dc_cg, but it gets no condition number
 * \return as for dc_cg */
dc_status dc_flexible_cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                         dc_iteration *iteration);

/** Collective. Flexible GMRES (Saad, 1993) from x = 0, which minimises ‖r‖₂ with any
 * preconditioner.
 *
 * \param a A
 * \param preconditioner B
 * \param restart the steps after which it restarts; each keeps two vectors
 * \param b the right-hand side
 * \param[out] x the solution
 * \param[in,out] iteration as for dc_cg, but it gets no condition number
 * \return as for dc_cg */
dc_status dc_gmres(dc_map a, dc_map preconditioner, int restart, const dc_vector *b, dc_vector *x,
                   dc_iteration *iteration);

/** Collective. Estimates the extreme eigenvalues of B A by Lanczos's method.
 * \param a A
 * \param b B, which is symmetric positive definite
 * \param start the vector to start from, in the range of A
 * \param steps the number of steps
 * \param[out] smallest the least eigenvalue
 * \param[out] largest the greatest
 * \return a map's failure, or DC_ERROR_LIMIT if there is no memory */
dc_status dc_preconditioned_lanczos(dc_map a, dc_map b, const dc_vector *start, int steps,
                                    double *smallest, double *largest);

/** Collective. Estimates the extreme eigenvalues of W A by Lanczos's method.
 * \param a A
 * \param weights the diagonal of W, which must be positive
 * \param start the vector to start from
 * \param steps the number of steps
 * \param[out] smallest the least eigenvalue
 * \param[out] largest the greatest
 * \return the map's failure, or DC_ERROR_LIMIT if there is no memory */
dc_status dc_lanczos(dc_map a, const dc_vector *weights, const dc_vector *start, int steps,
                     double *smallest, double *largest);

/** Collective. Estimates the largest eigenvalue of W A by the power method.
 * \param a A
 * \param weights the diagonal of W, of any sign
 * \param start the vector to start from
 * \param steps the number of steps
 * \param[out] largest the largest magnitude of an eigenvalue
 * \return the map's failure, or DC_ERROR_LIMIT if there is no memory */
dc_status dc_power_method(dc_map a, const dc_vector *weights, const dc_vector *start, int steps,
                          double *largest);

DC_END_DECLS
#endif
