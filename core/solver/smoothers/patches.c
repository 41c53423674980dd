/* Patches of unknowns around the mesh's entities (Arnold, Falk and Winther, 2000). */
#include "lsfem/operator.h"
#include "mesh/topology.h"

#include <divcurl/level.h>

typedef struct {
    const dc_numbering *numbering;
    const bool *fixed;
    int dimension; /* of the patches' entities */
    const dc_layout *rows;
    dc_index first_row[4]; /* by dimension: this rank's patches for entities of it start here */
    dc_entry *entries;
    size_t count;
} listing;

static void add(listing *l, dc_gid patch, dc_index unknown) {
    l->entries[l->count++] = (dc_entry){patch, dc_layout_global(l->numbering->layout, unknown), 1};
}

/* The row of the patch of an entity that any rank may own. */
static dc_gid row_of_entity(const listing *l, dc_index entity) {
    const dc_layout *entities = l->numbering->mesh->entities[l->dimension].layout;
    const dc_gid id = dc_layout_global(entities, entity);
    const int owner = dc_layout_owner(entities, id);
    return l->rows->starts[owner] + id - entities->starts[owner];
}

/* Puts an unknown in the patch of each entity that its own contains, or else in its own's. */
static void add_to_stars(listing *l, dc_index unknown) {
    const dc_mesh *mesh = l->numbering->mesh;
    const dc_address at = dc_numbering_address(l->numbering, unknown);
    if (at.dimension < l->dimension) {
        add(l, l->rows->first + l->first_row[at.dimension] + at.entity, unknown);
        return;
    }
    const dc_place home = dc_mesh_home(mesh, at.dimension, at.entity);
    const unsigned corners = dc_entity_corners(mesh->cell, at.dimension, home.slot);
    for (int slot = 0; slot < mesh->cell->count[l->dimension]; slot++)
        if ((dc_entity_corners(mesh->cell, l->dimension, slot) & ~corners) == 0)
            add(l, row_of_entity(l, dc_mesh_cell(mesh, l->dimension, home.cell)[slot]), unknown);
}

static void add_cell(listing *l, dc_index cell) {
    const dc_index *unknowns = dc_numbering_cell(l->numbering, cell);
    for (int i = 0; i < l->numbering->per_cell; i++)
        if (!l->fixed[unknowns[i]]) add(l, row_of_entity(l, cell), unknowns[i]);
}

static dc_status patches_of_form(dc_pool *keep, const dc_operator *op, int form, int dimension,
                                 dc_matrix **patches) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = op->mesh;
    const dc_numbering *numbering = &op->forms->spaces[form]->numbering;
    const bool of_cells = dimension == mesh->cell->dimension;
    listing l = {numbering, op->forms->fixed[form], .dimension = dimension};
    dc_index rows = mesh->entities[dimension].layout->owned;
    for (int lower = form; lower < dimension && !of_cells; lower++) {
        l.first_row[lower] = rows;
        rows += mesh->entities[lower].layout->owned;
    }
    DC_TRY(dc_layout_covering(mesh->comm, rows, NULL, 0, keep, &l.rows));
    l.entries = DC_NEW(&scratch, dc_entry,
                       of_cells ? (size_t)mesh->owned_cells * (size_t)numbering->per_cell
                                : (size_t)numbering->layout->owned * DC_MAX_ENTITIES);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    if (of_cells) {
        for (dc_index cell = 0; cell < mesh->owned_cells; cell++) add_cell(&l, cell);
    } else {
        for (dc_index i = 0; i < numbering->layout->owned; i++)
            if (!l.fixed[i]) add_to_stars(&l, i);
    }
    return dc_matrix_from_entries(l.rows, numbering->layout, l.count, l.entries, patches);
}

static dc_index node_row(void *context, dc_index node, dc_index *columns, double *values) {
    const dc_level *level = context;
    for (int c = 0; c < level->equations; c++) {
        columns[c] = node * level->equations + c;
        values[c] = 1;
    }
    return level->equations;
}

dc_status dc_level_patches(const dc_level *level, int dimension, dc_matrix **patches) {
    if (dimension < 0 || dimension > 3)
        return dc_fail(DC_ERROR_INPUT, "a patch's dimension is 0 to 3, not %d", dimension);
    DC_SCOPE(keep);
    if (level->form == DC_NO_FORM) {
        const dc_layout *nodes = NULL;
        DC_TRY(dc_layout_covering(level->layout->comm, level->layout->owned / level->equations,
                                  NULL, 0, &keep, &nodes));
        DC_TRY(dc_matrix_create(nodes, level->layout, level->equations, node_row, (void *)level,
                                patches));
    } else {
        DC_TRY(patches_of_form(&keep, level->op, level->form, dimension, patches));
    }
    dc_pool_merge(&(*patches)->pool, &keep);
    return DC_OK;
}
