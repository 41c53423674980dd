/* Aggregates of a matrix's rows, which stay within a rank. */
#ifndef DC_SOLVER_AGGREGATES_H
#define DC_SOLVER_AGGREGATES_H

#include "linalg/slices.h"

#include <divcurl/backend.h>

typedef struct {
    const dc_layout *layout; /* of the aggregates; its ghosts are those of the ghost columns */
    dc_index *of;            /* [local column]: its aggregate, or -1 */
    double (*centres)[3];    /* [owned aggregate]: the mean position of its rows */
} dc_aggregates;

/* Collective. Aggregates the graph of a square matrix's stored entries, in the pool. With a
 * positive threshold, only entries a_ij < -threshold · max_k(-a_ik) join their rows. Empty rows
 * are in no aggregate. */
dc_status dc_aggregate(dc_pool *pool, const dc_backend *backend, const dc_matrix *a,
                       const double (*positions)[3], double threshold, dc_aggregates *aggregates);

#endif
