/* Questions about a mesh's entities: their nodes, their boundaries, and the domain's boundary. */
#include "mesh/topology.h"

#include "base/comm.h"
#include "base/random.h"
#include "linalg/layout.h"
#include "mesh/sheets.h"

int dc_mesh_entity_nodes(const dc_mesh *mesh, int dimension, dc_index entity, dc_index nodes[]) {
    const dc_place home = dc_mesh_home(mesh, dimension, entity);
    const int corners = dc_cell_corners(mesh->cell, dimension);
    const int *local = dc_cell_entity(mesh->cell, dimension, home.slot);
    const int flipped = mesh->entities[dimension].flipped[home.cell] >> home.slot & 1;
    const dc_index *of_cell = dc_mesh_cell(mesh, 0, home.cell);
    const int first = flipped * (corners - 1), step = 1 - 2 * flipped; /* with no branch to guess */
    for (int i = 0; i < corners; i++) nodes[i] = of_cell[local[first + i * step]];
    return corners;
}

uint64_t dc_mesh_entity_key(const dc_mesh *mesh, int dimension, dc_index entity) {
    dc_index nodes[DC_MAX_NODES];
    const int corners = dc_mesh_entity_nodes(mesh, dimension, entity, nodes);
    uint64_t key = 0;
    for (int i = 0; i < corners; i++) key += dc_mix((uint64_t)mesh->node_ids[nodes[i]]);
    return key;
}

bool dc_tags_contain(const dc_tags *set, int32_t tag) {
    for (int i = 0; i < set->count; i++)
        if (set->tags[i] == tag) return !set->complement;
    return set->complement;
}

bool dc_mesh_side_is_in(const dc_mesh *mesh, dc_index side, const dc_tags *set) {
    return mesh->side_tags[side] >= 0 && (!set || dc_tags_contain(set, mesh->side_tags[side]));
}

dc_gid dc_mesh_count_sides(const dc_mesh *mesh, const dc_tags *sides) {
    dc_gid count = 0;
    for (dc_index side = 0; side < mesh->entities[mesh->cell->dimension - 1].layout->owned; side++)
        count += dc_mesh_side_is_in(mesh, side, sides);
    return dc_count(mesh->comm, count);
}

dc_status dc_mesh_mark_boundary(const dc_mesh *mesh, int dimension, const dc_tags *sides,
                                bool *marks) {
    DC_SCOPE(scratch);
    const dc_layout *layout = mesh->entities[dimension].layout;
    double *on_boundary = DC_NEW(&scratch, double, layout->local);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    const int side_dimension = mesh->cell->dimension - 1;
    for (dc_index side = 0; side < mesh->entities[side_dimension].layout->local; side++) {
        if (!dc_mesh_side_is_in(mesh, side, sides) && !dc_mesh_sheet_is_in(mesh, side, sides))
            continue;
        const dc_place home = dc_mesh_home(mesh, side_dimension, side);
        const unsigned outside = ~dc_entity_corners(mesh->cell, side_dimension, home.slot);
        for (int slot = 0; slot < mesh->cell->count[dimension]; slot++)
            if (!(dc_entity_corners(mesh->cell, dimension, slot) & outside))
                on_boundary[dc_mesh_cell(mesh, dimension, home.cell)[slot]] = 1;
    }
    dc_halo_update(layout, on_boundary);
    for (dc_index e = 0; e < layout->local; e++) marks[e] = on_boundary[e] != 0;
    return DC_OK;
}

dc_incidence dc_incidence_of(const dc_mesh *mesh, int dimension) {
    dc_incidence d = {.mesh = mesh, .dimension = dimension};
    for (int upper = 0; upper < mesh->cell->count[dimension + 1]; upper++) {
        d.length = 0;
        for (int lower = 0; lower < mesh->cell->count[dimension]; lower++) {
            const int sign = dc_cell_incidence(mesh->cell, dimension, upper, lower);
            if (sign == 0) continue;
            d.slots[upper][d.length] = lower;
            d.signs[upper][d.length++] = sign;
            d.opposed[upper] |= (unsigned)(sign < 0) << lower;
        }
    }
    return d;
}

dc_index dc_incidence_row(void *incidence, dc_index row, dc_index *columns, double *values) {
    const dc_incidence *d = incidence;
    const dc_boundary boundary = dc_boundary_of(d, row);
    for (int i = 0; i < d->length; i++) {
        columns[i] = dc_boundary_entity(&boundary, i);
        values[i] = dc_boundary_sign(&boundary, i);
    }
    return d->length;
}

dc_status dc_mesh_incidence(const dc_mesh *mesh, int dimension, dc_matrix **incidence) {
    if (dimension < 0 || dimension >= mesh->cell->dimension)
        return dc_fail(DC_ERROR_INPUT, "this mesh has no incidence matrix D%d", dimension);
    dc_incidence d = dc_incidence_of(mesh, dimension);
    return dc_matrix_create(mesh->entities[dimension + 1].layout, mesh->entities[dimension].layout,
                            d.length, dc_incidence_row, &d, incidence);
}
