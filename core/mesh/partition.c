/* METIS takes longer over the cells of a large mesh than a solve does. So it divides clusters of
 * cells, which are stretches of a space-filling curve. On a small mesh, each cell is a cluster. */
#include "mesh/partition.h"

#include "base/sort.h"
#include "mesh/curve.h"

#include <metis.h>

/* METIS prints, or leaves ranks empty, when it has too little to divide. */
enum { FEWEST_CELLS_FOR_METIS = 16 };

/* With this many clusters or more on each rank, their rough outlines add little to the cut. */
enum { CLUSTERS_A_RANK = 4096 };

/* The cells in the order of their first nodes along the curve. */
static const dc_index *order_cells(dc_pool *pool, const dc_part *whole) {
    const dc_index *nodes =
        dc_order_along_curve(pool, whole->node_count, NULL, (const double(*)[3])whole->coordinates);
    dc_index *position = DC_NEW(pool, dc_index, whole->node_count);
    dc_index *keys = DC_NEW(pool, dc_index, whole->cell_count);
    if (pool->failed) return NULL;
    for (dc_index i = 0; i < whole->node_count; i++) position[nodes[i]] = i;
    for (ptrdiff_t c = 0; c < whole->cell_count; c++)
        keys[c] = position[whole->cell_nodes[c * whole->cell->count[0]]];
    return dc_group_by(pool, whole->cell_count, keys, whole->node_count).items;
}

/* Cluster i has the cells order[i * size] to order[(i + 1) * size - 1], as far as there are any. */
typedef struct {
    const dc_index *order; /* NULL for the part's own */
    dc_index size;
    idx_t count, *starts, *nodes; /* as METIS takes the elements of a mesh */
} clusters;

static dc_index cell_at(const clusters *c, dc_index i) {
    return c->order ? c->order[i] : i;
}

static dc_status make_clusters(dc_pool *pool, const dc_part *whole, int ranks, clusters *c) {
    const ptrdiff_t corners = whole->cell->count[0];
    const dc_index size = whole->cell_count / ranks / CLUSTERS_A_RANK;
    *c = (clusters){size > 1 ? order_cells(pool, whole) : NULL, size > 1 ? size : 1, .count = 0};
    c->count = (whole->cell_count + c->size - 1) / c->size;
    c->starts = DC_NEW(pool, idx_t, c->count + 1);
    c->nodes = DC_NEW(pool, idx_t, corners * whole->cell_count + 1);
    dc_index *last_in = DC_NEW(pool, dc_index, whole->node_count); /* a cluster, plus one */
    DC_TRY(dc_pool_status(pool));
    idx_t listed = 0;
    for (dc_index i = 0; i < whole->cell_count; i++) {
        const dc_index next = i / c->size + 1;
        for (int corner = 0; corner < corners; corner++) {
            const dc_index node = whole->cell_nodes[cell_at(c, i) * corners + corner];
            c->nodes[listed] = node;
            listed += last_in[node] != next;
            last_in[node] = next;
        }
        c->starts[next] = listed;
    }
    return DC_OK;
}

dc_status dc_choose_ranks(const dc_part *whole, int ranks, dc_index *rank_of) {
    if (whole->cell_count / ranks < FEWEST_CELLS_FOR_METIS) {
        for (dc_index c = 0; c < whole->cell_count; c++)
            rank_of[c] = (dc_index)((int64_t)c * ranks / whole->cell_count);
        return DC_OK;
    }
    DC_SCOPE(scratch);
    clusters c;
    DC_TRY(make_clusters(&scratch, whole, ranks, &c));
    idx_t nodes = whole->node_count, parts = ranks, cut = 0;
    idx_t shared = dc_cell_corners(whole->cell, whole->cell->dimension - 1);
    idx_t *of_cluster = DC_NEW(&scratch, idx_t, c.count), *of_node = DC_NEW(&scratch, idx_t, nodes);
    DC_TRY(dc_pool_status(&scratch));
    if (METIS_PartMeshDual(&c.count, &nodes, c.starts, c.nodes, NULL, NULL, &shared, &parts, NULL,
                           NULL, &cut, of_cluster, of_node) != METIS_OK)
        return dc_fail(DC_ERROR_BACKEND, "METIS could not partition the mesh");
    for (dc_index i = 0; i < whole->cell_count; i++)
        rank_of[cell_at(&c, i)] = (dc_index)of_cluster[i / c.size];
    return DC_OK;
}
