#include "methods/box/box.h"

dc_status dc_nodal_space(dc_model *model, dc_family element, dc_space **space) {
    const bool plane = model->mesh->cell->dimension == 2;
    const char *data = dc_model_find(model, "boundary") ? "boundary" : NULL;
    DC_TRY(dc_model_default(model, "f", DC_ZERO));
    DC_TRY(dc_model_default(model, "g", plane ? DC_ZERO : DC_ZERO_VECTOR));
    DC_TRY(dc_model_space(model, (dc_unknown[]){{"u", element, true}, {0}}, space));
    return dc_model_constrain(model, *space, (dc_condition[]){{"u", DC_NORMAL, .data = data}, {0}});
}

dc_status dc_nodal_solve(dc_model *model, const dc_controls *controls, dc_family element,
                         dc_progress *progress) {
    static const dc_equation equations[] = {
        {"div u = f", NULL}, {"curl u = g", NULL}, {NULL, NULL}};
    dc_space *space = NULL;
    DC_TRY(dc_nodal_space(model, element, &space));
    return dc_solve_once(model, space, equations, true, controls, progress);
}
