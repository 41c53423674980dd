/* Let Γ be the chosen sides. The dimensions are found as follows.
 *   0: the components that do not touch Γ;
 *   1: the edge values without curl that vanish on Γ and on a spanning forest that grows from Γ;
 *   3: the components, joined through faces, whose whole boundary is in Γ;
 *   2: from these, by the Euler characteristic of what lies outside Γ. */
#include <divcurl/inspect.h>

#include "base/comm.h"
#include "mesh/peeling.h"
#include "mesh/sheets.h"
#include "mesh/topology.h"

static const dc_layout *layout_of(const dc_mesh *mesh, int dimension) {
    return mesh->entities[dimension].layout;
}

static void add_term(dc_equation *equation, dc_index unknown, double sign) {
    equation->unknowns[equation->size] = unknown;
    equation->signs[equation->size++] = (int8_t)sign;
}

/* The signed boundary of an edge or face. */
static dc_equation equation_of(dc_incidence *incidence, dc_index entity) {
    double signs[DC_MOST_TERMS];
    dc_equation boundary = {.size = 0};
    boundary.size = dc_incidence_row(incidence, entity, boundary.unknowns, signs);
    for (int i = 0; i < boundary.size; i++) boundary.signs[i] = (int8_t)signs[i];
    return boundary;
}

/* The equations that the form of degree `dimension`, zero where `zero` says, has no derivative. */
static dc_status closed_forms(const dc_mesh *mesh, int dimension, const bool *zero, dc_pool *pool,
                              dc_equations *system) {
    const dc_index count = layout_of(mesh, dimension + 1)->local;
    dc_equation *equations = DC_NEW(pool, dc_equation, count);
    bool *used = DC_NEW(pool, bool, count);
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    dc_incidence incidence = dc_incidence_of(mesh, dimension);
    for (dc_index e = 0; e < count; e++) equations[e] = equation_of(&incidence, e);
    *system = (dc_equations){layout_of(mesh, dimension), zero, count, equations, used};
    return DC_OK;
}

/* Counts the components that have no marked node, and marks the edges of a spanning forest. */
static dc_status span(const dc_mesh *mesh, const bool *nodes, bool *edges, int *components) {
    DC_SCOPE(scratch);
    dc_equations system;
    dc_vector *forest = NULL;
    DC_TRY(closed_forms(mesh, 0, nodes, &scratch, &system));
    DC_TRY(dc_count_choices(&system, components));
    DC_TRY(dc_vector_create(layout_of(mesh, 1), &forest));
    for (dc_index e = 0; e < system.count; e++) forest->values[e] = system.used[e];
    dc_vector_collect_ghosts(forest);
    dc_vector_update_ghosts(forest);
    for (dc_index e = 0; e < system.count; e++) edges[e] = edges[e] || forest->values[e] > 0;
    dc_vector_destroy(forest);
    return DC_OK;
}

static dc_status count_circulations(const dc_mesh *mesh, const bool *edges, int *count) {
    DC_SCOPE(scratch);
    dc_equations system;
    DC_TRY(closed_forms(mesh, 1, edges, &scratch, &system));
    return dc_count_solutions(&system, layout_of(mesh, 2), count);
}

/* Each face outside Γ says that its cells are equal, or that its one cell is zero. */
static dc_status count_enclosed(const dc_mesh *mesh, const bool *faces, int *count) {
    DC_SCOPE(scratch);
    dc_equation *equations = DC_NEW(&scratch, dc_equation, layout_of(mesh, 2)->local);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        for (int i = 0; i < mesh->cell->count[2]; i++) {
            const dc_index face = dc_mesh_cell(mesh, 2, cell)[i];
            if (!faces[face]) add_term(&equations[face], cell, dc_mesh_sign(mesh, 2, cell, i));
        }
    const dc_equations system = {layout_of(mesh, 3), NULL, layout_of(mesh, 2)->local, equations,
                                 NULL};
    return dc_count_choices(&system, count);
}

/* The pieces of the boundary, where faces join across the edges that just two of them share. */
static dc_status count_surfaces(const dc_mesh *mesh, int *count) {
    DC_SCOPE(scratch);
    const dc_index faces = layout_of(mesh, 2)->local;
    size_t outer = 0;
    for (dc_index f = 0; f < faces; f++) outer += mesh->side_tags[f] >= 0;
    bool *inner = DC_NEW(&scratch, bool, faces);
    dc_index *of_edge = DC_NEW(&scratch, dc_index, layout_of(mesh, 1)->local), used = 1;
    dc_equation *equations = DC_NEW(&scratch, dc_equation, DC_MOST_TERMS * outer + 1);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    dc_incidence incidence = dc_incidence_of(mesh, 1);
    for (dc_index f = 0; f < faces; f++) {
        if ((inner[f] = mesh->side_tags[f] < 0)) continue;
        const dc_equation rim = equation_of(&incidence, f);
        for (int i = 0; i < rim.size; i++) {
            if (!of_edge[rim.unknowns[i]]) of_edge[rim.unknowns[i]] = used++;
            dc_equation *equation = &equations[of_edge[rim.unknowns[i]]];
            if (equation->size < 3) add_term(equation, f, equation->size ? -1 : 1);
        }
    }
    for (dc_index e = 0; e < used; e++)
        if (equations[e].size != 2) equations[e].size = 0;
    return dc_count_choices(&(dc_equations){layout_of(mesh, 2), inner, used, equations, NULL},
                            count);
}

static dc_status count_by_peeling(const dc_mesh *mesh, const dc_tags *sides, dc_gid euler,
                                  int h[4]) {
    DC_SCOPE(scratch);
    bool *marks[3];
    for (int d = 0; d < 3; d++) marks[d] = DC_NEW(&scratch, bool, layout_of(mesh, d)->local);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    dc_gid on_sides = 0;
    for (int d = 0; d < 3; d++) {
        DC_TRY(dc_mesh_mark_boundary(mesh, d, sides, marks[d]));
        for (dc_index i = 0; i < layout_of(mesh, d)->owned; i++)
            on_sides += d == 1 ? -marks[d][i] : marks[d][i];
    }
    DC_TRY(span(mesh, marks[0], marks[1], &h[0]));
    DC_TRY(count_circulations(mesh, marks[1], &h[1]));
    DC_TRY(count_enclosed(mesh, marks[2], &h[3]));
    h[2] = (int)(euler - dc_count(mesh->comm, on_sides) - h[0] + h[1] + h[3]);
    return DC_OK;
}

dc_status dc_mesh_cohomology(const dc_mesh *mesh, const dc_tags *sides, int dimensions[4]) {
    if (mesh->cell->dimension != 3) return dc_fail(DC_ERROR_INPUT, "homology needs a 3D mesh");
    dc_gid euler = 0, counts[2] = {0, 0}; /* the boundary sides outside and inside Γ */
    for (int d = 0; d < 4; d++) euler += (d % 2 ? -1 : 1) * layout_of(mesh, d)->global;
    for (dc_index f = 0; f < layout_of(mesh, 2)->owned; f++)
        if (mesh->side_tags[f] >= 0) counts[dc_mesh_side_is_in(mesh, f, sides)]++;
    MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPI_INT64_T, MPI_SUM, mesh->comm);

    /* A body in space with one surface has one component and no cavity, so its tunnels follow from
     * the Euler characteristic. Relative to the whole boundary, the order is reversed. */
    int surfaces = 0;
    const bool all_or_none = counts[0] == 0 || counts[1] == 0;
    if (all_or_none && dc_mesh_count_sheet_sides(mesh, sides) == 0)
        DC_TRY(count_surfaces(mesh, &surfaces));
    if (surfaces != 1) return count_by_peeling(mesh, sides, euler, dimensions);
    const int betti[4] = {1, (int)(1 - euler), 0, 0};
    for (int d = 0; d < 4; d++) dimensions[d] = betti[counts[0] ? d : 3 - d];
    return DC_OK;
}

dc_status dc_mesh_betti(const dc_mesh *mesh, int betti[4]) {
    return dc_mesh_cohomology(mesh, &(dc_tags){.count = 0}, betti);
}
