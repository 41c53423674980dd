/* A preconditioner for curl-curl without a mass term, after Hiptmair and Xu (2007):
 * smoothing, around a correction by a nodal vector field. Their correction from the kernel is not
 * needed, as the kernel is not wanted. */
#ifndef DC_ROBUST_AUXILIARY_H
#define DC_ROBUST_AUXILIARY_H

#include "lsfem/operator.h"
#include "solver/robust/relaxation.h"

/* Collective. `a` is D₁ᵀ M D₁ on the edges, and `nodal` a cycle for the nodal
 * Laplacian with the same coefficient. The preconditioner lives in the pool. */
dc_status dc_auxiliary_cycle_in(dc_pool *pool, dc_operator *op, const dc_smoothable *a,
                                dc_map nodal, dc_cycle_kind kind, dc_map *cycle);

#endif
