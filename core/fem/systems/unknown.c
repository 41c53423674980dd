/* The values and derivatives of an unknown's basis functions, in the physical cell. */
#include "fem/systems/program.h"

#include "base/vec3.h"

#include <string.h>

/* The derivative of φ d for a constant vector d. */
static void of_vector(dc_derivative derivative, bool plane, double value, const double gradient[3],
                      const double d[3], double result[9]) {
    switch (derivative) {
    case DC_GRAD:
        for (int i = 0; i < 9; i++) result[i] = d[i / 3] * gradient[i % 3];
        break;
    case DC_DIV:
        result[0] = dc_dot3(gradient, d);
        break;
    case DC_CURL:
        dc_cross3(gradient, d, result);
        if (plane) result[0] = result[2];
        break;
    default:
        if (derivative != DC_ITSELF) value = gradient[derivative - DC_DX];
        for (int i = 0; i < 3; i++) result[i] = value * d[i];
    }
}

static void of_scalar(dc_derivative derivative, double value, const double gradient[3],
                      double result[9]) {
    if (derivative == DC_GRAD)
        memcpy(result, gradient, 3 * sizeof *result);
    else if (derivative == DC_CURL)
        dc_cross3(gradient, (const double[]){0, 0, 1}, result);
    else
        result[0] = derivative == DC_ITSELF ? value : gradient[derivative - DC_DX];
}

/* Gives a basis function its column, or else adds its share to the current function. */
static void store(const dc_program *program, dc_term *term, int point, int position,
                  const double result[9]) {
    const dc_space *space = term->symbol->space;
    double *values = term->values + point * term->components * term->columns;
    if (term->linear) {
        for (int c = 0; c < term->components; c++) values[c * term->columns + position] = result[c];
        return;
    }
    const double weight = space->values->values[dc_space_cell(space, program->cell)[position]];
    for (int c = 0; c < term->components; c++) values[c] += weight * result[c];
}

static void evaluate_nodal(const dc_program *program, dc_term *term, int point) {
    const dc_space *space = term->symbol->space;
    const dc_variable *v = term->variable;
    double values[DC_MAX_SHAPES], gradients[DC_MAX_SHAPES][3];
    dc_nodal_shapes(space->mesh->cell, v->element, program->xi[point], values, gradients);
    if (term->derivative != DC_ITSELF)
        dc_push_forward(&program->maps[point], 1, v->shape_count, gradients);
    for (int s = 0; s < v->shape_count; s++) {
        const double *gradient = gradients[s];
        double result[9] = {0}, product[3];
        for (int a = 0; a < v->width; a++) {
            const double *d = space->directions[dc_space_index(space, v, program->cell, s) + a];
            if (term->inner) dc_term_apply(term->inner_term, s, d, product);
            if (v->vector)
                of_vector(term->derivative, v->width == 2, values[s], gradient,
                          term->inner ? product : d, result);
            else
                of_scalar(term->derivative, values[s], gradient, result);
            store(program, term, point, v->first + s * v->width + a, result);
        }
    }
}

/* The derivative of a Whitney form is one of the next degree, by the cell's incidence. */
static void evaluate_whitney(const dc_program *program, dc_term *term, int point) {
    const dc_mesh *mesh = program->model->mesh;
    const dc_variable *v = term->variable;
    const int own = v->element == DC_EDGE ? 1 : 2, degree = own + (term->derivative != DC_ITSELF);
    double basis[DC_MAX_ENTITIES][3] = {{0}};
    dc_reference_basis(mesh->cell, degree, program->xi[point], basis);
    dc_push_forward(&program->maps[point], degree, mesh->cell->count[degree], basis);
    for (int s = 0; s < v->shape_count; s++) {
        const double sign = dc_mesh_sign(mesh, own, program->cell, s);
        double result[9] = {0};
        if (degree == own) dc_add_scaled3(result, sign, basis[s]);
        for (int upper = 0; degree > own && upper < mesh->cell->count[degree]; upper++)
            dc_add_scaled3(result, sign * v->incidence[s][upper], basis[upper]);
        store(program, term, point, v->first + s, result);
    }
}

void dc_term_evaluate_unknown(const dc_program *program, dc_term *term) {
    if (!term->linear)
        memset(term->values, 0, (size_t)(program->count * term->components) * sizeof(double));
    const bool nodal = dc_family_is_nodal(term->variable->element);
    for (int q = 0; q < program->count; q++)
        (nodal ? evaluate_nodal : evaluate_whitney)(program, term, q);
}
