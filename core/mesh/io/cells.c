/* Puts a file's cells, and the nodes of each, in an order that depends on their position alone. */
#include "mesh/io/source.h"

#include "base/sort.h"
#include "mesh/quality.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    dc_index nodes[DC_MAX_NODES];
    const dc_source_element *element;
} ranked_cell;

static int compare_cells(const void *a, const void *b) {
    const ranked_cell *x = a, *y = b;
    const int order = dc_compare_nodes(x->nodes, y->nodes, DC_MAX_NODES);
    return order ? order : DC_COMPARE(x->element->group, y->element->group);
}

static void swap(dc_index *a, dc_index *b) {
    const dc_index kept = *a;
    *a = *b;
    *b = kept;
}

static void sort(dc_index *values, int count) {
    for (int i = 1; i < count; i++)
        for (int j = i; j > 0 && values[j] < values[j - 1]; j--) swap(&values[j], &values[j - 1]);
}

/* Starts at the least node, and takes its neighbours as the axes in ascending order. */
static void order_hexahedron(dc_index nodes[8]) {
    static const int bits[8] = {0, 1, 3, 2, 4, 5, 7, 6}; /* from corner to xyz bits, and back */
    dc_index at[8];
    int origin = 0, axes[3] = {1, 2, 4};
    for (int i = 0; i < 8; i++) at[bits[i]] = nodes[i];
    for (int i = 1; i < 8; i++) origin = at[i] < at[origin] ? i : origin;
    for (int i = 1; i < 3; i++)
        for (int j = i; j > 0 && at[origin ^ axes[j]] < at[origin ^ axes[j - 1]]; j--)
            swap(&axes[j], &axes[j - 1]);
    for (int i = 0; i < 8; i++) {
        int corner = origin;
        for (int a = 0; a < 3; a++) corner ^= bits[i] >> a & 1 ? axes[a] : 0;
        nodes[i] = at[corner];
    }
}

/* A mirrored cell is turned the right way out. If it is in fact folded over its neighbours, the
 * check of the sides finds that. */
static void order_nodes(const dc_part *part, dc_index *nodes) {
    part->cell->simplex ? sort(nodes, 4) : order_hexahedron(nodes);
    if (dc_cell_quality(part->cell, (const double(*)[3])part->coordinates, nodes).most > 0) return;
    if (part->cell->simplex) {
        swap(&nodes[2], &nodes[3]);
    } else {
        swap(&nodes[3], &nodes[4]);
        swap(&nodes[2], &nodes[5]);
    }
}

/* A file's ids serve only if they are distinct, and leave room for splitting the cells. */
static dc_status mend_ids(dc_part *part) {
    DC_SCOPE(scratch);
    const size_t count = (size_t)part->cell_count;
    dc_gid *ids = dc_pool_copy(&scratch, part->cell_ids, count, sizeof *ids);
    DC_TRY(dc_pool_status(&scratch));
    if (dc_sort_distinct(ids, count) == count && ids[0] >= 0 && ids[count - 1] < INT64_MAX / 8)
        return DC_OK;
    for (size_t c = 0; c < count; c++) part->cell_ids[c] = (dc_gid)c + 1;
    return DC_OK;
}

dc_status dc_source_place_cells(const dc_source *source, dc_part *part, size_t *position) {
    DC_SCOPE(scratch);
    const size_t corners = (size_t)part->cell->count[0];
    ranked_cell *cells = DC_NEW(&scratch, ranked_cell, part->cell_count), *end = cells;
    DC_TRY(dc_pool_status(&scratch));
    for (const dc_source_element *e = source->elements;
         e < source->elements + source->element_count; e++) {
        if (e->dimension < 3) continue;
        end->element = e;
        for (size_t i = 0; i < corners; i++) end->nodes[i] = (dc_index)e->nodes[i];
        order_nodes(part, end++->nodes);
    }
    qsort(cells, (size_t)part->cell_count, sizeof *cells, compare_cells);

    size_t count = 0;
    for (const ranked_cell *cell = cells; cell < end; cell++) {
        if (cell == cells || dc_compare_nodes(cell[-1].nodes, cell->nodes, DC_MAX_NODES) != 0) {
            memcpy(part->cell_nodes + corners * count, cell->nodes, corners * sizeof *cell->nodes);
            part->cell_ids[count++] = cell->element->id;
        } else if (cell[-1].element->group == cell->element->group) {
            return dc_fail(
                DC_ERROR_INPUT,
                "cells %lld and %lld have the same nodes, so their faces are non-manifold",
                (long long)cell[-1].element->id, (long long)cell->element->id);
        }
        position[cell->element - source->elements] = count - 1;
    }
    part->cell_count = (dc_index)count;
    DC_TRY(dc_part_check_cells(part, false));
    return mend_ids(part);
}
