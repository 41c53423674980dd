/* Numbers the nodes of a file's cells by their position alone. */
#include "mesh/io/source.h"

#include "base/sort.h"
#include "mesh/bounds.h"
#include "mesh/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Coordinates that differ by under 1 / FINE of the mesh's extent mostly count as equal. */
enum { FINE = 1 << 20, KEYS = 5 };

/* In a plane, z may vary by a part of the mesh's width that is well above the noise of a geometry
 * kernel, and by the part of z itself that writing it with 16 digits may lose. */
static const double PLANAR = 1e-9, ROUNDING = 1e-14;

typedef struct {
    int32_t keys[KEYS];
    const dc_source_node *node;
} ranked_node;

static int compare_ids(const void *a, const void *b) {
    return DC_COMPARE(((const dc_source_node *)a)->id, ((const dc_source_node *)b)->id);
}

static int compare_positions(const ranked_node *a, const ranked_node *b) {
    int order = dc_compare_nodes(a->keys, b->keys, KEYS);
    for (int axis = 0; axis < 3 && order == 0; axis++)
        order = DC_COMPARE(a->node->x[axis], b->node->x[axis]);
    return order;
}

static int compare_ranked(const void *nodes, dc_index first, dc_index second) {
    const ranked_node *a = (const ranked_node *)nodes + first,
                      *b = (const ranked_node *)nodes + second;
    const int order = compare_positions(a, b);
    return order ? order : compare_ids(a->node, b->node);
}

/* A node may be listed again, as in a file that was saved by partitions, but not elsewhere. */
static dc_status sort_by_id(dc_source *source) {
    dc_source_node *nodes = source->nodes;
    if (source->node_count == 0) return dc_fail(DC_ERROR_INPUT, "the file has no nodes");
    bool sorted = true;
    for (size_t n = 1; n < source->node_count; n++) sorted &= nodes[n - 1].id <= nodes[n].id;
    if (!sorted) qsort(nodes, source->node_count, sizeof *nodes, compare_ids);
    size_t last = 0;
    for (size_t n = 1; n < source->node_count; n++) {
        if (nodes[n].id != nodes[last].id)
            nodes[++last] = nodes[n];
        else if (nodes[n].x[0] != nodes[last].x[0] || nodes[n].x[1] != nodes[last].x[1] ||
                 nodes[n].x[2] != nodes[last].x[2])
            return dc_fail(DC_ERROR_INPUT, "node %lld is listed twice, at different places",
                           (long long)nodes[n].id);
    }
    source->node_count = last + 1;
    return DC_OK;
}

static bool is_finite(const dc_source_node *node) {
    return fabs(node->x[0]) + fabs(node->x[1]) + fabs(node->x[2]) < 1e50;
}

/* Most files number their nodes consecutively. */
static const dc_source_node *find_node(const dc_source *source, bool consecutive, int64_t id) {
    const uint64_t guess = (uint64_t)id - (uint64_t)source->nodes[0].id;
    if (guess < source->node_count && (consecutive || source->nodes[guess].id == id))
        return &source->nodes[guess];
    return bsearch(&(dc_source_node){.id = id}, source->nodes, source->node_count,
                   sizeof *source->nodes, compare_ids);
}

/* Rewrites the elements' nodes as positions in the source, and marks those of the cells. */
static dc_status resolve_ids(dc_source *source, bool *used) {
    bool all_finite = true;
    for (size_t n = 0; n < source->node_count; n++) all_finite &= is_finite(&source->nodes[n]);
    const int64_t first = source->nodes[0].id;
    const bool consecutive = (uint64_t)source->nodes[source->node_count - 1].id - (uint64_t)first ==
                             source->node_count - 1;
    for (dc_source_element *e = source->elements; e < source->elements + source->element_count; e++)
        for (int i = 0; i < e->corners; i++) {
            const dc_source_node *node = find_node(source, consecutive, e->nodes[i]);
            if (!node)
                return dc_fail(DC_ERROR_INPUT,
                               "%s %lld has node %lld, which the file does not list",
                               e->dimension == source->dimension ? "cell" : "element",
                               (long long)e->id, (long long)e->nodes[i]);
            if (!all_finite && !is_finite(node))
                return dc_fail(DC_ERROR_INPUT,
                               "node %lld has a coordinate that is not a number below 1e50",
                               (long long)node->id);
            e->nodes[i] = node - source->nodes;
            if (e->dimension == source->dimension) used[e->nodes[i]] = true;
        }
    return DC_OK;
}

/* Orders by z, then y, then x, which follows the grid lines of hexahedra. Simplices seldom have
 * any, so there z and y count only to about half a cell, and the order runs through thin strips. */
static const dc_index *order_by_position(dc_pool *pool, ranked_node *nodes, size_t count,
                                         const dc_cell_type *type) {
    const double along_axis = type->dimension == 3 ? cbrt((double)count) : sqrt((double)count);
    const double coarse = type->simplex ? exp2(ceil(log2(2 * along_axis))) : FINE;
    for (int axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t n = 0; n < count; n++) {
            const double x = nodes[n].node->x[axis];
            low = x < low ? x : low;
            high = x > high ? x : high;
        }
        for (size_t n = 0; n < count; n++) {
            const double fraction = high > low ? (nodes[n].node->x[axis] - low) / (high - low) : 0;
            nodes[n].keys[2 + axis] = (int32_t)lround(FINE * fraction);
            if (axis > 0) nodes[n].keys[2 - axis] = (int32_t)lround(coarse * fraction);
        }
    }
    /* Where the keys of z and y are few enough, each strip is sorted by itself. */
    const dc_index steps = type->simplex ? (dc_index)coarse + 1 : 1;
    const dc_index layers = type->dimension == 3 ? steps : 1;
    dc_index *strips = DC_NEW(pool, dc_index, count);
    if (!strips) return NULL;
    for (size_t n = 0; n < count && type->simplex; n++)
        strips[n] = nodes[n].keys[0] * steps + nodes[n].keys[1];
    return dc_sort_within_groups(pool, (dc_index)count, strips, layers * steps, compare_ranked,
                                 nodes);
}

/* The cells of a 2D mesh must lie in a plane of constant z, which this moves to z = 0. Sets
 * `height` to where it was, or to 0 if that cannot be told from 0. */
static dc_status flatten(dc_source *source, const bool *used, double *height) {
    dc_bounds box = DC_EMPTY_BOUNDS;
    for (size_t n = 0; n < source->node_count; n++)
        if (used[n]) dc_bounds_widen(&box, source->nodes[n].x, source->nodes[n].x);
    const double width = fmax(box.high[0] - box.low[0], box.high[1] - box.low[1]);
    const double tolerance = PLANAR * width + ROUNDING * fabs(box.high[2]);
    if (box.high[2] - box.low[2] > tolerance)
        return dc_fail(DC_ERROR_INPUT,
                       "it is a surface mesh with z from %.10g to %.10g, and a 2D mesh needs a "
                       "constant z; Gmsh saves the cells of a volume only after 'gmsh -3', and "
                       "only in a Physical Volume if there is any physical group",
                       box.low[2], box.high[2]);
    *height = fabs(box.high[2]) > tolerance ? box.high[2] : 0;
    for (size_t n = 0; n < source->node_count; n++) source->nodes[n].x[2] = 0;
    return DC_OK;
}

dc_status dc_source_place_nodes(dc_source *source, dc_part **part) {
    DC_SCOPE(scratch);
    size_t count = 0, coincident = 0;
    double height = 0;
    DC_TRY(sort_by_id(source));
    bool *used = DC_NEW(&scratch, bool, source->node_count);
    dc_index *position = DC_NEW(&scratch, dc_index, source->node_count);
    ranked_node *ranked = DC_NEW(&scratch, ranked_node, source->node_count);
    DC_TRY(dc_pool_status(&scratch));
    DC_TRY(resolve_ids(source, used));
    if (source->dimension == 2) DC_TRY(flatten(source, used, &height));
    for (size_t n = 0; n < source->node_count; n++) {
        position[n] = -1;
        if (used[n]) ranked[count++].node = &source->nodes[n];
    }
    const dc_index *order = order_by_position(&scratch, ranked, count, source->cell);
    DC_TRY(dc_pool_status(&scratch));

    DC_TRY(dc_part_create(source->cell, (dc_index)count, (dc_index)source->cell_count, part));
    dc_part *p = *part;
    for (dc_index n = 0; n < p->node_count; n++) {
        position[ranked[order[n]].node - source->nodes] = n;
        p->node_ids[n] = n + 1;
        memcpy(p->coordinates[n], ranked[order[n]].node->x, sizeof *p->coordinates);
        coincident += n > 0 && compare_positions(&ranked[order[n - 1]], &ranked[order[n]]) == 0;
    }
    for (dc_source_element *e = source->elements; e < source->elements + source->element_count; e++)
        for (int i = 0; i < e->corners; i++) e->nodes[i] = position[e->nodes[i]];
    if (coincident > 0)
        dc_add_notice(p->notice, "%zu nodes lie on others, so the mesh is cut there", coincident);
    if (height != 0) dc_add_notice(p->notice, "the plane z = %g is moved to z = 0", height);
    return DC_OK;
}
