/* What the two solvers share: passes over the recomputed residual, the kernel, and the result. */
#include "solver/solver.h"

#include "base/comm.h"

#include "solver/robust/robust.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

dc_status dc_solver_create(const dc_problem *problem, const dc_backend *backend,
                           dc_solver **solver) {
    DC_SCOPE(keep);
    dc_solver *s = DC_NEW(&keep, dc_solver, 1);
    DC_TRY(dc_pool_agree(&keep, problem->op->mesh->comm));
    *s = (dc_solver){problem, backend, .hodge = {.op = problem->op, .backend = backend},
                     .pool = dc_pool_take(&keep)};
    *solver = s;
    return DC_OK;
}

void dc_solver_destroy(dc_solver *solver) {
    if (!solver) return;
    dc_hierarchy_release(&solver->hierarchy);
    dc_pool_release(&solver->hodge.pool);
    dc_pool_release(&solver->pool);
}

/* The name of an option that only the paper's solver reads, if one is given. */
static const char *cycle_option(const dc_options *options, const dc_plugins *plugins) {
    if (plugins->smoother || plugins->diagonal) return plugins->smoother ? "smoother" : "diagonal";
    int count = 0;
    const dc_setting *settings = dc_settings(&count);
    for (int i = 0; i < count; i++)
        if (strcmp(settings[i].group, "cycle") == 0 && dc_options_has(options, settings[i].name))
            return settings[i].name;
    const char *key = NULL, *value = NULL;
    for (int i = 0; dc_options_entry(options, i, &key, &value); i++)
        if (strchr(key, '.')) return key;
    return NULL;
}

typedef struct {
    dc_solver *solver;
    dc_cycle *cycle; /* NULL for the robust solver */
    const dc_vector *b;
    double target;
    int max_iterations;
    dc_result *result;
} task;

/* Room in the history for `more` entries after the present one. */
static dc_status history_from_here(const task *t, int more, double **here) {
    dc_solver *s = t->solver;
    const size_t at = (size_t)t->result->iterations;
    *here = DC_RESERVE(&s->pool, s->history, s->history_room, at + (size_t)more + 1)
                ? s->history + at
                : NULL;
    return dc_pool_agree(&s->pool, t->b->layout->comm);
}

/* Solves A x = r once. The robust solver has no residual between its first and its last. */
static dc_status run_pass(const task *t, int pass, const dc_vector *r, double norm, dc_vector *x,
                          dc_iteration *it) {
    dc_solver *s = t->solver;
    /* A later pass aims lower, since the one before thought that it had arrived. */
    *it = (dc_iteration){.target = ldexp(t->target, -pass), .max_iterations = t->max_iterations};
    if (t->cycle) {
        it->max_iterations -= t->result->iterations;
        DC_TRY(history_from_here(t, it->max_iterations, &it->history));
        t->cycle->preconditioner->norm = norm;
        return s->backend->cg(dc_operator_map(s->problem->op),
                              dc_converted_map(t->cycle->preconditioner), r, x, it);
    }
    DC_TRY(dc_robust_solve(&s->hodge, r, pass == 0 ? s->problem->potential : NULL, x, it));
    DC_TRY(history_from_here(t, it->iterations, &it->history));
    for (int i = 0; i <= it->iterations; i++) it->history[i] = norm;
    return DC_OK;
}

/* Passes go on while they report success, which the recomputed residual denies, and halve it. */
static dc_status refine(const task *t, dc_vector *x) {
    DC_SCOPE(scratch);
    dc_result *result = t->result;
    dc_vector *r = dc_vector_in(&scratch, x->layout),
              *correction = dc_vector_in(&scratch, x->layout);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    const double first = dc_vector_norm(t->b);
    double norm = first;
    dc_vector_fill(x, 0);
    result->outcome = DC_CONVERGED;
    for (int pass = 0; norm > t->target && result->outcome == DC_CONVERGED; pass++) {
        dc_iteration it;
        DC_TRY(run_pass(t, pass, pass ? r : t->b, norm, pass ? correction : x, &it));
        if (pass > 0) dc_vector_axpby(x, 1, correction, 1);
        if (pass == 0) result->condition = it.condition;
        result->iterations += it.iterations;
        DC_TRY(dc_operator_residual(t->solver->problem->op, t->b, x, r));
        const double previous = norm;
        norm = dc_vector_norm(r);
        if (norm <= t->target) break;
        result->outcome = !isfinite(norm)                                     ? DC_BREAKDOWN
                          : it.outcome == DC_CONVERGED && 2 * norm > previous ? DC_STAGNATED
                                                                              : it.outcome;
    }
    double *last = NULL, *history = NULL;
    DC_TRY(history_from_here(t, 0, &last));
    *last = norm;
    result->history = history = t->solver->history;
    result->history_length = result->iterations + 1;
    for (int i = 0; i < result->history_length && first > 0; i++) history[i] /= first;
    result->relative_residual = *last;
    return DC_OK;
}

dc_status dc_solve(dc_solver *s, const dc_options *options, const dc_plugins *plugins, dc_vector *u,
                   dc_result *result) {
    DC_SCOPE(scratch);
    dc_operator *op = s->problem->op;
    const dc_plugins none = {0};
    if (!plugins) plugins = &none;
    const char *for_paper = cycle_option(options, plugins);
    const bool paper = dc_options_is(options, "solver", "paper") ||
                       (for_paper && dc_options_is(options, "solver", "auto"));
    *result = (dc_result){.solver = paper ? "paper" : "robust", .condition = NAN, .lambda = NAN};
    if (for_paper && !paper)
        (void)snprintf(result->warning, sizeof result->warning,
                       "the robust solver does not use '%s'", for_paper);

    dc_hodge_set_precision(&s->hodge, dc_options_is(options, "precision", "single"));
    const dc_harmonics *kernel = NULL;
    DC_TRY(dc_hodge_harmonics(&s->hodge, DC_STIFFNESS, &kernel));
    result->harmonic_fields = kernel->count;
    task t = {s, .b = s->problem->rhs,
              .max_iterations = dc_options_integer(options, "max_iterations"), .result = result};
    if (kernel->count > 0) { /* "parts" can leave b outside A's range */
        dc_vector *b = dc_vector_in(&scratch, u->layout);
        DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
        dc_vector_copy(b, t.b);
        dc_remove_harmonics(kernel, true, b);
        t.b = b;
    }
    const double norm = dc_vector_norm(t.b);
    if (!isfinite(norm))
        return dc_fail(DC_ERROR_NUMERIC,
                       "the right-hand side overflows; scale the data or the mesh");
    t.target = dc_options_real(options, "tolerance") * norm;

    const double work = dc_hodge_spent(&s->hodge).applications;
    if (paper)
        DC_TRY(dc_cycle_in(&scratch, &s->hierarchy, op, s->backend, options, plugins, &t.cycle));
    const double start = dc_hodge_spent(&s->hodge).seconds;
    DC_TRY(refine(&t, u));
    dc_vector_axpby(u, 1, s->problem->boundary_values, 1);
    dc_remove_harmonics(kernel, false, u);

    /* A run is charged for the set-up that it uses, also where an earlier one did it. */
    const dc_cost end = dc_hodge_spent(&s->hodge), shared = paper ? kernel->cost : s->hodge.setup;
    result->solve_seconds = end.seconds - start;
    result->setup_seconds = shared.seconds + (paper ? t.cycle->setup_seconds : 0);
    result->applications = shared.applications + end.applications - work;
    if (paper) {
        result->lambda = t.cycle->smoother.level.lambda;
        memcpy(result->warning, t.cycle->smoother.warning, sizeof result->warning);
    }
    return DC_OK;
}
