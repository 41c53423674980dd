/* Has the back end group each rank's nodes, and numbers the groups across the ranks. */
#include "solver/aggregates.h"

#include "assembly/matrix.h"
#include "linalg/slices.h"

static dc_index list_neighbours(void *context, dc_index vertex, dc_index *neighbours) {
    const dc_matrix *graph = context;
    const dc_row row = dc_row_of(graph, vertex);
    const dc_index owned = graph->rows->owned;
    dc_index count = 0;
    for (dc_index e = 0; e < row.length; e++) {
        neighbours[count] = dc_row_column(&row, e);
        count += neighbours[count] < owned;
    }
    return count;
}

static dc_status find_centres(dc_pool *pool, dc_index rows, const double (*positions)[3],
                              dc_aggregates *aggregates) {
    DC_SCOPE(scratch);
    const size_t count = (size_t)aggregates->layout->owned;
    double(*centres)[3] = dc_pool_allocate(pool, count, sizeof *centres);
    dc_index *members = DC_NEW(&scratch, dc_index, count);
    DC_TRY(dc_pools_agree(pool, &scratch, aggregates->layout->comm));
    for (dc_index i = 0; i < rows; i++) {
        const dc_index a = aggregates->of[i];
        members[a]++;
        for (int c = 0; c < 3; c++) centres[a][c] += (positions[i][c] - centres[a][c]) / members[a];
    }
    aggregates->centres = (const double(*)[3])centres;
    return DC_OK;
}

dc_status dc_aggregate_graph(dc_pool *pool, const dc_layout *vertices, const dc_graph *graph,
                             const double (*positions)[3], const dc_backend *backend,
                             dc_aggregates *aggregates) {
    dc_index *of = DC_NEW(pool, dc_index, vertices->local), count = 0;
    DC_TRY(dc_pool_agree(pool, vertices->comm));
    DC_TRY(dc_agree(vertices->comm, backend->aggregate(graph, of, &count)));
    for (dc_index i = 0; i < vertices->owned; i++)
        if (of[i] < 0) of[i] = count++; /* a vertex with no owned neighbour is one by itself */
    DC_TRY(dc_layout_of_groups(pool, vertices, count, of, &aggregates->layout));
    aggregates->of = of;
    return find_centres(pool, vertices->owned, positions, aggregates);
}

dc_status dc_aggregate_rows(dc_pool *pool, const dc_matrix *a, const double (*positions)[3],
                            const dc_backend *backend, dc_aggregates *aggregates) {
    const dc_graph graph = {a->rows->owned, a->widest, list_neighbours, (void *)a};
    return dc_aggregate_graph(pool, a->columns, &graph, positions, backend, aggregates);
}

dc_status dc_aggregate_nodes(dc_pool *pool, const dc_mesh *mesh, const dc_backend *backend,
                             dc_aggregates *aggregates) {
    DC_SCOPE(scratch);
    double zeros[DC_MAX_NODES * DC_MAX_NODES] = {0};
    const dc_numbering nodes = dc_numbering_of_entities(mesh, 0);
    const dc_local cells = {&nodes, &nodes, DC_NEW(&scratch, dc_index, mesh->cells), 1,
                            .values = zeros};
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    dc_matrix *pattern = NULL;
    DC_TRY(dc_assemble(&scratch, &cells, (dc_pattern){.keep_zeros = true}, &pattern));
    return dc_aggregate_rows(pool, pattern, (const double(*)[3])mesh->coordinates, backend,
                             aggregates);
}
