/* Numbers the nodes of a file's cells by their position alone. */
#include "mesh/io/source.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Coordinates that differ by under 1 / FINE of the mesh's extent mostly count as equal. */
enum { FINE = 1 << 20, KEYS = 5 };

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

static int compare_ranked(const void *a, const void *b) {
    const int order = compare_positions(a, b);
    return order ? order
                 : compare_ids(((const ranked_node *)a)->node, ((const ranked_node *)b)->node);
}

/* A node may be listed again, as in a file that was saved by partitions, but not elsewhere. */
static dc_status sort_by_id(dc_source *source) {
    dc_source_node *nodes = source->nodes;
    if (source->node_count == 0) return dc_fail(DC_ERROR_INPUT, "the file has no nodes");
    qsort(nodes, source->node_count, sizeof *nodes, compare_ids);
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

/* Most files number their nodes consecutively. */
static const dc_source_node *find_node(const dc_source *source, int64_t id) {
    const uint64_t guess = (uint64_t)id - (uint64_t)source->nodes[0].id;
    if (guess < source->node_count && source->nodes[guess].id == id) return &source->nodes[guess];
    return bsearch(&(dc_source_node){.id = id}, source->nodes, source->node_count,
                   sizeof *source->nodes, compare_ids);
}

/* Rewrites the elements' nodes as positions in the source, and marks those of the cells. */
static dc_status resolve_ids(dc_source *source, bool *used) {
    for (dc_source_element *e = source->elements; e < source->elements + source->element_count; e++)
        for (int i = 0; i < e->corners; i++) {
            const dc_source_node *node = find_node(source, e->nodes[i]);
            if (!node)
                return dc_fail(DC_ERROR_INPUT,
                               "%s %lld has node %lld, which the file does not list",
                               e->dimension == 3 ? "cell" : "element", (long long)e->id,
                               (long long)e->nodes[i]);
            if (!(fabs(node->x[0]) + fabs(node->x[1]) + fabs(node->x[2]) < 1e50))
                return dc_fail(DC_ERROR_INPUT,
                               "node %lld has a coordinate that is not a number below 1e50",
                               (long long)node->id);
            e->nodes[i] = node - source->nodes;
            if (e->dimension == 3) used[e->nodes[i]] = true;
        }
    return DC_OK;
}

/* Orders by z, then y, then x, which follows the grid lines of hexahedra. Tetrahedra seldom have
 * any, so there z and y count only to about half a cell, and the order runs through thin strips. */
static void sort_by_position(ranked_node *nodes, size_t count, bool simplex) {
    const double coarse = simplex ? exp2(ceil(log2(2 * cbrt((double)count)))) : FINE;
    for (int axis = 0; axis < 3; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t n = 0; n < count; n++) {
            low = fmin(low, nodes[n].node->x[axis]);
            high = fmax(high, nodes[n].node->x[axis]);
        }
        for (size_t n = 0; n < count; n++) {
            const double fraction = high > low ? (nodes[n].node->x[axis] - low) / (high - low) : 0;
            nodes[n].keys[2 + axis] = (int32_t)lround(FINE * fraction);
            if (axis > 0) nodes[n].keys[2 - axis] = (int32_t)lround(coarse * fraction);
        }
    }
    qsort(nodes, count, sizeof *nodes, compare_ranked);
}

static dc_status count_cells(const dc_source *source, const dc_cell_type **type, size_t *count) {
    const dc_source_element *first = NULL;
    for (size_t i = 0; i < source->element_count; i++) {
        const dc_source_element *e = &source->elements[i];
        if (e->dimension < 3) continue;
        if (!first) first = e;
        if (e->corners != first->corners)
            return dc_fail(DC_ERROR_INPUT,
                           "cells %lld and %lld mix hexahedra and tetrahedra: " DC_CELLS_ALLOWED,
                           (long long)first->id, (long long)e->id);
        ++*count;
    }
    if (!first && source->element_count > 0)
        return dc_fail(
            DC_ERROR_INPUT,
            "it is a 2D mesh, with no hexahedra or tetrahedra; Gmsh saves those only after meshing "
            "in 3D, and only in a Physical Volume if there is any physical group");
    if (!first)
        return dc_fail(DC_ERROR_INPUT,
                       "the file has no hexahedra or tetrahedra, which a 3D mesh needs");
    *type = first->corners == 8 ? &dc_hexahedron : &dc_tetrahedron;
    return *count <= DC_INDEX_MAX / DC_MAX_NODES
               ? DC_OK
               : dc_fail(DC_ERROR_LIMIT, "the file has too many cells for 32-bit indices");
}

dc_status dc_source_place_nodes(dc_source *source, dc_part **part) {
    DC_SCOPE(scratch);
    const dc_cell_type *type = NULL;
    size_t cells = 0, count = 0, coincident = 0;
    DC_TRY(count_cells(source, &type, &cells));
    DC_TRY(sort_by_id(source));
    bool *used = DC_NEW(&scratch, bool, source->node_count);
    dc_index *position = DC_NEW(&scratch, dc_index, source->node_count);
    ranked_node *ranked = DC_NEW(&scratch, ranked_node, source->node_count);
    DC_TRY(dc_pool_status(&scratch));
    DC_TRY(resolve_ids(source, used));
    for (size_t n = 0; n < source->node_count; n++) {
        position[n] = -1;
        if (used[n]) ranked[count++].node = &source->nodes[n];
    }
    sort_by_position(ranked, count, type->simplex);

    DC_TRY(dc_part_create(type, (dc_index)count, (dc_index)cells, part));
    dc_part *p = *part;
    for (dc_index n = 0; n < p->node_count; n++) {
        position[ranked[n].node - source->nodes] = n;
        p->node_ids[n] = n + 1;
        memcpy(p->coordinates[n], ranked[n].node->x, sizeof *p->coordinates);
        coincident += n > 0 && compare_positions(&ranked[n - 1], &ranked[n]) == 0;
    }
    for (dc_source_element *e = source->elements; e < source->elements + source->element_count; e++)
        for (int i = 0; i < e->corners; i++) e->nodes[i] = position[e->nodes[i]];
    if (coincident > 0)
        (void)snprintf(p->notice, sizeof p->notice,
                       "%zu nodes lie on others, so the mesh is cut there", coincident);
    return DC_OK;
}
