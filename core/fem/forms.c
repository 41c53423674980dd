/* From fields to coefficients, and back. */
#include "base/vec3.h"
#include "fem/basis.h"
#include "fem/element.h"
#include "mesh/topology.h"

/* The point of an entity at xi, and what a field is multiplied with to integrate it there: the
 * tangent of an edge, the area vector of a face, or a scalar. */
static void locate(const dc_mesh *mesh, int degree, const dc_index nodes[], const double xi[3],
                   double point[3], double direction[3]) {
    const dc_cell_type *type = mesh->cell->entity[degree];
    double shape[DC_MAX_NODES], gradients[DC_MAX_NODES][3], x[DC_MAX_NODES][3] = {{0}};
    dc_cell_shape(type, xi, shape, gradients);
    for (int c = 0; c < 3; c++) {
        point[c] = 0;
        for (int i = 0; i < type->count[0]; i++) {
            x[i][c] = mesh->coordinates[nodes[i]][c];
            point[c] += shape[i] * x[i][c];
        }
    }
    const dc_jacobian j =
        dc_jacobian_of(type->count[0], (const double(*)[3])x, (const double(*)[3])gradients);
    for (int c = 0; c < 3; c++) direction[c] = degree == 1 ? j.tangents[0][c] : j.cofactors[2][c];
    if (degree == 0 || degree == 3) direction[0] = degree == 0 ? 1 : j.determinant;
}

static dc_status integrate_entities(const dc_mesh *mesh, int degree, const dc_field *v,
                                    const bool *only, int points, dc_vector *form) {
    dc_rule rule;
    DC_TRY(dc_rule_of(mesh->cell->entity[degree], points, &rule));
    const int components = dc_form_components(degree);
    double x[DC_MAX_POINTS][3], directions[DC_MAX_POINTS][3], values[3 * DC_MAX_POINTS];
    for (dc_index entity = 0; entity < form->layout->owned; entity++) {
        if (only && !only[entity]) continue;
        dc_index nodes[DC_MAX_NODES];
        dc_mesh_entity_nodes(mesh, degree, entity, nodes);
        for (int q = 0; q < rule.count; q++)
            locate(mesh, degree, nodes, rule.xi[q], x[q], directions[q]);
        dc_points at = dc_points_in_cell(mesh, dc_mesh_home(mesh, degree, entity).cell);
        at.count = rule.count;
        at.x = (const double(*)[3])x;
        DC_TRY(dc_sample_field(v, components, &at, values));
        double integral = 0;
        for (int q = 0; q < rule.count; q++)
            for (int c = 0; c < components; c++)
                integral += rule.weights[q] * directions[q][c] * values[q * components + c];
        form->values[entity] = integral;
    }
    return DC_OK;
}

dc_status dc_form_interpolate(const dc_mesh *mesh, int degree, const dc_field *v, const bool *only,
                              int points, dc_vector *form) {
    if (mesh->cell->dimension != 3 || degree < 0 || degree > 3)
        return dc_fail(DC_ERROR_INPUT, "forms need a 3D mesh and a degree from 0 to 3");
    return dc_agree(mesh->comm, integrate_entities(mesh, degree, v, only, points, form));
}

void dc_form_derivative(const dc_mesh *mesh, int degree, const dc_vector *form,
                        dc_vector *derivative) {
    dc_vector_update_ghosts(form);
    dc_incidence d = dc_incidence_of(mesh, degree);
    for (dc_index row = 0; row < derivative->layout->owned; row++) {
        dc_index columns[DC_MAX_SIDES];
        double signs[DC_MAX_SIDES], sum = 0;
        const dc_index length = dc_incidence_row(&d, row, columns, signs);
        for (dc_index e = 0; e < length; e++) sum += signs[e] * form->values[columns[e]];
        derivative->values[row] = sum;
    }
}

void dc_form_derivative_transpose(const dc_mesh *mesh, int degree, const dc_vector *load,
                                  dc_vector *result) {
    for (dc_index i = 0; i < result->layout->local; i++) result->values[i] = 0;
    dc_incidence d = dc_incidence_of(mesh, degree);
    for (dc_index row = 0; row < load->layout->owned; row++) {
        dc_index columns[DC_MAX_SIDES];
        double signs[DC_MAX_SIDES];
        const dc_index length = dc_incidence_row(&d, row, columns, signs);
        for (dc_index e = 0; e < length; e++)
            result->values[columns[e]] += signs[e] * load->values[row];
    }
    dc_vector_collect_ghosts(result);
}

void dc_form_value(const dc_mesh *mesh, int degree, const dc_vector *form, dc_index cell,
                   const double xi[3], double value[]) {
    const dc_cell_type *type = mesh->cell;
    double shape[DC_MAX_NODES], gradients[DC_MAX_NODES][3], x[DC_MAX_NODES][3] = {{0}};
    const dc_index *nodes = dc_mesh_cell(mesh, 0, cell);
    for (int i = 0; i < type->count[0]; i++)
        dc_subtract3(mesh->coordinates[nodes[i]], mesh->coordinates[nodes[0]], x[i]);
    dc_cell_shape(type, xi, shape, gradients);
    const dc_jacobian j =
        dc_jacobian_of(type->count[0], (const double(*)[3])x, (const double(*)[3])gradients);

    double basis[DC_MAX_ENTITIES][3], sum[1][3] = {{0}};
    dc_reference_basis(type, degree, xi, basis);
    for (int i = 0; i < type->count[degree]; i++) {
        const double coefficient =
            dc_mesh_sign(mesh, degree, cell, i) * form->values[dc_mesh_cell(mesh, degree, cell)[i]];
        for (int c = 0; c < 3; c++) sum[0][c] += coefficient * basis[i][c];
    }
    dc_push_forward(&j, degree, 1, sum);
    for (int c = 0; c < dc_form_components(degree); c++) value[c] = sum[0][c];
}
