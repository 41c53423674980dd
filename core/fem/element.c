#include "fem/element.h"

#include "base/vec3.h"
#include "fem/basis.h"

#include <math.h>
#include <string.h>

struct dc_reference_point {
    double shape[DC_MAX_NODES], gradients[DC_MAX_NODES][3], basis[DC_MAX_ENTITIES][3];
};

static void move_rule_to_face(dc_rule *rule, dc_reference_face face) {
    for (int q = 0; q < rule->count; q++) {
        const double s = rule->xi[q][0], t = rule->xi[q][1];
        for (int c = 0; c < 3; c++)
            rule->xi[q][c] = face.origin[c] + s * face.along[0][c] + t * face.along[1][c];
    }
}

dc_status dc_element_in(dc_pool *pool, const dc_mesh *mesh, int degree, int points, int face,
                        dc_element **element) {
    const dc_cell_type *cell = mesh->cell;
    if (cell->dimension != 3 || degree < 0 || degree > 3)
        return dc_fail(DC_ERROR_INPUT, "forms need a 3D mesh and a degree from 0 to 3");
    dc_element *e = *element = DC_NEW(pool, dc_element, 1);
    DC_TRY(dc_pool_status(pool));
    DC_TRY(dc_rule_of(face == DC_WHOLE_CELL ? cell : cell->entity[2], points, &e->rule));
    if (face != DC_WHOLE_CELL) move_rule_to_face(&e->rule, dc_face_of(cell, face));

    const size_t count = (size_t)e->rule.count;
    e->mesh = mesh;
    e->degree = degree;
    e->functions = cell->count[degree];
    e->components = dc_form_components(degree);
    e->samples = e->rule.count * e->components;
    e->face = face;
    e->shape = -1;
    e->measures = DC_NEW(pool, double, count);
    e->basis = DC_NEW(pool, double, e->functions * e->samples);
    e->reference = DC_NEW(pool, struct dc_reference_point, count);
    e->normals = dc_pool_allocate(pool, count, sizeof(double[3]));
    e->offsets = dc_pool_allocate(pool, count, sizeof(double[3]));
    e->x = dc_pool_allocate(pool, count, sizeof(double[3]));
    DC_TRY(dc_pool_status(pool));
    e->at = (dc_points){.count = e->rule.count, .x = (const double(*)[3])e->x};
    for (size_t q = 0; q < count; q++) {
        dc_cell_shape(cell, e->rule.xi[q], e->reference[q].shape, e->reference[q].gradients);
        dc_reference_basis(cell, degree, e->rule.xi[q], e->reference[q].basis);
    }
    return DC_OK;
}

dc_points dc_points_in_cell(const dc_mesh *mesh, dc_index cell) {
    const dc_index *nodes = dc_mesh_cell(mesh, 0, cell);
    dc_points at = {.tag = mesh->cell_tags[cell]};
    for (int i = 0; i < mesh->cell->count[0]; i++)
        for (int c = 0; c < 3; c++) at.centre[c] += mesh->coordinates[nodes[i]][c];
    for (int c = 0; c < 3; c++) at.centre[c] /= mesh->cell->count[0];
    double shortest = INFINITY;
    for (int slot = 0; slot < mesh->cell->count[1]; slot++) {
        const int *ends = dc_cell_entity(mesh->cell, 1, slot);
        double edge[3];
        dc_subtract3(mesh->coordinates[nodes[ends[1]]], mesh->coordinates[nodes[ends[0]]], edge);
        if (dc_dot3(edge, edge) < shortest) shortest = dc_dot3(edge, edge);
    }
    at.size = sqrt(shortest);
    return at;
}

/* All that depends on a cell's shape and not on its place. */
static dc_status measure(dc_element *e, dc_index cell) {
    const dc_mesh *mesh = e->mesh;
    const int corners = mesh->cell->count[0];
    const dc_index *nodes = dc_mesh_cell(mesh, 0, cell);
    const double *origin = mesh->coordinates[nodes[0]];
    double x[DC_MAX_NODES][3] = {{0}};
    for (int i = 0; i < corners; i++) dc_subtract3(mesh->coordinates[nodes[i]], origin, x[i]);
    const dc_points at = dc_points_in_cell(mesh, cell);
    dc_subtract3(at.centre, origin, e->centre);
    e->at.size = at.size;
    const dc_reference_face face =
        e->face == DC_WHOLE_CELL ? (dc_reference_face){0} : dc_face_of(mesh->cell, e->face);

    for (int q = 0; q < e->rule.count; q++) {
        const struct dc_reference_point *point = &e->reference[q];
        const dc_jacobian j = dc_jacobian_of(corners, (const double(*)[3])x, point->gradients);
        if (!(j.determinant > 0) && e->face == DC_WHOLE_CELL)
            return dc_fail(DC_ERROR_INPUT, "cell %lld, near (%g, %g, %g), is tangled or flat",
                           (long long)mesh->cell_ids[cell], origin[0], origin[1], origin[2]);
        e->measures[q] = e->rule.weights[q] * j.determinant;
        for (int c = 0; c < 3; c++) {
            e->offsets[q][c] = e->normals[q][c] = 0;
            for (int i = 0; i < corners; i++) e->offsets[q][c] += point->shape[i] * x[i][c];
            for (int a = 0; a < 3; a++)
                e->normals[q][c] += e->rule.weights[q] * j.cofactors[a][c] * face.normal[a];
        }
        double basis[DC_MAX_ENTITIES][3];
        memcpy(basis, point->basis, sizeof basis);
        dc_push_forward(&j, e->degree, e->functions, basis);
        for (int i = 0; i < e->functions; i++)
            for (int c = 0; c < e->components; c++)
                e->basis[i * e->samples + q * e->components + c] = basis[i][c];
    }
    return DC_OK;
}

dc_status dc_element_visit(dc_element *e, dc_index cell) {
    const dc_mesh *mesh = e->mesh;
    if (e->shape != mesh->shapes[cell]) {
        DC_TRY(measure(e, cell));
        e->shape = mesh->shapes[cell];
    }
    const double *first = mesh->coordinates[dc_mesh_cell(mesh, 0, cell)[0]];
    const double origin[3] = {first[0], first[1], first[2]};
    for (int q = 0; q < e->rule.count; q++)
        for (int c = 0; c < 3; c++) e->x[q][c] = origin[c] + e->offsets[q][c];
    for (int c = 0; c < 3; c++) e->at.centre[c] = origin[c] + e->centre[c];
    e->at.tag = mesh->cell_tags[cell];
    return DC_OK;
}
