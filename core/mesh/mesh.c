/* From each rank's part to a distributed mesh. */
#include "linalg/layout.h"
#include "mesh/build.h"
#include "mesh/fit/fit.h"
#include "mesh/parts.h"
#include "mesh/sheets.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* So that `cell * count + slot` is a dc_index, with room for the ghost cells. */
enum { MOST_CELLS = 100000000 };

static dc_status check_part(const dc_part *part) {
    if (part->cell_count > MOST_CELLS)
        return dc_fail(DC_ERROR_LIMIT, "a rank can hold %d cells, not %d; use more ranks",
                       MOST_CELLS, part->cell_count);
    for (dc_index n = 0; n < part->node_count; n++)
        if (part->node_ids[n] < 0 || part->node_ids[n] > INT64_MAX / 2)
            return dc_fail(DC_ERROR_INPUT, "node id %lld is not from 0 to 2^62",
                           (long long)part->node_ids[n]);
    const int corners = part->cell->count[0];
    for (dc_index cell = 0; cell < part->cell_count; cell++) {
        const dc_index *nodes = part->cell_nodes + (ptrdiff_t)cell * corners;
        bool valid = true;
        for (int i = 0; i < corners; i++) {
            valid &= nodes[i] >= 0 && nodes[i] < part->node_count;
            for (int j = 0; j < i; j++) valid &= nodes[i] != nodes[j];
        }
        if (!valid)
            return dc_fail(DC_ERROR_INPUT, "cell %lld repeats a node or names one that is missing",
                           dc_whole_cell_id(part->is_split, part->cell_ids[cell]));
    }
    return DC_OK;
}

static dc_index *order_cells(dc_pool *pool, const dc_part *part, dc_gid stride) {
    const dc_lines lines = dc_find_lines(pool, part, stride);
    dc_index *anchors = DC_NEW(pool, dc_index, part->cell_count);
    uint64_t *signatures = DC_NEW(pool, uint64_t, part->cell_count);
    if (pool->failed) return NULL;
    for (dc_index cell = 0; cell < part->cell_count; cell++) {
        signatures[cell] = dc_cell_signature(part, cell, &anchors[cell]);
        anchors[cell] = lines.position[anchors[cell]];
    }
    return dc_order_along_lines(pool, &lines, part->cell_count, anchors, signatures);
}

static dc_status extend(dc_mesh *mesh, const dc_part *part, dc_pool *keep, dc_pool *scratch,
                        dc_part **extended, dc_lines *lines) {
    DC_SCOPE(ordering);
    const dc_gid stride = dc_choose_stride(&ordering, part);
    const dc_index *order = order_cells(&ordering, part, stride);
    DC_TRY(dc_pool_agree(&ordering, mesh->comm));
    dc_entities *cells = &mesh->entities[part->cell->dimension];
    DC_TRY(dc_add_ghost_cells(mesh->comm, part, order, scratch, extended, &cells->layout));
    DC_ADOPT(keep, cells->layout);

    dc_part *all = *extended;
    const size_t count = (size_t)all->cell_count;
    mesh->owned_cells = part->cell_count;
    mesh->cells = all->cell_count;
    mesh->cell_ids = dc_pool_copy(keep, all->cell_ids, count, sizeof(dc_gid));
    mesh->cell_tags = dc_pool_copy(keep, all->cell_tags, count, sizeof(int32_t));
    cells->of_cell = cells->home = DC_NEW(keep, dc_index, count);
    cells->flipped = DC_NEW(keep, uint16_t, count);
    *lines = dc_find_lines(scratch, all, stride);
    DC_TRY(dc_pools_agree(scratch, keep, mesh->comm));
    for (dc_index cell = 0; cell < mesh->cells; cell++) cells->home[cell] = cell;
    for (size_t at = 0; at < count * (size_t)part->cell->count[0]; at++)
        all->cell_nodes[at] = lines->node[lines->position[all->cell_nodes[at]]];
    return DC_OK;
}

static dc_status copy_nodes(dc_mesh *mesh, const dc_part *extended, dc_pool *keep) {
    const dc_entities *nodes = &mesh->entities[0];
    mesh->node_ids = DC_NEW(keep, dc_gid, nodes->layout->local);
    mesh->coordinates = dc_pool_allocate(keep, (size_t)nodes->layout->local, sizeof(double[3]));
    DC_TRY(dc_pool_agree(keep, mesh->comm));
    for (dc_index n = 0; n < nodes->layout->local; n++) {
        const dc_index source = extended->cell_nodes[nodes->home[n]];
        mesh->node_ids[n] = extended->node_ids[source];
        memcpy(mesh->coordinates[n], extended->coordinates[source], sizeof(double[3]));
    }
    return DC_OK;
}

/* For a side that two cells have in the same orientation. */
static dc_status refuse_side(const dc_mesh *mesh, dc_index side) {
    enum { NAMED = 3 };
    const int dimension = mesh->cell->dimension - 1;
    long long ids[NAMED] = {0};
    int count = 0;
    for (dc_index cell = 0; cell < mesh->cells && count < NAMED; cell++)
        for (int slot = 0; slot < mesh->cell->count[dimension] && count < NAMED; slot++)
            if (dc_mesh_cell(mesh, dimension, cell)[slot] == side)
                ids[count++] = dc_whole_cell_id(mesh->is_split, mesh->cell_ids[cell]);
    if (count == NAMED)
        return dc_fail(DC_ERROR_INPUT, "cells %lld, %lld and %lld share %s, which is non-manifold",
                       ids[0], ids[1], ids[2], dimension == 1 ? "an edge" : "a face");
    return dc_fail(DC_ERROR_INPUT,
                   "cells %lld and %lld are tangled: one is inverted, so both lie on the same side "
                   "of their %s, which is non-manifold",
                   ids[0], ids[1], dimension == 1 ? "edge" : "face");
}

/* Sets a bit in uses[side] for each orientation in which a cell has the side. Two cells at most may
 * have it, and they must see it from opposite sides. */
static dc_status count_uses(const dc_mesh *mesh, uint8_t *uses) {
    const int dimension = mesh->cell->dimension - 1, slots = mesh->cell->count[dimension];
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        const dc_index *sides = dc_mesh_cell(mesh, dimension, cell);
        const unsigned flipped = mesh->entities[dimension].flipped[cell];
        for (int slot = 0; slot < slots; slot++) {
            const uint8_t bit = (uint8_t)(1 + (flipped >> slot & 1));
            if (uses[sides[slot]] & bit) return refuse_side(mesh, sides[slot]);
            uses[sides[slot]] |= bit;
        }
    }
    return DC_OK;
}

static dc_status tag_sides(dc_mesh *mesh, const dc_part *extended, dc_pool *keep) {
    DC_SCOPE(scratch);
    const dc_entities *sides = &mesh->entities[mesh->cell->dimension - 1];
    uint8_t *uses = DC_NEW(&scratch, uint8_t, sides->layout->local);
    double *tags = DC_NEW(&scratch, double, sides->layout->local);
    mesh->side_tags = DC_NEW(keep, int32_t, sides->layout->local);
    DC_TRY(dc_pools_agree(&scratch, keep, mesh->comm));
    DC_TRY(dc_agree(mesh->comm, count_uses(mesh, uses)));
    for (dc_index side = 0; side < sides->layout->owned; side++)
        tags[side] = uses[side] == 3 ? -1 : extended->side_tags[sides->home[side]];
    dc_halo_update(sides->layout, tags);
    for (dc_index side = 0; side < sides->layout->local; side++)
        mesh->side_tags[side] = (int32_t)tags[side];
    return DC_OK;
}

/* Whether two cells differ by no more than a shift and the rounding of their coordinates, given
 * that rounding is small against the cells. */
static bool are_translates(const dc_mesh *mesh, dc_index a, dc_index b, double rounding) {
    const dc_index *p = dc_mesh_cell(mesh, 0, a), *q = dc_mesh_cell(mesh, 0, b);
    double(*x)[3] = mesh->coordinates;
    bool same = true;
    for (int i = 1; i < mesh->cell->count[0] && same; i++) {
        double difference = 0, length = 0;
        for (int c = 0; c < 3; c++) {
            const double offset = x[p[i]][c] - x[p[0]][c];
            difference += fabs(x[q[i]][c] - x[q[0]][c] - offset);
            length += fabs(offset);
        }
        same &= difference <= rounding && difference <= 1e-11 * length;
    }
    return same;
}

static dc_status find_shapes(dc_mesh *mesh, dc_pool *keep) {
    mesh->shapes = DC_NEW(keep, dc_index, mesh->cells);
    DC_TRY(dc_pool_agree(keep, mesh->comm));
    double extent = 0;
    for (dc_index n = 0; n < mesh->entities[0].layout->local; n++)
        for (int c = 0; c < 3; c++)
            if (fabs(mesh->coordinates[n][c]) > extent) extent = fabs(mesh->coordinates[n][c]);
    for (dc_index cell = 1; cell < mesh->cells; cell++) {
        const dc_index first = mesh->shapes[cell - 1];
        mesh->shapes[cell] =
            are_translates(mesh, first, cell, 32 * DBL_EPSILON * extent) ? first : cell;
    }
    return DC_OK;
}

static dc_labels copy_labels(dc_pool *pool, dc_labels from) {
    return (dc_labels){from.count,
                       dc_pool_copy(pool, from.labels, (size_t)from.count, sizeof(dc_label))};
}

dc_status dc_mesh_create(MPI_Comm comm, const dc_part *part, dc_mesh **mesh) {
    DC_TRY(dc_agree(comm, check_part(part)));
    DC_SCOPE(keep);
    DC_SCOPE(scratch);
    dc_mesh *m = DC_NEW(&keep, dc_mesh, 1);
    DC_TRY(dc_pool_agree(&keep, comm));
    *m = (dc_mesh){.comm = comm,
                   .cell = part->cell,
                   .blocks = copy_labels(&keep, part->blocks),
                   .boundaries = copy_labels(&keep, part->boundaries),
                   .is_split = part->is_split};
    memcpy(m->notice, part->notice, sizeof m->notice);

    dc_part *extended = NULL;
    dc_lines lines;
    DC_TRY(extend(m, part, &keep, &scratch, &extended, &lines));
    for (int dimension = 0; dimension < part->cell->dimension; dimension++)
        DC_TRY(dc_number_entities(m, extended, &lines, dimension, &keep));
    DC_TRY(copy_nodes(m, extended, &keep));
    DC_TRY(tag_sides(m, extended, &keep));
    if (part->has_sheets) DC_TRY(dc_find_sheets(m, extended->side_tags, &keep));
    dc_pool_release(&scratch);
    DC_TRY(dc_mesh_check_fit(m, part));
    DC_TRY(find_shapes(m, &keep));
    m->pool = dc_pool_take(&keep);
    *mesh = m;
    return DC_OK;
}

void dc_mesh_destroy(dc_mesh *mesh) {
    if (mesh) dc_pool_release(&mesh->pool);
}
