#include "solver/robust/graphs.h"

#include "base/sort.h"
#include "mesh/topology.h"

/* Vertices, and links that each have two ends. An end that leads out of the graph is -1. */
typedef struct {
    dc_index *ends; /* [2 link + end] */
    dc_groups ends_at;
    const bool *fixed;             /* [vertex], or NULL */
    const double *inverse_weights; /* [link], or NULL */
} graph;

static dc_index laplacian_row(void *context, dc_index vertex, dc_index *columns, double *values) {
    const graph *g = context;
    if (g->fixed && g->fixed[vertex]) return 0;
    dc_index length = 1;
    columns[0] = vertex;
    values[0] = 0;
    for (dc_index at = g->ends_at.starts[vertex]; at < g->ends_at.starts[vertex + 1]; at++) {
        const dc_index end = g->ends_at.items[at];
        const double weight = g->inverse_weights ? 1 / g->inverse_weights[end / 2] : 1;
        values[0] += weight;
        if (g->ends[end ^ 1] < 0) continue;
        columns[length] = g->ends[end ^ 1];
        values[length++] = -weight;
    }
    return length;
}

static dc_status assemble(dc_pool *pool, const dc_layout *vertices, dc_index links, graph g,
                          dc_matrix **laplacian) {
    DC_SCOPE(scratch);
    g.ends_at = dc_group_by(&scratch, 2 * links, g.ends, vertices->owned);
    DC_TRY(dc_pool_agree(&scratch, vertices->comm));
    DC_TRY(dc_matrix_create(vertices, vertices, dc_largest_group(g.ends_at, vertices->owned) + 1,
                            laplacian_row, &g, laplacian));
    DC_ADOPT(pool, *laplacian);
    return DC_OK;
}

dc_status dc_node_graph(dc_pool *pool, const dc_operator *op, dc_matrix **laplacian) {
    DC_SCOPE(scratch);
    const dc_index edges = dc_operator_layout(op, 1)->local;
    const graph g = {.ends = DC_NEW(&scratch, dc_index, 2 * edges),
                     .fixed = op->fixed[0],
                     .inverse_weights = op->lumped_inverse->values};
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    for (dc_index edge = 0; edge < edges; edge++)
        dc_mesh_entity_nodes(op->mesh, 1, edge, g.ends + (ptrdiff_t)2 * edge);
    return assemble(pool, dc_operator_layout(op, 0), edges, g, laplacian);
}

dc_status dc_cell_graph(dc_pool *pool, const dc_operator *op, dc_matrix **laplacian) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = op->mesh;
    const dc_index faces = dc_operator_layout(op, 2)->local;
    const graph g = {.ends = DC_NEW(&scratch, dc_index, 2 * faces)};
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    for (dc_index end = 0; end < 2 * faces; end++) g.ends[end] = -1;
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        for (int slot = 0; slot < mesh->cell->count[2]; slot++) {
            const dc_index face = dc_mesh_cell(mesh, 2, cell)[slot];
            if (!op->fixed[2][face])
                g.ends[2 * face + (dc_mesh_sign(mesh, 2, cell, slot) < 0)] = cell;
        }
    }
    return assemble(pool, dc_operator_layout(op, 3), faces, g, laplacian);
}
