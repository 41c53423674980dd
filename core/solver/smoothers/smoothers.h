/* The built-in smoothers, and the level that a smoother is built for. */
#ifndef DC_SOLVER_SMOOTHERS_H
#define DC_SOLVER_SMOOTHERS_H

#include "solver/polynomial.h"

#include <divcurl/plugin.h>

/* Collective. Computes the diagonal and the eigenvalue estimate, in the pool. */
dc_status dc_level_in(dc_pool *pool, dc_operator *op, const dc_options *options,
                      const dc_plugins *plugins, dc_level *level);

/* Collective. Estimates the largest eigenvalue of diagonal⁻¹ A, for a positive diagonal, from a
 * random vector that it overwrites. */
dc_status dc_largest_eigenvalue(dc_map a, const dc_vector *inverse_diagonal, dc_vector *random,
                                int steps, double *lambda);

dc_sweeper dc_sweeper_of_operator(dc_operator *op);

extern const dc_smoother_type dc_chebyshev;

/* The built-in smoother with this name. */
dc_status dc_find_smoother(const char *name, const dc_smoother_type **type);

#endif
