/* Laplacians of the mesh's graphs. Both are collective, and give a matrix in the pool. */
#ifndef DC_ROBUST_GRAPHS_H
#define DC_ROBUST_GRAPHS_H

#include "lsfem/operator.h"

/* D₀ᵀ L D₀ on the free nodes, for k = 2 and a lumped L. */
dc_status dc_node_graph(dc_pool *pool, const dc_operator *op, dc_matrix **laplacian);

/* D₂ D₂ᵀ, through the free faces. */
dc_status dc_cell_graph(dc_pool *pool, const dc_operator *op, dc_matrix **laplacian);

#endif
