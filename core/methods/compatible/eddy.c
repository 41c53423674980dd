#include "methods/compatible/compatible.h"

#include "base/pool.h"

#include <divcurl/forms.h>

/* During a step, B and `before` (H) still have the values at its start. Those of B, H, E and J that
 * are not unknowns follow from them. */
typedef struct {
    dc_unknown unknowns[3];
    dc_equation equations[3];
    const char *derived[3][2];
} pattern_of;

// clang-format off
static const pattern_of patterns[] = {
    [DC_PRIMAL] = /* (45) */
        {{{"H", DC_EDGE, true}},
         {{"dt E", "curl H"}, {"mu (H - before)", "H"}},
         {{"J", "curl H - source"}, {"E", "inv(sigma) J"}, {"B", "mu H"}}},
    [DC_DUAL] = /* (50) */
        {{{"E", DC_EDGE, true}},
         {{"inv(mu) (dt curl E - B)", "curl E"}, {"J + source", "E"}},
         {{"J", "sigma E"}, {"H", "inv(mu) B"}}},
    [DC_PRIMAL_DUAL] = /* (51) */
        {{{"H", DC_EDGE, true}, {"E", DC_EDGE, true}},
         {{"dt curl E + mu H - B", NULL}, {"E - inv(sigma) J", NULL}},
         {{"J", "curl H - source"}}}};
// clang-format on

typedef struct {
    dc_model *model;
    const dc_eddy *eddy;
    dc_space *space;
    dc_space *state;          /* what a step starts from: `before` or B */
    dc_vector *edges, *faces; /* scratch */
} stepper;

/* Copies the edge coefficients of the last unknown, which is E unless there is only H. */
static void take_last_unknown(const stepper *s, dc_vector *edges) {
    const int stride = s->space->count;
    for (dc_index e = 0; e < edges->layout->owned; e++)
        edges->values[e] = s->space->values->values[(e + 1) * stride - 1];
}

static dc_status interpolate(const dc_model *model, const char *name, int degree, dc_vector *form) {
    const dc_symbol *symbol = dc_model_find(model, name);
    if (!symbol->field.evaluate || symbol->field.components != 3)
        return dc_fail(DC_ERROR_INPUT, "%s must be a vector field", name);
    return dc_form_interpolate(model->mesh, degree, &symbol->field, NULL, DC_MAX_QUADRATURE, form);
}

/* A curl of edge elements has no divergence at all; an interpolant has the quadrature's error. */
static dc_status set_first_flux(const stepper *s, dc_vector *flux) {
    const bool potential = dc_model_find(s->model, "A0"), field = dc_model_find(s->model, "B0");
    if (potential && field) return dc_fail(DC_ERROR_INPUT, "give B0 or A0, not both");
    if (field) return interpolate(s->model, "B0", 2, flux);
    if (!potential) return DC_OK;
    DC_TRY(interpolate(s->model, "A0", 1, s->edges));
    dc_form_derivative(s->model->mesh, 1, s->edges, flux);
    return DC_OK;
}

/* The primal pattern starts from the projection of the first B, which is what (45) tests. */
static dc_status start(stepper *s, const dc_controls *controls, dc_progress *progress) {
    static const dc_equation projection[] = {{"mu H - first", "H"}, {NULL, NULL}};
    const bool primal = s->eddy->pattern == DC_PRIMAL;
    const dc_unknown flux[] = {{primal ? "first" : "B", DC_FACE, true}, {0}};
    DC_TRY(dc_model_space(s->model, flux, &s->state));
    DC_TRY(set_first_flux(s, s->state->values));
    if (!primal) return DC_OK;
    DC_TRY(dc_model_space(s->model, (dc_unknown[]){{"before", DC_EDGE, true}, {0}}, &s->state));
    DC_TRY(dc_solve_once(s->model, s->space, projection, true, controls, progress));
    take_last_unknown(s, s->state->values);
    return DC_OK;
}

/* (47) holds exactly, by the incidence matrix, however well E was solved for. */
static void finish_step(const stepper *s) {
    if (s->eddy->pattern == DC_PRIMAL) {
        take_last_unknown(s, s->state->values);
        return;
    }
    take_last_unknown(s, s->edges);
    dc_form_derivative(s->model->mesh, 1, s->edges, s->faces);
    dc_vector_axpby(s->state->values, -s->eddy->step, s->faces, 1);
}

/* No pattern inverts both materials, which would check them. */
static dc_status check_materials(const dc_model *model) {
    DC_SCOPE(scratch);
    double *unused = DC_NEW(&scratch, double, model->mesh->cells);
    DC_TRY(dc_pool_status(&scratch));
    return dc_model_integrate(model, "inv(mu) inv(sigma) ex", true, 2, unused);
}

static dc_status define_fields(dc_model *model, const dc_eddy *eddy, dc_space **space) {
    const pattern_of *pattern = &patterns[eddy->pattern];
    const dc_tags electric = dc_other_sides(eddy->magnetic);
    DC_TRY(dc_model_default(model, "mu", DC_IDENTITY));
    DC_TRY(dc_model_default(model, "sigma", DC_IDENTITY));
    DC_TRY(dc_model_default(model, "source", DC_ZERO_VECTOR));
    DC_TRY(dc_model_constant(model, "dt", 1, &eddy->step));
    DC_TRY(dc_model_space(model, pattern->unknowns, space));
    for (int i = 0; i < 3 && pattern->derived[i][0]; i++)
        DC_TRY(dc_model_define(model, pattern->derived[i][0], pattern->derived[i][1]));
    dc_condition conditions[3] = {0}, *next = conditions; /* the other one is natural */
    if (eddy->pattern != DC_DUAL)
        *next++ = (dc_condition){"H", DC_TANGENTIAL, .sides = &eddy->magnetic};
    if (eddy->pattern != DC_PRIMAL) *next = (dc_condition){"E", DC_TANGENTIAL, .sides = &electric};
    return dc_model_constrain(model, *space, conditions);
}

dc_status dc_eddy_solve(dc_model *model, const dc_controls *controls, const dc_eddy *eddy,
                        dc_progress *progress) {
    DC_SCOPE(scratch);
    stepper s = {model, .eddy = eddy};
    dc_system *system = NULL;
    DC_TRY(define_fields(model, eddy, &s.space));
    DC_TRY(check_materials(model));
    DC_TRY(dc_vector_create(model->mesh->entities[1].layout, &s.edges));
    DC_ADOPT(&scratch, s.edges);
    DC_TRY(dc_vector_create(model->mesh->entities[2].layout, &s.faces));
    DC_ADOPT(&scratch, s.faces);
    DC_TRY(start(&s, controls, progress));
    progress->unknowns = dc_space_unknowns(s.space);
    DC_TRY(dc_system_create(model, s.space, patterns[eddy->pattern].equations, true, controls,
                            &scratch, &system));
    DC_TRY(eddy->observe(eddy->context, 0, true));
    for (int n = 1; n <= eddy->steps && progress->outcome == DC_CONVERGED; n++) {
        DC_TRY(eddy->observe(eddy->context, n * eddy->step, false));
        DC_TRY(dc_system_solve(system, progress));
        finish_step(&s);
        DC_TRY(eddy->observe(eddy->context, n * eddy->step, true));
    }
    return DC_OK;
}
