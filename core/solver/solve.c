#include "solver/solver.h"

#include "base/comm.h"
#include "base/system.h"

#include <math.h>
#include <string.h>

dc_status dc_solver_create(const dc_problem *problem, const dc_backend *backend,
                           dc_solver **solver) {
    DC_SCOPE(keep);
    dc_solver *s = DC_NEW(&keep, dc_solver, 1);
    DC_TRY(dc_pool_agree(&keep, problem->op->mesh->comm));
    *s = (dc_solver){problem, backend, .pool = dc_pool_take(&keep)};
    *solver = s;
    return DC_OK;
}

void dc_solver_destroy(dc_solver *solver) {
    if (!solver) return;
    dc_hierarchy_release(&solver->hierarchy);
    dc_pool_release(&solver->pool);
}

dc_status dc_solve(dc_solver *s, const dc_options *options, const dc_plugins *plugins, dc_vector *u,
                   dc_result *result) {
    DC_SCOPE(scratch);
    dc_operator *op = s->problem->op;
    const dc_plugins none = {0};
    const double before = dc_operator_applications(op);
    dc_cycle *cycle = NULL;
    DC_TRY(dc_cycle_in(&scratch, &s->hierarchy, op, s->backend, options, plugins ? plugins : &none,
                       &cycle));
    const double start = dc_seconds(), norm = dc_vector_norm(s->problem->rhs);
    dc_iteration it = {.target = dc_options_real(options, "tolerance") * norm,
                       .max_iterations = dc_options_integer(options, "max_iterations")};
    dc_vector *r = dc_vector_in(&scratch, u->layout);
    if (DC_RESERVE(&s->pool, s->history, s->history_room, (size_t)it.max_iterations + 1))
        it.history = s->history;
    DC_TRY(dc_pools_agree(&scratch, &s->pool, u->layout->comm));
    DC_TRY(s->backend->cg(dc_operator_map(op), dc_cycle_map(cycle), s->problem->rhs, u, &it));
    DC_TRY(dc_operator_residual(op, s->problem->rhs, u, r));
    for (int i = 0; i <= it.iterations; i++) it.history[i] /= norm;
    *result = (dc_result){"paper",
                          it.outcome,
                          it.iterations,
                          dc_vector_norm(r) / norm,
                          it.condition,
                          cycle->smoother.level.lambda,
                          dc_operator_applications(op) - before,
                          cycle->setup_seconds,
                          dc_seconds() - start,
                          0,
                          it.iterations + 1,
                          s->history,
                          ""};
    memcpy(result->warning, cycle->smoother.warning, sizeof result->warning);
    dc_vector_axpby(u, 1, s->problem->boundary_values, 1);
    return DC_OK;
}
