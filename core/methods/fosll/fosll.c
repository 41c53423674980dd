#include "methods/fosll/fosll.h"

#include "base/pool.h"

#include <math.h>

enum { MAX_SWEEPS = 200 };

/* The rows of L*, with S = √A and T = 1/√A. The first is u. The last equation of each list has the
 * data. The one before it, with a tiny factor, picks one x where L* has a kernel: a constant s, or
 * a harmonic x. That changes L* x by about 1e-7 of itself. */
typedef struct {
    const char *u, *slack;
    dc_unknown unknowns[5]; /* their element is set later */
    dc_equation equations[7];
} adjoint;

// clang-format off
static const adjoint extended[] = {
    {"w - S grad r - T b r + T curl s", "curl(T w)", /* (4.4) */
     {{"w", .vector = true}, {.name = "r"}, {.name = "s"}},
     {{"u", NULL}, {"p", NULL}, {"slack", NULL}, {"tiny T ex s", NULL}, {"f", "r"}}},
    {"w - S grad r - T b r + T curl x", "curl(T w) - x - grad s", /* section 4.2 */
     {{"w", .vector = true}, {.name = "r"}, {"x", .vector = true}, {.name = "s"}},
     {{"u", NULL}, {"p", NULL}, {"slack", NULL}, {"div x", NULL}, {"tiny s", NULL}, {"f", "r"}}}};

static const adjoint two_stage[] = {
    {"-S grad r - T b r + T curl s", "0", /* (5.4) */
     {{.name = "r"}, {.name = "s"}},
     {{"u", NULL}, {"tiny T ex s", NULL}, {"f - c p", "r"}}},
    {"-S grad r - T b r + T curl x", "div x",
     {{.name = "r"}, {"x", .vector = true}},
     {{"u", NULL}, {"slack", NULL}, {"tiny T x", NULL}, {"f - c p", "r"}}}};
// clang-format on

static const dc_equation second_stage[] = {{"grad p - T u", NULL}, {NULL, NULL}}; /* (5.16) */

static dc_status define_coefficients(dc_model *model) {
    DC_TRY(dc_model_default(model, "A", DC_IDENTITY));
    DC_TRY(dc_model_default(model, "b", DC_ZERO_VECTOR));
    DC_TRY(dc_model_default(model, "c", DC_ZERO));
    DC_TRY(dc_model_default(model, "f", DC_ZERO));
    DC_TRY(dc_model_define(model, "S", "sqrt A"));
    DC_TRY(dc_model_define(model, "T", "inv S"));
    double low[3], high[3];
    const double tiny = 1e-3 / dc_model_extent(model, low, high);
    return dc_model_constant(model, "tiny", 1, &tiny);
}

/* (4.6), (4.19) and (5.5) are all among these conditions. */
static dc_status create_dual_space(dc_model *model, const adjoint *rows, const dc_fosll *fosll,
                                   dc_space **space) {
    const dc_tags *neumann = &fosll->neumann, dirichlet = dc_other_sides(*neumann);
    const dc_condition all[] = {
        {"w", DC_NORMAL, neumann, NULL, "S"},  {"w", DC_TANGENTIAL, &dirichlet, NULL, "S"},
        {"x", DC_NORMAL, .sides = &dirichlet}, {"x", DC_TANGENTIAL, .sides = neumann},
        {"r", DC_VALUE, .sides = &dirichlet},  {"s", DC_VALUE, .sides = neumann}};
    dc_unknown unknowns[5];
    for (int i = 0; i < 5; i++) {
        unknowns[i] = rows->unknowns[i];
        unknowns[i].element = fosll->element;
    }
    DC_TRY(dc_model_space(model, unknowns, space));
    dc_condition conditions[7] = {0}, *next = conditions;
    for (int i = 0; i < 6; i++)
        if (dc_space_variable(*space, all[i].unknown)) *next++ = all[i];
    DC_TRY(dc_model_constrain(model, *space, conditions));
    DC_TRY(dc_model_define(model, "slack", rows->slack));
    return dc_model_define(model, "u", rows->u);
}

/* Remark 5.3: the stages alternate, with c p from the sweep before. */
static dc_status alternate(dc_system *first, dc_system *second, int *sweeps,
                           dc_progress *progress) {
    const bool once = dc_model_is_zero(first->model, "c");
    double smallest = INFINITY;
    while (progress->outcome == DC_CONVERGED) {
        DC_TRY(dc_system_solve(first, progress));
        DC_TRY(dc_system_solve(second, progress));
        ++*sweeps;
        const double change = dc_vector_norm(second->correction);
        const double size = dc_vector_norm(second->form.trial->values);
        if (once || change <= first->controls.tolerance * size) break;
        smallest = fmin(smallest, change);
        if (change > 100 * smallest)
            return dc_fail(DC_ERROR_NUMERIC,
                           "the two stages diverge, as |c| is too large; use the extended method");
        if (*sweeps == MAX_SWEEPS) progress->outcome = DC_MAX_ITERATIONS;
    }
    return DC_OK;
}

dc_status dc_fosll_solve(dc_model *model, const dc_controls *controls, dc_fosll *fosll,
                         dc_progress *progress) {
    DC_SCOPE(scratch);
    const dc_tags dirichlet = dc_other_sides(fosll->neumann);
    const adjoint *rows = fosll->two_stage ? two_stage : extended;
    if (model->mesh->cell->dimension == 3) rows++;
    DC_TRY(define_coefficients(model));
    if (!dc_model_has_sides(model, &dirichlet) &&
        (fosll->two_stage || dc_model_is_zero(model, "c")))
        return dc_fail(DC_ERROR_INPUT,
                       "without a Dirichlet side, FOSLL* needs the extended method and a c");
    dc_space *dual = NULL, *primal = NULL;
    dc_system *first = NULL, *second = NULL;
    DC_TRY(create_dual_space(model, rows, fosll, &dual));
    progress->unknowns = dc_space_unknowns(dual);
    if (fosll->two_stage) {
        const dc_condition conditions[] = {{"p", .sides = &dirichlet}, {0}};
        DC_TRY(dc_model_space(model, (dc_unknown[]){{"p", fosll->element, false}, {0}}, &primal));
        DC_TRY(dc_model_constrain(model, primal, conditions));
        DC_TRY(dc_system_create(model, primal, second_stage, true, controls, &scratch, &second));
    } else {
        DC_TRY(dc_model_define(model, "p", "div(S w) - c r"));
    }
    DC_TRY(dc_system_create(model, dual, rows->equations, true, controls, &scratch, &first));
    if (fosll->measure_factor) DC_TRY(dc_system_convergence_factor(first, &fosll->factor));
    return second ? alternate(first, second, &fosll->sweeps, progress)
                  : dc_system_solve(first, progress);
}
