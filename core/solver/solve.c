/* Chooses a solver, sets up what it needs, and fills in the result. */
#include "solver/solver.h"

#include "lsfem/balance.h"
#include "solver/smoothers/everywhere.h"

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

const dc_findings *dc_solver_findings(const dc_solver *solver) {
    return &solver->findings;
}

double dc_solver_confirming_seconds(const dc_solver *solver) {
    return solver->confirming_seconds;
}

void *dc_solver_multigrid(const dc_solver *solver) {
    return solver->hierarchy.multigrid_settings ? solver->hierarchy.multigrid : NULL;
}

static const char *given_plugin(const dc_composition *given, bool of_smoother) {
    if (of_smoother) return given->plugins.smoother ? "smoother" : NULL;
    if (given->plugins.diagonal) return "diagonal";
    if (given->prolongator) return "prolongator";
    return given->preconditioner ? "preconditioner" : NULL;
}

/* The name of a setting of a group, if one is given. */
static const char *given_setting(const dc_options *options, const char *group) {
    int count = 0;
    const dc_setting *settings = dc_settings(&count);
    for (int i = 0; i < count; i++)
        if (strcmp(settings[i].group, group) == 0 && dc_options_has(options, settings[i].name))
            return settings[i].name;
    return NULL;
}

/* The name of an option that only the paper's solver reads, if one is given. */
static const char *cycle_option(const dc_options *options, const dc_composition *given) {
    const char *name = given_plugin(given, true), *value = NULL;
    if (!name) name = given_plugin(given, false);
    if (!name) name = given_setting(options, "cycle");
    for (int i = 0; !name && dc_options_entry(options, i, &name, &value); i++)
        if (!strchr(name, '.')) name = NULL;
    return name;
}

/* The same of one that the robust solver does not read even with its smoother replaced. */
static const char *option_of_fine_level(const dc_options *options, const dc_composition *given) {
    static const char *const names[] = {"diagonal", "eigen_operator", "prolongator",
                                        "preconditioner"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (dc_options_has(options, names[i])) return names[i];
    return given_plugin(given, false);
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
static dc_status set_up_cycle(dc_pool *pool, dc_task *t) {
    dc_solver *s = t->solver;
    if (t->confirms && !s->balanced)
        DC_TRY(
            dc_balanced_operator_in(&s->pool, s->problem->op, &s->problem->survey, &s->balanced));
    const bool as_given = !t->confirms || s->balanced == s->problem->op;
    if (!as_given) t->method.op = s->balanced;
    return dc_cycle_in(pool, as_given ? &s->hierarchy : &s->balanced_hierarchy, &t->method,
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
    if (t->method.warning[0])
        memcpy(result->warning, t->method.warning, sizeof result->warning);
    else if (unused_option)
        (void)snprintf(result->warning, sizeof result->warning,
                       "the robust solver does not use '%s'%s", unused_option,
                       strcmp(unused_option, "smoother") == 0 ? " without smooth = everywhere"
                                                              : "");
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

static void keep_findings(const dc_task *t, double shared_bytes) {
    const dc_method *m = &t->method;
    double bytes = shared_bytes + (t->cycle ? t->cycle->setup_bytes : 0);
    if (t->cycle && m->krylov == DC_GMRES) /* two vectors a step */
        bytes += 2 * fmin(t->result->iterations, dc_options_integer(m->options, "restart")) *
                 t->cycle->smoother.level.layout->local * sizeof(double);
    t->solver->findings =
        (dc_findings){dc_sum(m->op->mesh->comm, bytes), m->uncounted, .two_grid_factor = NAN};
}

static dc_status run_task(dc_task *t, bool paper, dc_pool *pool, dc_vector *u) {
    dc_solver *s = t->solver;
    dc_result *result = t->result;
    const bool splits = t->confirms || !paper;
    const double setup_before = s->hodge.setup.seconds;
    DC_TRY(find_harmonics(t, splits));
    if (splits) DC_TRY(find_scales(s));
    const double work = spent(s).applications;
    if (paper) DC_TRY(set_up_cycle(pool, t));

    const double start = spent(s).seconds;
    DC_TRY(dc_equations_in(pool, s->problem, splits ? s->scales : NULL, &t->equations));
    dc_vector_axpby(u, t->equations.factor, s->problem->boundary_values, 0);
    DC_TRY(dc_run_passes(t, u));
    dc_vector_axpby(u, 1 / t->equations.factor, u, 0);

    /* A run is charged for the set-up that it uses, also where an earlier one did it. */
    const dc_cost end = spent(s), kernel = s->hodge.harmonics[s->problem->op->degree].cost;
    const dc_cost shared = paper ? kernel : s->hodge.setup;
    result->solve_seconds = end.seconds - start - t->confirming.seconds;
    result->setup_seconds =
        shared.seconds + (paper ? t->cycle->setup_seconds : -t->method.probe_seconds);
    result->applications =
        shared.applications + end.applications - work - t->confirming.applications;
    const double own_setup = s->hodge.setup.seconds - fmax(setup_before, kernel.seconds);
    s->confirming_seconds = paper ? t->confirming.seconds + own_setup : 0;
    keep_record(t);
    keep_findings(t, shared.bytes);
    return DC_OK;
}

/* What the robust solver has built with a user's smoother ends with the solve, as the plug-in does.
 */
static void forget_own_smoother(void *context) {
    dc_hodge *hodge = context;
    dc_hodge_choose(hodge, hodge->single, NULL);
}

dc_status dc_solve_composed(dc_solver *s, const dc_options *options, const dc_composition *given,
                            dc_vector *u, dc_result *result) {
    dc_operator *op = s->problem->op;
    const dc_krylov krylov = (dc_krylov)dc_options_choice(options, "krylov");
    const char *for_paper = cycle_option(options, given);
    const bool paper =
        dc_options_is(options, "solver", "paper") ||
        (dc_options_is(options, "solver", "auto") && (for_paper || krylov == DC_GMRES));
    if (!paper && krylov == DC_GMRES)
        return dc_fail(DC_ERROR_INPUT, "the robust solver's systems are singular, and take "
                                       "krylov = cg or fcg; gmres is for the paper's solver");
    *result = (dc_result){.solver = paper ? "paper" : "robust",
                          .condition = NAN,
                          .lambda = NAN,
                          .harmonic_fields = op->harmonic_counts[op->degree]};
    const bool replaces = !paper && dc_options_is(options, "smooth", "everywhere");
    dc_task t = {s,
                 .method = {op, s->backend, options, given, krylov, .uncounted = replaces},
                 .confirms = dc_options_is(options, "stopping", "equations"),
                 .tolerance = dc_options_real(options, "tolerance"),
                 .max_iterations = dc_options_integer(options, "max_iterations"),
                 .result = result};
    t.accuracy = accuracy_for(t.tolerance);
    const dc_own_smoother own = dc_everywhere(&t.method);
    DC_SCOPE(scratch);
    dc_pool_defer(&scratch, forget_own_smoother, &s->hodge);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_hodge_choose(&s->hodge, dc_options_is(options, "precision", "single"),
                    replaces ? &own : NULL);
    s->hodge.flexible = !paper && krylov == DC_FLEXIBLE_CG;
    s->hodge.max_iterations = op->max_iterations = t.max_iterations;
    if (s->balanced) s->balanced->max_iterations = t.max_iterations;

    DC_TRY(run_task(&t, paper, &scratch, u));
    if (paper) result->lambda = t.cycle->smoother.level.lambda;
    warn(&t, paper ? NULL : replaces ? option_of_fine_level(options, given) : for_paper);
    return paper && dc_options_is(options, "explain", "true") ? dc_explain(&t) : DC_OK;
}

dc_status dc_solve(dc_solver *s, const dc_options *options, const dc_plugins *plugins, dc_vector *u,
                   dc_result *result) {
    const dc_composition given = {.plugins = plugins ? *plugins : (dc_plugins){0}};
    return dc_solve_composed(s, options, &given, u, result);
}
