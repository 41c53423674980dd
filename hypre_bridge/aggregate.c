/* Greedy aggregation of a graph on one rank. hypre coarsens by points, and has none to offer. */
#include "bridge.h"

enum { NONE = -1 };

static bool all_free(const dc_index *aggregates, const dc_index *vertices, dc_index count) {
    for (dc_index k = 0; k < count; k++)
        if (aggregates[vertices[k]] != NONE) return false;
    return true;
}

/* The aggregate that has the most of these vertices, and the first such; NONE if none has any. */
static dc_index commonest(const dc_index *aggregates, const dc_index *vertices, dc_index count,
                          dc_index *votes) {
    dc_index best = NONE;
    for (dc_index k = 0; k < count; k++) {
        const dc_index a = aggregates[vertices[k]];
        if (a == NONE) continue;
        votes[a]++;
        if (best == NONE || votes[a] > votes[best]) best = a;
    }
    for (dc_index k = 0; k < count; k++)
        if (aggregates[vertices[k]] != NONE) votes[aggregates[vertices[k]]] = 0;
    return best;
}

/* A vertex whose neighbours are all free forms an aggregate with them. Any other that has
 * neighbours then touches such an aggregate, and joins the one that it touches most. */
dc_status dc_hypre_aggregate(const dc_graph *graph, dc_index *aggregates, dc_index *count) {
    DC_SCOPE(scratch);
    dc_index *neighbours = DC_NEW(&scratch, dc_index, graph->widest),
             *first_pass = DC_NEW(&scratch, dc_index, graph->vertices),
             *votes = DC_NEW(&scratch, dc_index, graph->vertices);
    DC_TRY(dc_pool_status(&scratch));
    *count = 0;
    for (dc_index v = 0; v < graph->vertices; v++) first_pass[v] = NONE;
    for (dc_index v = 0; v < graph->vertices; v++) {
        if (first_pass[v] != NONE) continue;
        const dc_index length = graph->neighbours(graph->context, v, neighbours);
        if (length < 2 || !all_free(first_pass, neighbours, length)) continue;
        for (dc_index k = 0; k < length; k++) first_pass[neighbours[k]] = *count;
        ++*count;
    }
    for (dc_index v = 0; v < graph->vertices; v++) {
        aggregates[v] = first_pass[v];
        if (aggregates[v] != NONE) continue;
        const dc_index length = graph->neighbours(graph->context, v, neighbours);
        aggregates[v] = commonest(first_pass, neighbours, length, votes);
    }
    return DC_OK;
}
