/* Reads a problem's settings, completes its data, and assembles its right-hand side. */
#include "lsfem/problem.h"

#include "base/comm.h"
#include "lsfem/balance.h"
#include "mesh/sheets.h"
#include "space/derived.h"

#include <string.h>

static dc_field or_else(dc_field field, dc_field otherwise) {
    return field.evaluate ? field : otherwise;
}

static dc_data complete(dc_pool *pool, const dc_discretisation *how, const dc_description *given) {
    const int k = how->degree;
    const bool finely = how->orders[0] > 1;
    dc_data data = {.exact = given->exact, .natural = given->natural};
    memcpy(data.theta, given->theta, sizeof data.theta);
    data.natural.tags =
        dc_pool_copy(pool, given->natural.tags, (size_t)given->natural.count, sizeof(int32_t));
    data.exact_derivative = dc_field_derivative(pool, k, finely, data.exact);
    data.has_own_sources = !given->exact.evaluate || (given->f.evaluate && given->g.evaluate);
    data.boundary = or_else(given->boundary, data.exact);
    data.derivative = or_else(k == 1 ? given->g : given->f, data.exact_derivative);

    /* Θ_k u is a form of degree 3 - k. */
    const dc_field flux = dc_field_weighted(pool, data.theta[k], k, false, data.exact);
    data.coderivative = or_else(k == 1 ? given->f : given->g,
                                dc_field_weighted(pool, data.theta[k - 1], k - 1, true,
                                                  dc_field_derivative(pool, 3 - k, finely, flux)));
    data.second = dc_field_derivative(pool, k - 1, finely, data.coderivative);
    return data;
}

/* The boundary values, and the integral over the natural boundary. */
static dc_status load_boundary(dc_problem *p) {
    DC_SCOPE(scratch);
    const dc_operator *op = p->op;
    const int k = op->degree;
    const dc_field flux = dc_field_weighted(&scratch, op->theta[k], k, false, p->data.boundary);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    DC_TRY(dc_space_constrain(op->forms->spaces[k], &op->essential, &p->data.boundary, op->points,
                              op->forms->fixed[k], p->boundary_values));
    DC_TRY(dc_assemble_boundary_load(op->forms->spaces[k - 1], NULL, &flux, &p->data.natural,
                                     op->points, p->natural_load));
    dc_vector_axpby(p->natural_load, -dc_adjoint_sign(k), p->natural_load, 0);
    return DC_OK;
}

/* The paper's term for the coderivative, (5.2) or (5.4), in which the discrete adjoint has been
 * moved onto the data by parts. */
static dc_status load_by_parts(dc_problem *p) {
    const dc_operator *op = p->op;
    const int k = op->degree;
    dc_vector *load = p->parts_load;
    DC_TRY(dc_assemble_boundary_load(op->forms->spaces[k], &op->theta[k], &p->data.coderivative,
                                     NULL, op->points, load));
    dc_vector_axpby(load, -1, load, 0);
    DC_TRY(
        dc_assemble_load(op->forms->spaces[k], &op->theta[k], &p->data.second, op->points, load));
    dc_vector_axpby(load, dc_adjoint_sign(k), load, 0);
    dc_operator_restrict(op, k, load);
    return DC_OK;
}

static dc_status load_sources(dc_problem *p) {
    const dc_operator *op = p->op;
    const int k = op->degree;
    DC_TRY(dc_assemble_load(op->forms->spaces[k + 1], &op->theta[k + 1], &p->data.derivative,
                            op->points, p->derivative_load));
    if (p->parts_load)
        DC_TRY(load_by_parts(p));
    else
        DC_TRY(dc_assemble_load(op->forms->spaces[k - 1], &op->theta[k - 1], &p->data.coderivative,
                                op->points, p->coderivative_load));
    dc_vector_axpby(p->coderivative_load, 1, p->natural_load, dc_adjoint_sign(k));
    dc_operator_restrict(op, k - 1, p->coderivative_load);
    return DC_OK;
}

dc_status dc_problem_rhs_terms(const dc_problem *p, dc_vector *stiffness, dc_vector *add_on) {
    DC_SCOPE(scratch);
    const dc_operator *op = p->op;
    dc_vector *t = dc_vector_in(&scratch, p->coderivative_load->layout),
              *z = dc_vector_in(&scratch, p->coderivative_load->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_complex_transpose(op->forms, op->degree, p->derivative_load, stiffness);
    DC_TRY(dc_operator_sweep_stiffness(op, p->boundary_values, dc_store_residual,
                                       &(dc_residual){stiffness, stiffness}));
    dc_operator_restrict(op, op->degree, stiffness);

    dc_sweep(1, &(dc_term){op->coupling_t, p->boundary_values}, dc_store_residual,
             &(dc_residual){p->coderivative_load, t});
    DC_TRY(dc_operator_divide(op, t, z));
    dc_operator_couple(op, z, add_on);
    if (p->parts_load) dc_vector_axpby(add_on, 1, p->parts_load, 1);
    return DC_OK;
}

/* "parts" adds its error of quadrature to K's equation, in proportion to the add-on term. If the
 * units made that term far the larger, this error would swamp the field. */
static dc_status balance_parts(dc_problem *p) {
    if (!p->parts_load || !dc_is_unbalanced(p->survey.balance)) return DC_OK;
    dc_vector_axpby(p->parts_load, p->survey.balance, p->parts_load, 0);
    return dc_balance_in_place(p->op, &p->survey);
}

static dc_status sum_rhs(dc_problem *p) {
    DC_SCOPE(scratch);
    dc_vector *add_on = dc_vector_in(&scratch, p->rhs->layout);
    DC_TRY(dc_pool_agree(&scratch, p->op->mesh->comm));
    DC_TRY(dc_problem_rhs_terms(p, p->rhs, add_on));
    dc_vector_axpby(p->rhs, 1, add_on, 1);
    return DC_OK;
}

/* The orders of the complex around the space of u, and the quadrature that their mass matrices
 * need. Its spaces of degree k - 1 and k are the paper's pairs of Remark 2 and of (3.16). */
static dc_status choose_discretisation(const dc_options *options, dc_discretisation *how) {
    const int k = dc_options_is(options, "space", "curl") ? 1 : 2,
              order = dc_options_integer(options, "order");
    const int below = order + dc_options_is(options, "kind", "second");
    const bool weak_second = dc_options_is(options, "weak_kind", "second");
    *how = (dc_discretisation){k,
                               dc_options_has(options, "quadrature")
                                   ? dc_options_integer(options, "quadrature")
                                   : below + 1,
                               {below + weak_second, k == 1 ? order : below, order},
                               (dc_lumping)dc_options_choice(options, "lumping")};
    if (weak_second && k == 1)
        return dc_fail(DC_ERROR_INPUT,
                       "weak_kind is for the space div; a weak divergence has one kind only");
    if (how->points <= below)
        return dc_fail(DC_ERROR_INPUT, "these elements need a quadrature of at least %d, not %d",
                       below + 1, how->points);
    if (how->orders[0] > 1 && dc_options_is(options, "rhs", "parts") &&
        how->lumping != DC_CONSISTENT)
        return dc_fail(
            DC_ERROR_INPUT,
            "beyond the lowest order, rhs 'parts' converges only with lumping 'consistent'; "
            "use that, or rhs 'weak'");
    return DC_OK;
}

static dc_status check_description(const dc_mesh *mesh, const dc_description *description,
                                   const dc_options *options) {
    if (mesh->cell->dimension != 3)
        return dc_fail(
            DC_ERROR_INPUT,
            "the mesh is 2D, and the div-curl problem needs a 3D mesh; dc.least_squares, "
            "dc.fosll, dc.constrained_fosls and dc.nodal_least_squares take 2D meshes");
    if (!description) return DC_OK;
    if (dc_options_real(options, "contrast") != 1)
        return dc_fail(DC_ERROR_INPUT,
                       "contrast is for the paper's problem; give the weights instead");
    const dc_tags essential = dc_other_tags(description->natural);
    if (dc_options_is(options, "rhs", "parts") && dc_mesh_count_sheet_sides(mesh, &essential) > 0)
        return dc_fail(DC_ERROR_INPUT,
                       "rhs 'parts' takes no data on faces inside the domain; use rhs 'weak'");
    return DC_OK;
}

dc_status dc_problem_create(const dc_mesh *mesh, const dc_description *description,
                            const dc_options *options, dc_problem **problem) {
    dc_discretisation how;
    DC_TRY(check_description(mesh, description, options));
    DC_TRY(choose_discretisation(options, &how));
    DC_SCOPE(keep);
    const int k = how.degree;
    dc_problem *p = DC_NEW(&keep, dc_problem, 1);
    DC_TRY(dc_pool_agree(&keep, mesh->comm));
    p->data = description ? complete(&keep, &how, description) : dc_manufactured(&keep, k, options);
    DC_TRY(
        dc_operator_in(&keep, mesh, p->data.theta, dc_other_tags(p->data.natural), &how, &p->op));
    p->boundary_values = dc_vector_in(&keep, dc_operator_layout(p->op, k));
    p->rhs = dc_vector_in(&keep, dc_operator_layout(p->op, k));
    p->natural_load = dc_vector_in(&keep, dc_operator_layout(p->op, k - 1));
    p->derivative_load = dc_vector_in(&keep, dc_operator_layout(p->op, k + 1));
    p->coderivative_load = dc_vector_in(&keep, dc_operator_layout(p->op, k - 1));
    if (dc_options_is(options, "rhs", "parts"))
        p->parts_load = dc_vector_in(&keep, dc_operator_layout(p->op, k));
    DC_TRY(dc_pool_agree(&keep, mesh->comm));
    p->unknowns = dc_count(mesh->comm, p->rhs->layout->owned - p->op->forms->fixed_count[k]);
    DC_TRY(dc_survey_in(&keep, p->op, &p->survey));
    DC_TRY(load_boundary(p));
    DC_TRY(load_sources(p));
    DC_TRY(balance_parts(p));
    DC_TRY(sum_rhs(p));
    p->pool = dc_pool_take(&keep);
    *problem = p;
    return DC_OK;
}

void dc_problem_destroy(dc_problem *problem) {
    if (problem) dc_pool_release(&problem->pool);
}

const dc_mesh *dc_problem_mesh(const dc_problem *problem) {
    return problem->op->mesh;
}

int dc_problem_degree(const dc_problem *problem) {
    return problem->op->degree;
}

const dc_space *dc_problem_space(const dc_problem *problem) {
    return dc_operator_space(problem->op, problem->op->degree);
}

int dc_problem_quadrature(const dc_problem *problem) {
    return problem->op->points;
}

const dc_layout *dc_problem_layout(const dc_problem *problem) {
    return problem->rhs->layout;
}

dc_gid dc_problem_unknowns(const dc_problem *problem) {
    return problem->unknowns;
}

const dc_vector *dc_problem_rhs(const dc_problem *problem) {
    return problem->rhs;
}

const dc_field *dc_problem_exact(const dc_problem *problem) {
    return &problem->data.exact;
}

dc_operator *dc_problem_operator(const dc_problem *problem) {
    return problem->op;
}
