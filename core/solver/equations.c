/* The residuals of the two equations, and their measures. */
#include "solver/equations.h"

#include "base/random.h"
#include "mesh/topology.h"
#include "space/complex.h"

#include <float.h>
#include <math.h>

static dc_vector *scaled_copy_in(dc_pool *pool, double factor, const dc_vector *x) {
    dc_vector *copy = x ? dc_vector_in(pool, x->layout) : NULL;
    if (copy) dc_vector_axpby(copy, factor, x, 0);
    return copy;
}

static double factor_for(const dc_problem *problem) {
    const dc_vector *data[] = {problem->rhs, problem->boundary_values, problem->derivative_load,
                               problem->coderivative_load};
    double largest = 0;
    for (size_t i = 0; i < sizeof data / sizeof *data; i++)
        largest = fmax(largest, dc_vector_power_of_two(data[i]));
    return largest >= DBL_MIN ? 1 / largest : 1;
}

static dc_status find_data_size(dc_equations *e) {
    DC_SCOPE(scratch);
    const dc_operator *op = e->problem->op;
    const dc_vector *own = e->scales[DC_DERIVATIVE].own;
    dc_vector *load = scaled_copy_in(&scratch, e->factor, e->problem->derivative_load);
    dc_vector *terms = dc_vector_in(&scratch, own->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_gather_sizes(op->forms, op->degree + 1, load, op->degree, terms);
    e->data_size = fmax(dc_vector_scaled_norm(own, terms),
                        dc_vector_scaled_norm(e->scales[DC_CODERIVATIVE].own, e->t));
    return DC_OK;
}

dc_status dc_equations_in(dc_pool *pool, const dc_problem *problem,
                          const dc_equation_scales *scales, dc_equations *e) {
    const double factor = factor_for(problem);
    if (factor == 0)
        return dc_fail(DC_ERROR_NUMERIC,
                       "the right-hand side overflows; scale the data or the mesh");
    *e = (dc_equations){problem, scales, .factor = factor};
    if (!scales) return DC_OK;
    e->t = scaled_copy_in(pool, factor, problem->coderivative_load);
    e->p = scaled_copy_in(pool, factor, problem->parts_load);
    DC_TRY(dc_pool_agree(pool, problem->op->mesh->comm));
    return find_data_size(e);
}

/* An assembled entry is a sum over Gauss points and cells, and so is off by a few units in the last
 * place. */
static const double ASSEMBLY_ROUNDING = 4 * DBL_EPSILON;

/* A number in (0, 1) that is new for each row in each pass. */
static double chance(const dc_equations *e, const dc_layout *rows, dc_index row) {
    return dc_uniform(dc_mix((uint64_t)e->passes) + (uint64_t)(rows->first + row));
}

/* Equal cells round alike, so errors of rounding do not cancel over the mesh. They are modelled as
 * a field of one direction, new in each pass. This is its sign along an entity. */
static double side_of(const dc_equations *e, int degree, dc_index entity) {
    const dc_mesh *mesh = e->problem->op->mesh;
    double vector[3] = {1, 0, 0}, along = 0;
    if ((degree == 1 || degree == 2) && entity < mesh->entities[degree].layout->owned) {
        dc_index nodes[DC_MAX_NODES];
        dc_entity_vector(mesh, dc_mesh_entity_nodes(mesh, degree, entity, nodes), nodes, vector);
    }
    for (int c = 0; c < 3; c++)
        along += vector[c] * (dc_uniform(3 * (uint64_t)e->passes + (uint64_t)c) - 0.5);
    return along < 0 ? -1 : 1;
}

/* y = M x, disturbed as if each entry of M were rounded anew. */
static dc_status apply_mass(const dc_equations *e, int degree, const dc_vector *x, dc_vector *y) {
    const dc_matrix *mass = NULL;
    DC_TRY(dc_operator_mass(e->problem->op, degree, &mass));
    dc_matrix_apply(mass, x, y);
    if (e->passes == 0) return DC_OK;
    dc_vector_update_ghosts(x);
    for (dc_index i = 0; i < y->layout->owned; i++) {
        const dc_row row = dc_row_of(mass, i);
        double square = 0;
        for (dc_index at = 0; at < row.length; at++) {
            const double term = dc_row_value(&row, at) * x->values[dc_row_column(&row, at)];
            square += term * term;
        }
        y->values[i] +=
            ASSEMBLY_ROUNDING * sqrt(square) * side_of(e, degree, i) * chance(e, y->layout, i);
    }
    return DC_OK;
}

/* Disturbs r as if the load t in it were rounded anew. */
static void disturb_by_load(const dc_equations *e, dc_vector *r) {
    const int degree = e->problem->op->degree - 1;
    for (dc_index i = 0; i < r->layout->owned; i++)
        r->values[i] += ASSEMBLY_ROUNDING * fabs(e->t->values[i]) * side_of(e, degree, i) *
                        chance(e, r->layout, i);
}

dc_status dc_equations_misfit(const dc_equations *e, const dc_vector *u, dc_vector *s) {
    DC_SCOPE(scratch);
    const dc_operator *op = e->problem->op;
    dc_vector *derivative = dc_vector_in(&scratch, s->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_complex_derivative(op->forms, op->degree, u, derivative);
    DC_TRY(apply_mass(e, op->degree + 1, derivative, s));
    dc_vector_axpby(s, e->factor, e->problem->derivative_load, -1);
    return DC_OK;
}

/* r = Dᵀ ℓ - K u or r = t - Gᵀ u, by the stored matrices. */
static dc_status find_stored_residual(const dc_equations *e, dc_equation_kind which,
                                      const dc_vector *u, dc_vector *r) {
    const dc_operator *op = e->problem->op;
    if (which == DC_CODERIVATIVE) {
        dc_sweep(1, &(dc_term){op->coupling_t, u}, dc_store_residual, &(dc_residual){e->t, r});
        return DC_OK;
    }
    dc_complex_transpose(op->forms, op->degree, e->problem->derivative_load, r);
    dc_vector_axpby(r, e->factor, r, 0);
    dc_operator_restrict(op, op->degree, r);
    return dc_operator_sweep_stiffness(op, u, dc_store_residual, &(dc_residual){r, r});
}

/* The same as r = Dᵀ (ℓ - M D u) or r = t - Dᵀ M u. */
static dc_status find_factored_residual(const dc_equations *e, dc_equation_kind which,
                                        const dc_vector *u, dc_vector *r) {
    DC_SCOPE(scratch);
    const dc_operator *op = e->problem->op;
    const int degree = which == DC_DERIVATIVE ? op->degree : op->degree - 1;
    dc_vector *load = dc_vector_in(&scratch, dc_operator_layout(op, degree + 1));
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    DC_TRY(which == DC_DERIVATIVE ? dc_equations_misfit(e, u, load)
                                  : apply_mass(e, op->degree, u, load));
    DC_TRY(dc_transpose_exactly(op->forms, degree, load, r));
    if (which == DC_DERIVATIVE) return DC_OK;
    dc_vector_axpby(r, 1, e->t, -1);
    disturb_by_load(e, r);
    return DC_OK;
}

dc_status dc_equations_residual(const dc_equations *e, dc_equation_kind which, const dc_vector *u,
                                dc_vector *r) {
    if (e->passes > 0)
        DC_TRY(find_factored_residual(e, which, u, r));
    else
        DC_TRY(find_stored_residual(e, which, u, r));
    if (which == DC_DERIVATIVE && e->p) dc_vector_axpby(r, 1, e->p, 1);
    return DC_OK;
}

double dc_equations_field_size(const dc_equations *e, const dc_vector *u) {
    return fmax(dc_rough_norm(e->scales, u), e->data_size);
}

dc_status dc_equations_relative_size(const dc_equations *e, const dc_vector *correction,
                                     const dc_vector *u, double *size) {
    const dc_space *space = dc_problem_space(e->problem);
    const int points = space->basis.element.order + 1;
    double change = 0, whole = 0;
    DC_TRY(dc_space_distance(space, correction, NULL, NULL, points, &change, NULL));
    DC_TRY(dc_space_distance(space, u, NULL, NULL, points, &whole, NULL));
    *size = change == 0 ? 0 : change / fmax(whole, e->data_size);
    return DC_OK;
}

dc_status dc_equations_measure(const dc_equations *e, const dc_vector *u, dc_measures *measures) {
    const double size = dc_equations_field_size(e, u);
    *measures = (dc_measures){0};
    for (int which = 0; which < DC_EQUATIONS; which++) {
        DC_SCOPE(scratch);
        const dc_equation_scales *scales = &e->scales[which];
        dc_vector *r = dc_vector_in(&scratch, scales->own->layout);
        DC_TRY(dc_pool_agree(&scratch, u->layout->comm));
        DC_TRY(dc_equations_residual(e, (dc_equation_kind)which, u, r));
        const double own = dc_vector_scaled_norm(scales->own, r);
        if (own == 0 && size == 0) continue;
        /* A residual is known no better than the terms that it is the sum of. */
        measures->residuals[which] = own / size + DBL_EPSILON;
        measures->error += scales->worst_case * (dc_vector_scaled_norm(scales->unit, r) / size +
                                                 DBL_EPSILON * scales->largest_terms);
    }
    return DC_OK;
}
