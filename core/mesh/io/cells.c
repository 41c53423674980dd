/* Puts a file's cells, and the nodes of each, in an order that depends on their position alone. */
#include "mesh/io/source.h"

#include "base/sort.h"
#include "mesh/parts.h"
#include "mesh/quality.h"

#include <string.h>

/* The cells, in the order of their least nodes. */
typedef struct {
    int corners;
    dc_index *nodes, *least; /* [cell][corner], in their order; [cell]: the first of those */
    dc_gid *ids;
    const dc_source_element **elements;
} listing;

static int compare_nodes(const listing *l, ptrdiff_t a, ptrdiff_t b) {
    return dc_compare_nodes(l->nodes + a * l->corners, l->nodes + b * l->corners, l->corners);
}

static int compare_cells(const void *context, dc_index a, dc_index b) {
    const listing *l = context;
    const int order = compare_nodes(l, a, b);
    return order ? order : DC_COMPARE(l->elements[a]->group, l->elements[b]->group);
}

static void swap(dc_index *a, dc_index *b) {
    const dc_index kept = *a;
    *a = *b;
    *b = kept;
}

static void sort(dc_index *values, int count) {
    for (int i = 1; i < count; i++) {
        for (int j = i; j > 0; j--) { /* to the end, since a branch would be guessed wrong */
            const dc_index a = values[j - 1], b = values[j];
            values[j - 1] = a < b ? a : b;
            values[j] = a < b ? b : a;
        }
    }
}

/* For a quadrilateral or a hexahedron. Starts at the least node, and takes its neighbours as the
 * axes in ascending order. */
static void order_by_axes(const dc_cell_type *type, dc_index *nodes) {
    static const int bits[8] = {0, 1, 3, 2, 4, 5, 7, 6}; /* from corner to xyz bits, and back */
    const int corners = type->count[0], dimension = type == &dc_quadrilateral ? 2 : 3;
    dc_index at[8] = {0};
    int origin = 0, axes[3] = {1, 2, 4};
    for (int i = 0; i < corners; i++) at[bits[i]] = nodes[i];
    for (int i = 1; i < corners; i++) origin = at[i] < at[origin] ? i : origin;
    for (int i = 1; i < dimension; i++)
        for (int j = i; j > 0 && at[origin ^ axes[j]] < at[origin ^ axes[j - 1]]; j--)
            swap(&axes[j], &axes[j - 1]);
    for (int i = 0; i < corners; i++) {
        int corner = origin;
        for (int a = 0; a < 3; a++) corner ^= bits[i] >> a & 1 ? axes[a] : 0;
        nodes[i] = at[corner];
    }
}

/* A mirrored or clockwise cell is turned the right way, by exchanging its last two axes. If it is
 * in fact folded over its neighbours, dc_mesh_create finds that. */
static void order_nodes(const dc_part *part, dc_index *nodes) {
    const dc_cell_type *type = part->cell;
    type->simplex ? sort(nodes, type->count[0]) : order_by_axes(type, nodes);
    if (dc_cell_is_upright(type, (const double(*)[3])part->coordinates, nodes)) return;
    if (type->simplex) {
        swap(&nodes[type->dimension - 1], &nodes[type->dimension]);
    } else if (type->dimension == 2) {
        swap(&nodes[1], &nodes[3]);
    } else {
        swap(&nodes[3], &nodes[4]);
        swap(&nodes[2], &nodes[5]);
    }
}

/* Two elements on the same nodes are one cell if they differ in their group alone. */
static dc_status check_repeat(const dc_source_element *a, const dc_source_element *b) {
    if (a->whole_corners != b->whole_corners)
        return dc_fail(DC_ERROR_INPUT, "cells %lld and %lld overlap", (long long)a->id,
                       (long long)b->id);
    if (a->group == b->group)
        return dc_fail(DC_ERROR_INPUT,
                       "cells %lld and %lld have the same nodes, so their sides are non-manifold",
                       (long long)a->id, (long long)b->id);
    return DC_OK;
}

static int64_t least_node(const dc_source_element *e) {
    int64_t least = e->nodes[0];
    for (int i = 1; i < e->corners; i++) least = e->nodes[i] < least ? e->nodes[i] : least;
    return least;
}

/* A file's cells may be in any order. That of their least nodes keeps the coordinates in the cache.
 */
static dc_status list_cells(dc_pool *pool, const dc_source *source, const dc_part *part,
                            listing *l) {
    DC_SCOPE(scratch);
    const int corners = part->cell->count[0];
    *l = (listing){corners, DC_NEW(pool, dc_index, (ptrdiff_t)corners * part->cell_count),
                   DC_NEW(pool, dc_index, part->cell_count), DC_NEW(pool, dc_gid, part->cell_count),
                   DC_NEW(pool, const dc_source_element *, part->cell_count)};
    dc_index *next =
        DC_NEW(&scratch, dc_index, part->node_count + 1); /* [least node]: its next cell */
    DC_TRY(dc_pool_status(pool->failed ? pool : &scratch));
    const dc_source_element *end = source->elements + source->element_count;
    for (const dc_source_element *e = source->elements; e < end; e++)
        if (e->dimension == source->dimension) next[least_node(e) + 1]++;
    for (dc_index n = 0; n < part->node_count; n++) next[n + 1] += next[n];
    for (const dc_source_element *e = source->elements; e < end; e++) {
        if (e->dimension < source->dimension) continue;
        const ptrdiff_t cell = next[least_node(e)]++;
        for (int i = 0; i < corners; i++) l->nodes[cell * corners + i] = (dc_index)e->nodes[i];
        l->ids[cell] = e->id;
        l->elements[cell] = e;
    }
    for (ptrdiff_t cell = 0; cell < part->cell_count; cell++) {
        order_nodes(part, l->nodes + cell * corners);
        l->least[cell] = l->nodes[cell * corners];
    }
    return DC_OK;
}

dc_status dc_source_place_cells(const dc_source *source, dc_part *part, size_t *position) {
    DC_SCOPE(scratch);
    listing l;
    DC_TRY(list_cells(&scratch, source, part, &l));
    const dc_index *order = dc_sort_within_groups(&scratch, part->cell_count, l.least,
                                                  part->node_count, compare_cells, &l);
    DC_TRY(dc_pool_status(&scratch));
    const size_t corners = (size_t)l.corners;
    size_t count = 0;
    for (dc_index i = 0; i < part->cell_count; i++) {
        const dc_index cell = order[i];
        if (i == 0 || compare_nodes(&l, order[i - 1], cell) != 0) {
            memcpy(part->cell_nodes + corners * count, l.nodes + corners * (size_t)cell,
                   corners * sizeof *l.nodes);
            part->cell_ids[count++] = l.ids[cell];
        } else {
            DC_TRY(check_repeat(l.elements[order[i - 1]], l.elements[cell]));
        }
        position[l.elements[cell] - source->elements] = count - 1;
    }
    part->cell_count = (dc_index)count;
    return dc_part_check_cells(part, false);
}

/* Most files' ids are not far above their count, and can be ticked off without sorting. */
static bool are_plainly_distinct(const dc_part *part, dc_pool *pool) {
    const dc_gid limit = 4 * (dc_gid)part->cell_count;
    bool *taken = DC_NEW(pool, bool, limit);
    for (dc_index c = 0; c < part->cell_count; c++) {
        if (!taken || part->cell_ids[c] >= limit || taken[part->cell_ids[c]]) return false;
        taken[part->cell_ids[c]] = true;
    }
    return true;
}

/* Whether the file's ids leave room for pieces, and no more than `most` cells have the same. Then
 * repeats[cell] is the number of cells before it that have its id. */
static bool ids_serve(const dc_part *part, int most, dc_pool *pool, int *repeats) {
    const dc_gid *ids = part->cell_ids;
    for (dc_index c = 0; c < part->cell_count; c++)
        if (ids[c] < 0 || ids[c] >= INT64_MAX / DC_MOST_PIECES) return false;
    if (most == 1 && are_plainly_distinct(part, pool)) return true;
    const dc_index *order = dc_sort_order(pool, part->cell_count, ids);
    for (dc_index i = 1; order && i < part->cell_count; i++) {
        if (ids[order[i]] == ids[order[i - 1]]) repeats[order[i]] = repeats[order[i - 1]] + 1;
        if (repeats[order[i]] == most) return false;
    }
    return true;
}

dc_status dc_source_number_cells(const dc_source *source, dc_part *part) {
    DC_SCOPE(scratch);
    int *repeats = DC_NEW(&scratch, int, part->cell_count);
    DC_TRY(dc_pool_status(&scratch));
    part->is_split = source->must_split;
    const int most = part->is_split ? DC_MOST_PIECES : 1;
    const bool keep = ids_serve(part, most, &scratch, repeats);
    for (dc_index c = 0; c < part->cell_count; c++)
        part->cell_ids[c] = keep ? most * part->cell_ids[c] + repeats[c] : most * ((dc_gid)c + 1);
    return dc_pool_status(&scratch);
}
