#include "methods/constrained/parts.h"

#include "base/pool.h"
#include "fem/systems/points.h"

static dc_status define_equations(dc_model *model) {
    DC_TRY(dc_model_default(model, "D", DC_IDENTITY));
    DC_TRY(dc_model_default(model, "r", DC_ZERO_VECTOR));
    DC_TRY(dc_model_default(model, "c", DC_ZERO));
    DC_TRY(dc_model_default(model, "f", DC_ZERO));
    DC_TRY(dc_model_default(model, "boundary", DC_ZERO));
    DC_TRY(dc_model_define(model, "invD", "inv D"));
    DC_TRY(dc_model_define(model, "balance", "-div u + r . invD u + c p - f")); /* (7) to (9) */
    DC_TRY(dc_model_define(model, "rotation", "curl(invD u)"));
    return dc_model_define(model, "law", "sqrt(D) (invD u - grad p)");
}

/* The Schwarz method solves for the multiplier together with u and p. */
static dc_status create_space(dc_model *model, const dc_constrained *method, dc_space **space) {
    const dc_tags dirichlet = dc_other_sides(method->neumann);
    const dc_unknown unknowns[] = {
        {"u", method->element, true},
        {"p", method->element, false},
        {method->constraint == DC_SCHWARZ ? "lambda" : NULL, method->multiplier, false},
        {0}};
    const dc_condition conditions[] = {{"p", DC_VALUE, &dirichlet, .data = "boundary"},
                                       {"u", DC_NORMAL, .sides = &method->neumann},
                                       {0}};
    DC_TRY(dc_model_space(model, unknowns, space));
    return dc_model_constrain(model, *space, conditions);
}

dc_status dc_constrained_restriction(const dc_constrained *method, const dc_space *fine,
                                     dc_pool *pool, dc_matrix **restriction) {
    dc_model *model = NULL;
    dc_space *coarse = NULL;
    dc_matrix *transfer = NULL;
    DC_TRY(dc_model_create(method->coarse, "constrained FOSLS", &model));
    dc_status status = dc_model_default(model, "boundary", DC_ZERO);
    if (status == DC_OK)
        status =
            method->constraint == DC_SCHWARZ
                ? create_space(model, method, &coarse)
                : dc_model_space(model, (dc_unknown[]){{"lambda", method->multiplier, false}, {0}},
                                 &coarse);
    DC_ADOPT(pool, model);
    DC_TRY(status);
    DC_TRY(dc_space_transfer(coarse, fine, pool, &transfer));
    DC_TRY(dc_matrix_transpose(transfer, restriction));
    DC_ADOPT(pool, *restriction);
    return dc_pool_status(pool);
}

static void fix_multiplier(dc_space *space, bool fixed) {
    const dc_variable *lambda = dc_space_variable(space, "lambda");
    for (dc_index cell = 0; lambda && cell < space->mesh->cells; cell++)
        for (int s = 0; s < lambda->shape_count; s++)
            space->fixed[dc_space_index(space, lambda, cell, s)] = fixed;
}

dc_status dc_constrained_solve(dc_model *model, const dc_controls *controls, dc_constrained *method,
                               dc_progress *progress) {
    static const dc_equation functional[] = {
        {"balance", NULL}, {"rotation", NULL}, {"law", NULL}, {NULL, NULL}};
    if (method->coarse && method->constraint != DC_GALERKIN && method->constraint != DC_SCHWARZ)
        return dc_fail(DC_ERROR_INPUT,
                       "a coarse mesh serves the Galerkin and Schwarz methods only");
    if (!dc_family_is_nodal(method->multiplier))
        return dc_fail(DC_ERROR_INPUT, "the multiplier must be P0, DP1, P1 or P2");
    DC_SCOPE(scratch);
    dc_controls direct = *controls;
    direct.method = DC_DIRECT;
    dc_space *space = NULL;
    dc_system *fosls = NULL;
    DC_TRY(define_equations(model));
    DC_TRY(create_space(model, method, &space));
    fix_multiplier(space, true);
    progress->unknowns = dc_space_unknowns(space);
    DC_TRY(dc_system_create(model, space, functional, true, &direct, &scratch, &fosls));
    DC_TRY(dc_system_solve(fosls, progress));
    fix_multiplier(space, false);
    if (method->constraint == DC_UNCONSTRAINED) return DC_OK;
    return method->constraint == DC_SCHWARZ ? dc_constrain_by_schwarz(fosls, method)
                                            : dc_constrain_by_schur(model, fosls, method, progress);
}
