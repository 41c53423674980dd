/* Matches each cell's functions with the mesh's, and evaluates a space's functions. */
#include "space/space.h"

#include "element/orientation.h"

#include <string.h>

dc_space dc_whitney_space(const dc_mesh *mesh, int degree) {
    return (dc_space){mesh, dc_whitney_basis(mesh->cell, degree),
                      .numbering = dc_numbering_of_entities(mesh, degree)};
}

/* `orientations` is NULL for a basis that turns, whose Whitney forms alone may be flipped. */
static void number_entity(dc_space *s, const dc_orientations *orientations, const dc_gid ids[],
                          dc_index cell, int dimension, int slot) {
    const bool shared = dimension > 0 && dimension < s->mesh->cell->dimension;
    const dc_match *matches =
        shared && orientations ? dc_matches_of(orientations, dimension, slot, ids) : NULL;
    const dc_index entity = dc_mesh_cell(s->mesh, dimension, cell)[slot];
    for (int i = 0; i < s->basis.per_entity[dimension]; i++) {
        const bool whitney = dimension == s->basis.degree && i == 0;
        const dc_match match =
            matches ? matches[i]
                    : (dc_match){i, whitney && dc_mesh_sign(s->mesh, dimension, cell, slot) < 0};
        dc_numbering_set(
            &s->numbering, cell, dc_basis_function(&s->basis, dimension, slot, i),
            dc_numbering_index(&s->numbering, (dc_address){dimension, entity, match.position}),
            match.flipped);
    }
}

static dc_status number_cells(dc_pool *pool, dc_space *s) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = s->mesh;
    dc_orientations orientations;
    uint8_t *turns = s->basis.turns ? DC_NEW(pool, uint8_t, mesh->cells) : NULL;
    DC_TRY(turns ? DC_OK : dc_orientations_in(&scratch, &s->basis, &orientations));
    DC_TRY(dc_pool_status(pool));
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        dc_gid ids[DC_MAX_NODES] = {0};
        for (int i = 0; i < mesh->cell->count[0]; i++)
            ids[i] = mesh->node_ids[dc_mesh_cell(mesh, 0, cell)[i]];
        if (turns) turns[cell] = (uint8_t)dc_turn_of(ids);
        for (int dimension = 0; dimension <= mesh->cell->dimension; dimension++)
            for (int slot = 0; slot < mesh->cell->count[dimension]; slot++)
                number_entity(s, turns ? NULL : &orientations, ids, cell, dimension, slot);
    }
    s->turns = turns;
    return DC_OK;
}

dc_status dc_space_create(const dc_mesh *mesh, dc_element element, dc_space **space) {
    DC_SCOPE(keep);
    dc_space *s = DC_NEW(&keep, dc_space, 1);
    DC_TRY(dc_pool_agree(&keep, mesh->comm));
    s->mesh = mesh;
    DC_TRY(dc_agree(mesh->comm, dc_basis_in(&keep, mesh->cell, element, &s->basis)));
    if (dc_basis_is_lowest(&s->basis)) {
        s->numbering = dc_numbering_of_entities(mesh, s->basis.degree);
    } else {
        const dc_ordering ordering = dc_element_is_nodal(element) ? DC_BY_ENTITY : DC_BY_POSITION;
        DC_TRY(dc_numbering_in(&keep, mesh, s->basis.per_entity, ordering, &s->numbering));
        DC_TRY(dc_agree(mesh->comm, number_cells(&keep, s)));
    }
    s->pool = dc_pool_take(&keep);
    *space = s;
    return DC_OK;
}

dc_status dc_space_in(dc_pool *pool, const dc_mesh *mesh, dc_element element,
                      const dc_space **space) {
    dc_space *created = NULL;
    DC_TRY(dc_space_create(mesh, element, &created));
    DC_ADOPT(pool, created);
    *space = created;
    return DC_OK;
}

void dc_space_destroy(dc_space *space) {
    if (space) dc_pool_release(&space->pool);
}

const dc_mesh *dc_space_mesh(const dc_space *space) {
    return space->mesh;
}

dc_element dc_space_element(const dc_space *space) {
    return space->basis.element;
}

const dc_layout *dc_space_layout(const dc_space *space) {
    return space->numbering.layout;
}

void dc_sum_samples(const dc_space *space, dc_table *table, const dc_mapping *mapping,
                    const double *coefficients, double *samples) {
    dc_table_sum(table, dc_space_turn(space, mapping->at.cell), coefficients, samples);
    dc_mapping_push_forward(mapping, table->degree, samples);
}

void dc_space_value(const dc_space *space, const dc_vector *function, dc_index cell,
                    const double xi[3], double value[3], double derivative[3]) {
    dc_value values[DC_MAX_FUNCTIONS], derivatives[DC_MAX_FUNCTIONS], sums[2] = {{0}};
    double coefficients[DC_MAX_FUNCTIONS];
    dc_basis_evaluate(&space->basis, dc_space_turn(space, cell), xi, values, derivatives);
    dc_gather_cell(&space->numbering, cell, function->values, coefficients);
    for (int i = 0; i < space->numbering.per_cell; i++) {
        dc_add_scaled3(sums[0], coefficients[i], values[i]);
        dc_add_scaled3(sums[1], coefficients[i], derivatives[i]);
    }
    const dc_jacobian j = dc_jacobian_at(space->mesh, cell, xi);
    dc_push_forward(&j, space->basis.degree, sums[0]);
    memcpy(value, sums[0], sizeof *sums);
    if (!derivative) return;
    if (space->basis.degree < 3) dc_push_forward(&j, space->basis.degree + 1, sums[1]);
    memcpy(derivative, sums[1], sizeof *sums);
}
