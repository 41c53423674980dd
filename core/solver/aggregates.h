/* Aggregates of the nodes that share a cell, those on the boundary too. Each lies within a rank. */
#ifndef DC_SOLVER_AGGREGATES_H
#define DC_SOLVER_AGGREGATES_H

#include <divcurl/backend.h>
#include <divcurl/mesh.h>
#include <divcurl/pool.h>

typedef struct {
    const dc_layout *layout;    /* its ghosts are the aggregates of the ghost nodes */
    const dc_index *of;         /* [local node] */
    const double (*centres)[3]; /* [owned aggregate]: the mean position of its nodes */
} dc_aggregates;

/* Collective. The arrays are in the pool. */
dc_status dc_aggregate_nodes(dc_pool *pool, const dc_mesh *mesh, const dc_backend *backend,
                             dc_aggregates *aggregates);

/* The same for any graph on the owned vertices of a layout, which `positions` is by. */
dc_status dc_aggregate_graph(dc_pool *pool, const dc_layout *vertices, const dc_graph *graph,
                             const double (*positions)[3], const dc_backend *backend,
                             dc_aggregates *aggregates);

/* The same for the rows of a square matrix, with its entries as the links. Each row must have its
 * diagonal entry. */
dc_status dc_aggregate_rows(dc_pool *pool, const dc_matrix *a, const double (*positions)[3],
                            const dc_backend *backend, dc_aggregates *aggregates);

#endif
