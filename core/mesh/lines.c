#include "mesh/lines.h"

#include "base/random.h"
#include "base/sort.h"
#include "mesh/curve.h"

#include <math.h>
#include <stdlib.h>

/* The ends of a cell's edge, in ascending order of id. */
static inline void edge_ends(const dc_part *part, dc_index cell, int slot, dc_index *from,
                             dc_index *to) {
    const dc_index *nodes = part->cell_nodes + (ptrdiff_t)cell * part->cell->count[0];
    const int *ends = part->cell->nodes[1] + (ptrdiff_t)2 * slot;
    const bool ascending = part->node_ids[nodes[ends[0]]] < part->node_ids[nodes[ends[1]]];
    *from = nodes[ends[!ascending]];
    *to = nodes[ends[ascending]];
}

/* The number of nodes from which two equal steps lead along `next`, which holds a node plus one. */
static dc_index count_equal_steps(const dc_part *part, const dc_index *next) {
    dc_index count = 0;
    for (dc_index n = 0; n < part->node_count; n++) {
        if (!next[n] || !next[next[n] - 1]) continue;
        const double *a = part->coordinates[n], *b = part->coordinates[next[n] - 1];
        const double *c = part->coordinates[next[next[n] - 1] - 1];
        double change = 0, step = 0;
        for (int i = 0; i < 3; i++) {
            change += fabs(c[i] - 2 * b[i] + a[i]);
            step += fabs(b[i] - a[i]);
        }
        count += change < 1e-9 * step;
    }
    return count;
}

uint64_t dc_cell_signature(const dc_part *part, dc_index cell, dc_index *anchor) {
    const int corners = part->cell->count[0];
    const dc_index *nodes = part->cell_nodes + (ptrdiff_t)cell * corners;
    dc_index lowest = nodes[0];
    for (int i = 1; i < corners; i++)
        lowest = part->node_ids[nodes[i]] < part->node_ids[lowest] ? nodes[i] : lowest;
    uint64_t signature = 0;
    for (int i = 0; i < corners; i++)
        signature =
            signature * dc_mix(0) + (uint64_t)(part->node_ids[nodes[i]] - part->node_ids[lowest]);
    *anchor = lowest;
    return signature;
}

/* Whether most of an even sample of the cells have signatures of their own. A part with fewer cells
 * than FEWEST fits in the cache in any order. */
static bool is_large_and_irregular(const dc_part *part) {
    enum { SAMPLES = 1024, FEWEST = 4 * SAMPLES };
    if (part->cell_count < FEWEST) return false;
    dc_gid signatures[SAMPLES];
    dc_index anchor = 0;
    for (dc_index i = 0; i < SAMPLES; i++)
        signatures[i] = (dc_gid)dc_cell_signature(part, i * (part->cell_count / SAMPLES), &anchor);
    return dc_sort_distinct(signatures, SAMPLES) > SAMPLES / 2;
}

dc_gid dc_choose_stride(dc_pool *pool, const dc_part *part) {
    if (part->cell_count == 0) return 1;
    const int edges = part->cell->count[1];
    dc_gid strides[DC_MAX_ENTITIES];
    dc_index from = 0, to = 0;
    for (int slot = 0; slot < edges; slot++) {
        edge_ends(part, 0, slot, &from, &to);
        strides[slot] = part->node_ids[to] - part->node_ids[from];
    }
    const size_t candidates = dc_sort_distinct(strides, (size_t)edges);
    const size_t nodes = (size_t)part->node_count;
    dc_index *next = DC_NEW(pool, dc_index, candidates * nodes);
    if (!next) return 1;

    for (dc_index cell = 0; cell < part->cell_count; cell++) {
        for (int slot = 0; slot < edges; slot++) {
            edge_ends(part, cell, slot, &from, &to);
            const dc_gid stride = part->node_ids[to] - part->node_ids[from];
            size_t c = 0;
            while (c < candidates && strides[c] != stride) c++;
            if (c < candidates) next[c * nodes + (size_t)from] = to + 1;
        }
    }
    dc_gid best = is_large_and_irregular(part) ? DC_NO_LINES : 1;
    dc_index most = part->node_count / 4; /* fewer would be chance */
    for (size_t c = 0; c < candidates; c++) {
        const dc_index steps = count_equal_steps(part, next + c * nodes);
        if (steps > most) most = steps, best = strides[c];
    }
    return best;
}

/* Gives each distinct id a position: by its remainder by the stride, then by the quotient. */
static dc_lines place_by_ids(dc_pool *pool, const dc_part *part, dc_gid stride) {
    const dc_index nodes = part->node_count;
    dc_gid *keys = DC_NEW(pool, dc_gid, nodes), largest = 0;
    dc_lines lines = {.position = DC_NEW(pool, dc_index, nodes),
                      .node = DC_NEW(pool, dc_index, nodes)};
    if (pool->failed) return lines;
    for (dc_index n = 0; n < nodes; n++)
        if (part->node_ids[n] > largest) largest = part->node_ids[n];
    const dc_gid longest = largest / stride + 1;
    for (dc_index n = 0; n < nodes; n++)
        keys[n] = part->node_ids[n] % stride * longest + part->node_ids[n] / stride;
    const dc_index *order = dc_sort_order(pool, nodes, keys);
    if (!order) return lines;

    for (dc_index i = 0; i < nodes; i++) {
        if (i == 0 || keys[order[i]] != keys[order[i - 1]]) lines.node[lines.count++] = order[i];
        lines.position[order[i]] = lines.count - 1;
    }
    return lines;
}

static void reorder_along_curve(dc_pool *pool, const dc_part *part, dc_lines *lines) {
    dc_index *order = dc_order_along_curve(pool, lines->count, lines->node,
                                           (const double(*)[3])part->coordinates);
    dc_index *moved_to = DC_NEW(pool, dc_index, lines->count);
    if (pool->failed) return;
    for (dc_index i = 0; i < lines->count; i++) {
        moved_to[order[i]] = i;
        order[i] = lines->node[order[i]];
    }
    lines->node = order;
    for (dc_index n = 0; n < part->node_count; n++)
        lines->position[n] = moved_to[lines->position[n]];
}

dc_lines dc_find_lines(dc_pool *pool, const dc_part *part, dc_gid stride) {
    dc_lines lines = place_by_ids(pool, part, stride == DC_NO_LINES ? 1 : stride);
    if (stride == DC_NO_LINES)
        reorder_along_curve(pool, part, &lines);
    else
        lines.continues = DC_NEW(pool, bool, part->node_count + 1);
    if (stride == DC_NO_LINES || pool->failed) return lines;
    const int corners = part->cell->count[0], *ends = part->cell->nodes[1];
    for (dc_index cell = 0; cell < part->cell_count; cell++) {
        const dc_index *cell_nodes = part->cell_nodes + (ptrdiff_t)cell * corners;
        for (int end = 0; end < 2 * part->cell->count[1]; end += 2) {
            const dc_index a = lines.position[cell_nodes[ends[end]]];
            const dc_index b = lines.position[cell_nodes[ends[end + 1]]];
            if (abs(a - b) == 1) lines.continues[a > b ? a : b] = true;
        }
    }
    return lines;
}

/* Moves the items with each signature together, in order of first appearance. A line with more
 * signatures than a regular mesh has is no grid line, and its rest stays as it is. */
static void group_by_signature(dc_index *items, dc_index count, const uint64_t *signatures,
                               dc_index *others) {
    enum { MOST_SIGNATURES = 32 };
    dc_index done = 0;
    for (int round = 0; round < MOST_SIGNATURES && done < count; round++) {
        const uint64_t signature = signatures[items[done]];
        dc_index left = 0;
        for (dc_index i = done; i < count; i++) {
            if (signatures[items[i]] == signature)
                items[done++] = items[i];
            else
                others[left++] = items[i];
        }
        for (dc_index i = 0; i < left; i++) items[done + i] = others[i];
    }
}

dc_index *dc_order_along_lines(dc_pool *pool, const dc_lines *lines, dc_index count,
                               const dc_index *anchors, const uint64_t *signatures) {
    const dc_groups anchored = dc_group_by(pool, count, anchors, lines->count);
    dc_index *others = DC_NEW(pool, dc_index, count);
    if (pool->failed) return NULL;
    if (!lines->continues) return anchored.items;
    for (dc_index start = 0, end = 1; start < lines->count; start = end++) {
        while (lines->continues[end]) end++;
        const dc_index first = anchored.starts[start];
        group_by_signature(anchored.items + first, anchored.starts[end] - first, signatures,
                           others);
    }
    return anchored.items;
}
