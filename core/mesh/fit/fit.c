/* Brings the boundary to the first ranks, has it searched, and words what was found. */
#include "mesh/fit/fit.h"

#include "base/comm.h"
#include "mesh/fit/search.h"
#include "mesh/parts.h"
#include "mesh/topology.h"

#include <stdio.h>
#include <stdlib.h>

enum { NAME_SIZE = 64, CELL_TEXT_SIZE = 128 };

/* So that a dc_index counts the corners of all facets. */
enum { MOST_FACETS = DC_INDEX_MAX / DC_FACET_CORNERS };

/* Each rank that searches holds the whole boundary and builds its tree, so more would gain little.
 */
enum { MOST_SEARCHERS = 4 };

/* What usually mends overlapping cells, and cells that touch without sharing their faces. */
static const struct {
    const char *overlap, *joint;
} cures[] = {
    [DC_FROM_CALLER] = {"each point must be in one cell only",
                        "neighbours must share a whole side, with the same node ids"},
    [DC_FROM_GMSH] = {"in Gmsh, BooleanFragments joins bodies along common boundaries",
                      "in Gmsh, BooleanFragments or Coherence gives bodies a common boundary; "
                      "refine by mesh sizes, and not by splitting single cells"},
    [DC_FROM_EXODUS] = {"subtract one body from the other, then imprint and merge them before "
                        "meshing",
                        "imprint and merge the bodies before meshing, and refine without leaving "
                        "hanging nodes"},
    [DC_FROM_DECK] = {"look for an angle over 360, or for a transformation or an offset that "
                      "brings two parts of the mesh to one place",
                      "Pamgen joins neither separate 'mesh' sections nor the parts that a "
                      "transformation brings together; use blocks of one mesh"},
    [DC_FROM_MOVED_NODES] = {"'move' must not send two parts of the mesh to one place",
                             "'move' does not join the parts that it brings together"},
};

static int compare_facets(const void *a, const void *b) {
    const dc_facet *x = a, *y = b;
    if (x->cell_id != y->cell_id) return x->cell_id < y->cell_id ? -1 : 1;
    return x->slot - y->slot;
}

/* Rank 0 gets every facet, in the order of the cells' ids. */
static dc_status gather_facets(const dc_mesh *mesh, dc_pool *pool, dc_delivery *all) {
    DC_SCOPE(scratch);
    const int dimension = mesh->cell->dimension - 1;
    const dc_index sides = mesh->entities[dimension].layout->owned;
    dc_index count = 0;
    for (dc_index side = 0; side < sides; side++) count += mesh->side_tags[side] >= 0;
    if (dc_count(mesh->comm, count) > MOST_FACETS)
        return dc_fail(DC_ERROR_LIMIT, "the boundary has over %d faces", MOST_FACETS);
    dc_facet *mine = DC_NEW(&scratch, dc_facet, count), *next = mine;
    const int *to_first_rank = DC_NEW(&scratch, int, count);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    for (dc_index side = 0; side < sides; side++) {
        if (mesh->side_tags[side] < 0) continue;
        const dc_place home = dc_mesh_home(mesh, dimension, side);
        *next++ = dc_facet_of(mesh, home.cell, home.slot);
    }
    DC_TRY(dc_deliver(mesh->comm, (size_t)count, to_first_rank, mine, sizeof *mine, pool, all));
    if (all->count > 0) qsort(all->items, (size_t)all->count, sizeof *mine, compare_facets);
    return DC_OK;
}

/* Writes "cell 12 (block 'iron')", with the number that the user's file has. */
static void describe_cell(const dc_part *part, const dc_facet *facet, char text[CELL_TEXT_SIZE]) {
    const long long id = dc_whole_cell_id(part->is_split, facet->cell_id);
    (void)snprintf(text, CELL_TEXT_SIZE, "cell %lld", id);
    for (int i = 0; i < part->blocks.count; i++) {
        if (part->blocks.labels[i].tag != facet->cell_tag) continue;
        char name[NAME_SIZE];
        dc_label_describe(&part->blocks.labels[i], name, sizeof name);
        (void)snprintf(text, CELL_TEXT_SIZE, "cell %lld (block %s)", id, name);
        return;
    }
}

/* Writes "(x, y, z)", with 0 for what is only rounding on the scale of the facet. */
static void describe_place(const dc_finding *finding, char text[CELL_TEXT_SIZE]) {
    static const double rounding = 1e-12;
    const dc_bounds around = dc_facet_bounds(finding->facets[0], (double[]){0, 0, 0});
    double size = 0, x[3];
    for (int a = 0; a < 3; a++) size = fmax(size, around.high[a] - around.low[a]);
    for (int a = 0; a < 3; a++)
        x[a] = fabs(finding->place[a]) > rounding * size ? finding->place[a] : 0;
    (void)snprintf(text, CELL_TEXT_SIZE, "(%g, %g, %g)", x[0], x[1], x[2]);
}

static const char *sides_of(const dc_part *part) {
    return part->cell->dimension == 2 ? "edges" : "faces";
}

static dc_status refuse(const dc_part *part, const dc_finding *fault) {
    char place[CELL_TEXT_SIZE], first[CELL_TEXT_SIZE], second[CELL_TEXT_SIZE];
    describe_place(fault, place);
    describe_cell(part, fault->facets[0], first);
    describe_cell(part, fault->facets[1], second);
    if (fault->meeting == DC_OVERLAP)
        return dc_fail(DC_ERROR_INPUT,
                       "%s overlap at %s, where %s reaches into the body that has %s on its "
                       "boundary; %s",
                       part->cell->dimension == 2 ? "surfaces" : "volumes", place, first, second,
                       cures[part->origin].overlap);
    if (fault->meeting == DC_MISMATCH)
        return dc_fail(DC_ERROR_INPUT,
                       "hanging nodes at %s: %s and %s touch, but their %s do not match; %s", place,
                       first, second, sides_of(part), cures[part->origin].joint);
    return dc_fail(DC_ERROR_INPUT,
                   "duplicate nodes at %s: %s and %s touch, but are in bodies that share no node; "
                   "%s. If the cut is meant, put the %s on both of its sides in boundary groups",
                   place, first, second, cures[part->origin].joint, sides_of(part));
}

/* Gives the other ranks of a team the facets that its first has. */
static dc_status share_facets(MPI_Comm team, dc_pool *pool, dc_delivery *all) {
    MPI_Bcast(&all->count, 1, MPI_INT32_T, 0, team);
    if (dc_rank(team) > 0) all->items = DC_NEW(pool, dc_facet, all->count);
    DC_TRY(dc_pool_agree(pool, team));
    MPI_Datatype facet;
    MPI_Type_contiguous(sizeof(dc_facet), MPI_BYTE, &facet);
    MPI_Type_commit(&facet);
    MPI_Bcast(all->items, all->count, facet, 0, team);
    MPI_Type_free(&facet);
    return DC_OK;
}

static dc_status judge(MPI_Comm team, const dc_part *part, dc_delivery all, char *notice) {
    DC_SCOPE(scratch);
    DC_TRY(share_facets(team, &scratch, &all));
    dc_findings findings;
    DC_TRY(dc_search_boundary(team, all.items, all.count, &findings));
    if (findings.fault.facets[0]) return refuse(part, &findings.fault);
    if (findings.slit_facets == 0) return DC_OK;
    char place[CELL_TEXT_SIZE];
    describe_place(&findings.slit, place);
    dc_add_notice(notice,
                  "%d pairs of %s lie on each other, as at %s, and are not joined: they are a "
                  "slit, with boundary data on both sides",
                  findings.slit_facets / 2, sides_of(part), place);
    return DC_OK;
}

dc_status dc_mesh_check_fit(dc_mesh *mesh, const dc_part *part) {
    if ((size_t)part->origin >= sizeof cures / sizeof *cures)
        return dc_fail(DC_ERROR_INPUT, "a part's origin must be a dc_origin");
    if (part->origin == DC_FROM_BUILT_IN) return DC_OK;
    DC_SCOPE(scratch);
    dc_delivery all;
    DC_TRY(gather_facets(mesh, &scratch, &all));
    const int rank = dc_rank(mesh->comm);
    MPI_Comm team;
    MPI_Comm_split(mesh->comm, rank < MOST_SEARCHERS ? 0 : MPI_UNDEFINED, rank, &team);
    const dc_status status = rank < MOST_SEARCHERS ? judge(team, part, all, mesh->notice) : DC_OK;
    if (rank < MOST_SEARCHERS) MPI_Comm_free(&team);
    DC_TRY(dc_agree(mesh->comm, status));
    MPI_Bcast(mesh->notice, sizeof mesh->notice, MPI_CHAR, 0, mesh->comm);
    return DC_OK;
}
