/* Chooses a solver, sets up what it needs, and fills in the result. */
#include "solver/solver.h"

#include "lsfem/balance.h"

#include <divcurl/bench.h>
#include <divcurl/process.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

dc_status dc_solver_create(const dc_problem *problem, const dc_backend *backend,
                           dc_solver **solver) {
    DC_SCOPE(keep);
    dc_solver *s = DC_NEW(&keep, dc_solver, 1);
    DC_TRY(dc_pool_agree(&keep, problem->op->mesh->comm));
    *s = (dc_solver){problem, backend, .hodge = {problem->op, &problem->survey, .backend = backend},
                     .pool = dc_pool_take(&keep)};
    *solver = s;
    return DC_OK;
}

void dc_solver_destroy(dc_solver *solver) {
    if (!solver) return;
    dc_hierarchy_release(&solver->hierarchy);
    dc_hierarchy_release(&solver->balanced_hierarchy);
    dc_pool_release(&solver->hodge.pool);
    dc_pool_release(&solver->pool);
}

const dc_record *dc_solver_record(const dc_solver *solver) {
    return &solver->record;
}

double dc_solver_confirming_seconds(const dc_solver *solver) {
    return solver->confirming_seconds;
}

void *dc_solver_multigrid(const dc_solver *solver) {
    return solver->hierarchy.multigrid_settings ? solver->hierarchy.multigrid : NULL;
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

/* The estimate of the error is for the worst case, and includes the rounding that contrast and flat
 * cells magnify. So it may be this many times the tolerance, but not above 1% unless that is. */
static const double ERROR_OVER_TOLERANCE = 1000, LOOSEST_ERROR = 0.01;

static double accuracy_for(double tolerance) {
    return fmin(ERROR_OVER_TOLERANCE * tolerance, fmax(tolerance, LOOSEST_ERROR));
}

/* The harmonic forms that the task needs: A's kernel, and for k = 2 those in T's kernel. */
static dc_status find_harmonics(dc_task *t, bool splits) {
    dc_hodge *hodge = &t->solver->hodge;
    const int k = hodge->op->degree;
    for (int degree = k; degree >= (splits ? 1 : k) && !t->harmonics_failed; degree--) {
        const dc_harmonics *harmonics = NULL;
        DC_TRY(dc_hodge_harmonics(hodge, degree, &harmonics));
        t->harmonics_failed = !harmonics->found;
        t->refused_help = t->harmonics_failed && hodge->record.refused_help;
    }
    dc_hodge_drop_help(hodge);
    return DC_OK;
}

static dc_status find_scales(dc_solver *s) {
    if (s->scales[0].own) return DC_OK;
    const dc_cost before = dc_hodge_spent(&s->hodge);
    dc_equation_scales scales[DC_EQUATIONS];
    DC_TRY(dc_scales_in(&s->pool, s->problem->op, &s->problem->survey, scales));
    memcpy(s->scales, scales, sizeof scales);
    dc_hodge_book_setup(&s->hodge, before);
    return DC_OK;
}

/* The paper's smoother sees only the larger of A's two terms. So where the units have made one far
 * larger, the cycle works on an operator in which they are alike. */
static dc_status set_up_cycle(dc_pool *pool, dc_task *t, const dc_options *options,
                              const dc_plugins *plugins) {
    dc_solver *s = t->solver;
    if (t->confirms && !s->balanced)
        DC_TRY(
            dc_balanced_operator_in(&s->pool, s->problem->op, &s->problem->survey, &s->balanced));
    const bool as_given = !t->confirms || s->balanced == s->problem->op;
    return dc_cycle_in(pool, as_given ? &s->hierarchy : &s->balanced_hierarchy,
                       as_given ? s->problem->op : s->balanced, s->backend, options, plugins,
                       &t->cycle);
}

static void keep_record(const dc_task *t) {
    const dc_result *result = t->result;
    dc_record *record = &t->solver->record;
    *record = (dc_record){result->outcome, .unknowns = t->solver->problem->unknowns,
                          .iterations = result->iterations,
                          .relative_residual = result->relative_residual};
    dc_advise(t, record->advice, sizeof record->advice);
    if (!t->confirms || t->harmonics_failed) return;
    const bool edges = t->solver->problem->op->degree == DC_HCURL;
    dc_record_measure(record, "residual_curl",
                      t->measures.residuals[edges ? DC_DERIVATIVE : DC_CODERIVATIVE]);
    dc_record_measure(record, "residual_div",
                      t->measures.residuals[edges ? DC_CODERIVATIVE : DC_DERIVATIVE]);
    dc_record_measure(record, "algebraic_error", t->measures.error);
}

/* With this, the default tolerance leaves the smaller term's equation fewer than six digits. The
 * paper's own problems reach 1e2. */
static const double BLINDING_IMBALANCE = 1e4;

static void warn(const dc_task *t, const char *unused_option) {
    dc_result *result = t->result;
    const dc_range balances = t->solver->problem->survey.balances;
    const double imbalance = fmax(balances.most, 1 / balances.least);
    if (t->cycle && t->cycle->smoother.warning[0])
        memcpy(result->warning, t->cycle->smoother.warning, sizeof result->warning);
    else if (unused_option)
        (void)snprintf(result->warning, sizeof result->warning,
                       "the robust solver does not use '%s'", unused_option);
    else if (!t->confirms && imbalance > BLINDING_IMBALANCE)
        (void)snprintf(
            result->warning, sizeof result->warning,
            "one term of A outweighs the other by %.0e, so stopping = residual may leave "
            "an equation unsolved",
            imbalance);
}

/* The work of all products so far, those of a balanced operator's own matrices included. */
static dc_cost spent(const dc_solver *s) {
    dc_cost cost = dc_hodge_spent(&s->hodge);
    if (s->balanced && s->balanced != s->problem->op)
        cost.applications += dc_operator_applications(s->balanced);
    return cost;
}

static dc_status run_task(dc_task *t, bool paper, const dc_options *options,
                          const dc_plugins *plugins, dc_pool *pool, dc_vector *u) {
    dc_solver *s = t->solver;
    dc_result *result = t->result;
    const bool splits = t->confirms || !paper;
    const double setup_before = s->hodge.setup.seconds;
    DC_TRY(find_harmonics(t, splits));
    if (splits) DC_TRY(find_scales(s));
    const double work = spent(s).applications;
    if (paper) DC_TRY(set_up_cycle(pool, t, options, plugins));

    const double start = spent(s).seconds;
    DC_TRY(dc_equations_in(pool, s->problem, splits ? s->scales : NULL, &t->equations));
    dc_vector_axpby(u, t->equations.factor, s->problem->boundary_values, 0);
    DC_TRY(dc_run_passes(t, u));
    dc_vector_axpby(u, 1 / t->equations.factor, u, 0);

    /* A run is charged for the set-up that it uses, also where an earlier one did it. */
    const dc_cost end = spent(s), kernel = s->hodge.harmonics[s->problem->op->degree].cost;
    const dc_cost shared = paper ? kernel : s->hodge.setup;
    result->solve_seconds = end.seconds - start - t->confirming.seconds;
    result->setup_seconds = shared.seconds + (paper ? t->cycle->setup_seconds : 0);
    result->applications =
        shared.applications + end.applications - work - t->confirming.applications;
    const double own_setup = s->hodge.setup.seconds - fmax(setup_before, kernel.seconds);
    s->confirming_seconds = paper ? t->confirming.seconds + own_setup : 0;
    keep_record(t);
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
    if (paper && !dc_operator_is_lowest(op))
        return dc_fail(
            DC_ERROR_INPUT,
            "the paper's solver%s%s%s is for order 1 of the first kind; use the robust solver",
            for_paper ? ", which '" : "", for_paper ? for_paper : "",
            for_paper ? "' belongs to," : "");
    *result = (dc_result){.solver = paper ? "paper" : "robust",
                          .condition = NAN,
                          .lambda = NAN,
                          .harmonic_fields = op->harmonic_counts[op->degree]};
    dc_task t = {s, .confirms = dc_options_is(options, "stopping", "equations"),
                 .tolerance = dc_options_real(options, "tolerance"),
                 .max_iterations = dc_options_integer(options, "max_iterations"), .result = result};
    t.accuracy = accuracy_for(t.tolerance);
    dc_hodge_choose(&s->hodge, dc_options_is(options, "precision", "single"), NULL);
    s->hodge.max_iterations = op->max_iterations = t.max_iterations;
    if (s->balanced) s->balanced->max_iterations = t.max_iterations;

    DC_TRY(run_task(&t, paper, options, plugins, &scratch, u));
    if (paper) result->lambda = t.cycle->smoother.level.lambda;
    warn(&t, paper ? NULL : for_paper);
    return DC_OK;
}
