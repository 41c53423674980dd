/* Lists the ends of the edges, from which the graph's Laplacian, pieces and aggregates follow. */
#include "solver/robust/graphs.h"

#include "base/sort.h"
#include "mesh/topology.h"

typedef struct {
    dc_index nodes;    /* the owned ones */
    dc_index *ends;    /* [2 edge + end]: a node, for each local edge */
    dc_groups ends_at; /* [owned node] */
} graph;

static dc_status graph_in(dc_pool *pool, const dc_mesh *mesh, graph *g) {
    const dc_index edges = mesh->entities[1].layout->local;
    g->nodes = mesh->entities[0].layout->owned;
    g->ends = DC_NEW(pool, dc_index, 2 * (size_t)edges);
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    for (dc_index edge = 0; edge < edges; edge++)
        dc_mesh_entity_nodes(mesh, 1, edge, g->ends + (ptrdiff_t)2 * edge);
    g->ends_at = dc_group_by(pool, 2 * edges, g->ends, g->nodes);
    return dc_pool_agree(pool, mesh->comm);
}

/* The rows of the matrix, in the numbering of a space whose Whitney forms are the nodes'. */
typedef struct {
    const dc_operator *op;
    const dc_space *space;
    dc_derivative gradient; /* of the operator's forms */
    graph g;
} laplacian;

/* L's entry for a function of degree 1. */
static double weight_of(const laplacian *l, dc_index function) {
    return 1 / l->op->lumped_inverse->values[function];
}

static dc_index laplacian_row(void *context, dc_index row, dc_index *columns, double *values) {
    const laplacian *l = context;
    if (l->op->forms->fixed[0][row]) return 0;
    const bool is_node = row < dc_whitney_count(l->space);
    columns[0] = row;
    values[0] = is_node ? 0 : weight_of(l, dc_derivative_of_bubble(&l->gradient, row));
    if (!is_node) return 1;
    dc_index length = 1;
    for (dc_index at = l->g.ends_at.starts[row]; at < l->g.ends_at.starts[row + 1]; at++) {
        const dc_index end = l->g.ends_at.items[at];
        const double weight = weight_of(
            l, dc_numbering_index(&l->gradient.to->numbering, (dc_address){1, end / 2, 0}));
        values[0] += weight;
        columns[length] =
            dc_numbering_index(&l->space->numbering, (dc_address){0, l->g.ends[end ^ 1], 0});
        values[length++] = -weight;
    }
    return length;
}

dc_status dc_graph_laplacian(dc_pool *pool, const dc_operator *op, const dc_complex *forms,
                             dc_matrix **matrix) {
    DC_SCOPE(scratch);
    laplacian l = {op, forms->spaces[0],
                   .gradient = dc_derivative_of(op->forms->spaces[0], op->forms->spaces[1])};
    DC_TRY(graph_in(&scratch, op->mesh, &l.g));
    const dc_layout *layout = dc_complex_layout(forms, 0);
    DC_TRY(dc_matrix_create(layout, layout, dc_largest_group(l.g.ends_at, l.g.nodes) + 1,
                            laplacian_row, &l, matrix));
    DC_ADOPT(pool, *matrix);
    return DC_OK;
}

/* A function is in the piece of its entity's nodes. */
static dc_status extend_pieces(dc_pool *pool, const dc_space *space, dc_pieces *pieces) {
    dc_index *of = DC_NEW(pool, dc_index, space->numbering.layout->owned);
    DC_TRY(dc_pool_agree(pool, space->mesh->comm));
    for (dc_index i = 0; i < space->numbering.layout->owned; i++) {
        const dc_address at = dc_numbering_address(&space->numbering, i);
        dc_index nodes[DC_MAX_NODES];
        (void)dc_mesh_entity_nodes(space->mesh, at.dimension, at.entity, nodes);
        of[i] = pieces->of[nodes[0]];
    }
    pieces->of = of;
    return DC_OK;
}

dc_status dc_graph_pieces(dc_pool *pool, const dc_operator *op, dc_pieces *pieces) {
    DC_SCOPE(scratch);
    *pieces = (dc_pieces){0};
    if (op->harmonic_counts[0] == 0) return DC_OK;
    graph g;
    DC_TRY(graph_in(&scratch, op->mesh, &g));
    DC_TRY(dc_pieces_in(pool, dc_complex_layout(op->lowest, 0), op->mesh->entities[1].layout->local,
                        g.ends, op->lowest->fixed[0], pieces));
    return dc_operator_is_lowest(op) ? DC_OK : extend_pieces(pool, op->forms->spaces[0], pieces);
}

static dc_index list_neighbours(void *context, dc_index node, dc_index *neighbours) {
    const graph *g = context;
    dc_index count = 1;
    neighbours[0] = node;
    for (dc_index at = g->ends_at.starts[node]; at < g->ends_at.starts[node + 1]; at++) {
        neighbours[count] = g->ends[g->ends_at.items[at] ^ 1];
        count += neighbours[count] < g->nodes;
    }
    return count;
}

dc_status dc_graph_aggregates(dc_pool *pool, const dc_mesh *mesh, const dc_backend *backend,
                              dc_aggregates *aggregates) {
    DC_SCOPE(scratch);
    graph g;
    DC_TRY(graph_in(&scratch, mesh, &g));
    const dc_graph links = {g.nodes, dc_largest_group(g.ends_at, g.nodes) + 1, list_neighbours, &g};
    return dc_aggregate_graph(pool, mesh->entities[0].layout, &links,
                              (const double(*)[3])mesh->coordinates, backend, aggregates);
}
