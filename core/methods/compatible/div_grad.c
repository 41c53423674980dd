#include "methods/compatible/compatible.h"

typedef struct {
    dc_unknown unknowns[3];
    dc_equation equations[4];
} pattern_of;

// clang-format off
static const pattern_of patterns[] = {
    [DC_PRIMAL] = /* (22), the Ritz-Galerkin method */
        {{{"p", DC_P1, false}},
         {{"sqrt(A) grad p", NULL}, {"c p - f", "p"}}},
    [DC_DUAL] = /* (25) and (26), the mixed method */
        {{{"p", DC_P0, false}, {"u", DC_FACE, true}},
         {{"inv(A) u", "u"}, {"-p", "div u"}, {"f - div u - c p", "p"}}},
    [DC_PRIMAL_DUAL] = /* (29) */
        {{{"p", DC_P1, false}, {"u", DC_FACE, true}},
         {{"div u + c p - f", NULL}, {"grad p + inv(A) u", NULL}}}};
// clang-format on

dc_status dc_div_grad_solve(dc_model *model, const dc_controls *controls, dc_pattern pattern,
                            dc_tags neumann, dc_progress *progress) {
    const dc_tags dirichlet = dc_other_sides(neumann);
    DC_TRY(dc_model_default(model, "A", DC_IDENTITY));
    DC_TRY(dc_model_default(model, "c", DC_ZERO));
    DC_TRY(dc_model_default(model, "f", DC_ZERO));
    if (!dc_model_has_sides(model, &dirichlet) && dc_model_is_zero(model, "c"))
        return dc_fail(DC_ERROR_INPUT, "p is not determined without a Dirichlet side or a c");
    dc_space *space = NULL;
    DC_TRY(dc_model_space(model, patterns[pattern].unknowns, &space));
    if (pattern == DC_PRIMAL) DC_TRY(dc_model_define(model, "u", "-A grad p"));
    dc_condition conditions[3] = {0}, *next = conditions; /* the other one is natural */
    if (pattern != DC_DUAL) *next++ = (dc_condition){"p", DC_VALUE, .sides = &dirichlet};
    if (pattern != DC_PRIMAL) *next = (dc_condition){"u", DC_NORMAL, .sides = &neumann};
    DC_TRY(dc_model_constrain(model, space, conditions));
    return dc_solve_once(model, space, patterns[pattern].equations, pattern != DC_DUAL, controls,
                         progress);
}
