/* Multigrid for a Laplacian on nodes or cells. The finest level is here, on the core's fast
 * kernels, and is coarsened by smoothed aggregation; the levels below are the back end's. */
#ifndef DC_ROBUST_LAPLACIAN_H
#define DC_ROBUST_LAPLACIAN_H

#include "solver/aggregates.h"
#include "solver/robust/relaxation.h"

typedef struct dc_laplacian dc_laplacian;

/* Collective. The matrix has empty rows where values are fixed.
 * `aggregates->of` is by its local columns. The hierarchy lives in the pool. */
dc_status dc_laplacian_in(dc_pool *pool, const dc_backend *backend, const dc_matrix *a,
                          bool singular, const dc_aggregates *aggregates, dc_cycle_kind kind,
                          dc_laplacian **laplacian);

/* Collective. The same for a matrix that acts on smooth vectors as `like`'s does, whose coarse
 * levels it shares. */
dc_status dc_laplacian_like(dc_pool *pool, const dc_laplacian *like, const dc_matrix *a,
                            dc_laplacian **laplacian);

/* Collective. The same hierarchy with a single step of smoothing, for use within a cycle that
 * smooths too. The two must not run at once. */
dc_status dc_laplacian_lighter(dc_pool *pool, const dc_laplacian *full, dc_laplacian **laplacian);

/* One cycle from zero. */
dc_map dc_laplacian_cycle(dc_laplacian *laplacian);

#endif
