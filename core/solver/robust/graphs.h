/* The graph of nodes joined by edges. Every call is collective, and its result is in the pool. */
#ifndef DC_ROBUST_GRAPHS_H
#define DC_ROBUST_GRAPHS_H

#include "lsfem/operator.h"
#include "solver/aggregates.h"
#include "solver/robust/pieces.h"

/* D₀ᵀ L D₀ on the free forms, with k = 2 and a lumped L. `forms` is either of the operator's
 * complexes. Among the Whitney forms the matrix is the graph's Laplacian, and beyond them it is
 * diagonal. */
dc_status dc_graph_laplacian(dc_pool *pool, const dc_operator *op, const dc_complex *forms,
                             dc_matrix **laplacian);

/* The sets of nodes that no essential data reach. `of` is by the owned coefficients of the
 * operator's forms. */
dc_status dc_graph_pieces(dc_pool *pool, const dc_operator *op, dc_pieces *pieces);

/* Aggregates of the nodes that share an edge. On simplices they are those that share a cell, as for
 * dc_aggregate_nodes, and are found sooner. */
dc_status dc_graph_aggregates(dc_pool *pool, const dc_mesh *mesh, const dc_backend *backend,
                              dc_aggregates *aggregates);

#endif
