/* The passes of the div-curl problem, for stopping.h. A pass is one run of either solver on the
 * residuals of the field so far, after which they are recomputed from the field. */
#include "solver/solver.h"

#include "base/comm.h"

#include <divcurl/process.h>

#include <math.h>

/* A part of b that is below this share of the whole is measured against that share. */
static const double LEAST_PART = 0.1;

/* A later pass of the paper's solver aims this much below what the test asks, but reduces its
 * residual by no more than rounding allows. */
static const double MARGIN = 0.25, DEEPEST = 1e-12;

typedef struct {
    dc_task *task;
    dc_vector *u;
    dc_vector *b; /* without its part along A's kernel, which "parts" can leave */
    double b_norm;
    int pass;

    double history_unit; /* the norm of the first pass's right-hand side */
    double correction;   /* the relative size of the robust solver's last; else infinity */
    double left;         /* bounds the error that it left by ending */
    dc_outcome outcome;  /* as the last pass saw it */
} progress;

/* r = b - A u. */
static dc_status find_residual(const progress *p, dc_vector *r) {
    DC_SCOPE(scratch);
    dc_operator *op = p->task->solver->problem->op;
    dc_vector *free_part = dc_work_copy_in(&scratch, p->u, false);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_operator_restrict(op, op->degree, free_part);
    return dc_operator_residual(op, p->b, free_part, r);
}

/* Room in the history for `more` entries after the present one. */
static dc_status history_from_here(const dc_task *t, int more, double **here) {
    dc_solver *s = t->solver;
    const size_t at = (size_t)t->result->iterations;
    *here = DC_RESERVE(&s->pool, s->history, s->history_room, at + (size_t)more + 1)
                ? s->history + at
                : NULL;
    return dc_pool_agree(&s->pool, s->problem->op->mesh->comm);
}

/* Each equation gets the tolerance times its own part of b. So the relative residual meets the
 * tolerance where rounding allows, while the work does not depend on the balance of the terms. */
static dc_status share_out_tolerance(const progress *p, dc_aims *aims) {
    DC_SCOPE(scratch);
    const dc_task *t = p->task;
    const dc_problem *problem = t->solver->problem;
    dc_vector *stiffness = dc_vector_in(&scratch, p->b->layout),
              *add_on = dc_vector_in(&scratch, p->b->layout);
    DC_TRY(dc_pool_agree(&scratch, p->b->layout->comm));
    DC_TRY(dc_problem_rhs_terms(problem, stiffness, add_on));
    dc_vector_axpby(stiffness, t->equations.factor, stiffness, 0);
    dc_vector_axpby(add_on, t->equations.factor, add_on, 0);
    const double balance = problem->survey.balance;
    const double first = dc_vector_norm(stiffness), second = dc_vector_norm(add_on);
    dc_vector_axpby(stiffness, balance, add_on, 1);
    const double whole = dc_vector_norm(stiffness);
    aims->shares[DC_DERIVATIVE] = t->tolerance * fmin(whole, fmax(first, LEAST_PART * whole));
    aims->shares[DC_CODERIVATIVE] =
        t->tolerance * fmin(whole / balance, fmax(second, LEAST_PART * whole / balance));
    return DC_OK;
}

/* What the stopping test asks of the two equations. */
static dc_aims aims_of_the_test(const dc_task *t) {
    return (dc_aims){{INFINITY, INFINITY}, t->tolerance, t->accuracy};
}

static dc_status choose_aims(const progress *p, dc_aims *aims) {
    const dc_task *t = p->task;
    if (!t->confirms) {
        const double target = ldexp(t->tolerance * p->b_norm, -p->pass);
        *aims = (dc_aims){{target, target}, INFINITY, INFINITY};
        return DC_OK;
    }
    *aims = aims_of_the_test(t);
    if (p->pass > 0) return DC_OK;
    aims->error = INFINITY; /* the field's size is not known yet */
    return share_out_tolerance(p, aims);
}

/* Runs a pass of the robust solver on `field`, and measures what it changed. */
static dc_status correct_robustly(progress *p, const dc_aims *aims, dc_vector *field) {
    DC_SCOPE(scratch);
    dc_task *t = p->task;
    dc_hodge *hodge = &t->solver->hodge;
    const bool measures = t->confirms && isfinite(aims->error);
    dc_vector *change = measures ? dc_work_copy_in(&scratch, field, false) : NULL;
    DC_TRY(dc_pool_agree(&scratch, field->layout->comm));
    hodge->record = (dc_hodge_record){0};
    DC_TRY(dc_robust_pass(hodge, &t->equations, aims, field, &p->left));
    dc_remove_harmonics(&hodge->harmonics[hodge->op->degree], field);
    t->refused_help |= hodge->record.refused_help;
    if (!measures) return DC_OK;
    dc_vector_axpby(change, -1, field, 1);
    return dc_equations_relative_size(&t->equations, change, field, &p->correction);
}

/* The robust solver has no residual between its first and its last. */
static dc_status run_robust_pass(progress *p) {
    dc_task *t = p->task;
    const dc_hodge_record *record = &t->solver->hodge.record;
    dc_aims aims;
    DC_TRY(choose_aims(p, &aims));
    DC_TRY(correct_robustly(p, &aims, p->u));
    p->outcome = record->exhausted && !record->got_help ? DC_MAX_ITERATIONS : DC_CONVERGED;
    double *history = NULL;
    DC_TRY(history_from_here(t, record->iterations, &history));
    for (int i = 0; i <= record->iterations; i++) history[i] = t->result->relative_residual;
    t->result->iterations += record->iterations;
    return DC_OK;
}

/* By how many times the field misses the stopping test. */
static double excess_of(const dc_task *t) {
    if (!t->confirms) return t->result->relative_residual / t->tolerance;
    const dc_measures *m = &t->measures;
    if (isnan(m->residuals[0] + m->residuals[1] + m->error)) return NAN;
    return fmax(fmax(m->residuals[0], m->residuals[1]) / t->tolerance, m->error / t->accuracy);
}

/* Runs a part of the paper's solve that serves the stopping test, and books it apart. */
static dc_status as_confirmation(progress *p, dc_status (*work)(progress *p, dc_vector *v),
                                 dc_vector *v) {
    dc_task *t = p->task;
    if (!t->cycle || !t->confirms) return work(p, v);
    const dc_cost before = dc_hodge_spent(&t->solver->hodge);
    DC_TRY(work(p, v));
    const dc_cost after = dc_hodge_spent(&t->solver->hodge);
    t->confirming.seconds += after.seconds - before.seconds;
    t->confirming.applications += after.applications - before.applications;
    return DC_OK;
}

/* The residual of the cycle's operator, summed from those of the two equations. With consistent
 * data every L gives the same field. */
static dc_status sum_residuals(progress *p, dc_vector *r) {
    DC_SCOPE(scratch);
    dc_task *t = p->task;
    dc_hodge *hodge = &t->solver->hodge;
    const dc_operator *op = t->cycle->smoother.level.op;
    dc_vector *lower = dc_vector_in(&scratch, t->equations.t->layout),
              *z = dc_vector_in(&scratch, t->equations.t->layout),
              *add_on = dc_vector_in(&scratch, r->layout);
    DC_TRY(dc_pool_agree(&scratch, r->layout->comm));
    dc_aims aims = aims_of_the_test(t);
    if (p->pass == 0) aims.error = INFINITY;
    do {
        hodge->record = (dc_hodge_record){0};
        DC_TRY(dc_robust_make_consistent(hodge, &t->equations, &aims, p->u));
    } while (hodge->record.got_help);
    DC_TRY(dc_equations_residual(&t->equations, DC_DERIVATIVE, p->u, r));
    DC_TRY(dc_equations_residual(&t->equations, DC_CODERIVATIVE, p->u, lower));
    DC_TRY(dc_operator_divide(op, lower, z));
    dc_operator_couple(op, z, add_on);
    dc_vector_axpby(r, 1, add_on, 1);
    dc_remove_harmonic_load(&hodge->harmonics[op->degree], r, NULL);
    return DC_OK;
}

static double target_of_paper_pass(const progress *p, double norm) {
    const dc_task *t = p->task;
    if (p->pass == 0 || !t->confirms) return ldexp(t->tolerance * p->history_unit, -p->pass);
    return norm * fmax(MARGIN / excess_of(t), DEEPEST);
}

static dc_status run_krylov(const dc_task *t, const dc_vector *b, dc_vector *x, dc_iteration *it) {
    const dc_map a = dc_operator_map(t->method.op),
                 cycle = dc_converted_map(t->cycle->preconditioner);
    const dc_krylov krylov = t->method.krylov;
    /* GMRES gives the cycle vectors of length 1. */
    t->cycle->preconditioner->norm = krylov == DC_GMRES ? 1 : dc_vector_norm(b);
    if (krylov == DC_GMRES)
        return dc_gmres(a, cycle, dc_options_integer(t->method.options, "restart"), b, x, it);
    return (krylov == DC_FLEXIBLE_CG ? dc_flexible_cg : t->solver->backend->cg)(a, cycle, b, x, it);
}

/* `r` holds b - A u. */
static dc_status run_paper_pass(progress *p, dc_vector *r) {
    DC_SCOPE(scratch);
    dc_task *t = p->task;
    dc_operator *op = t->cycle->smoother.level.op;
    dc_vector *correction = dc_vector_in(&scratch, r->layout);
    DC_TRY(dc_pool_agree(&scratch, r->layout->comm));
    if (t->confirms) DC_TRY(as_confirmation(p, sum_residuals, r));
    const double norm = dc_vector_norm(r);
    if (p->pass == 0) p->history_unit = norm;
    p->outcome = DC_CONVERGED;
    if (norm == 0) return DC_OK;

    dc_iteration it = {.target = target_of_paper_pass(p, norm),
                       .max_iterations = t->max_iterations - t->result->iterations};
    DC_TRY(history_from_here(t, it.max_iterations, &it.history));
    DC_TRY(run_krylov(t, r, correction, &it));
    dc_vector_axpby(p->u, 1, correction, 1);
    dc_remove_harmonics(&t->solver->hodge.harmonics[op->degree], p->u);
    for (int i = 0; i <= it.iterations; i++) it.history[i] /= p->history_unit;
    if (p->pass == 0) t->result->condition = it.condition;
    t->result->iterations += it.iterations;
    p->outcome = it.outcome;
    return DC_OK;
}

/* Measures the field. The bound on its error is for the worst case, and with a contrast or flat
 * cells rounding alone can keep it above the accuracy. The error is then taken from a
 * correction by the robust solver: its own last one, or for the paper's solver a trial. */
static dc_status confirm(progress *p, dc_vector *trial) {
    dc_task *t = p->task;
    dc_measures *m = &t->measures;
    DC_TRY(dc_equations_measure(&t->equations, p->u, m));
    if (excess_of(t) <= 1) return DC_OK;
    t->equations.passes++;
    if (t->cycle) {
        if (!(fmax(m->residuals[0], m->residuals[1]) <= t->tolerance)) return DC_OK;
        const dc_aims aims = aims_of_the_test(t);
        do {
            dc_vector_copy(trial, p->u);
            DC_TRY(correct_robustly(p, &aims, trial));
        } while (t->solver->hodge.record.got_help);
    }
    if (p->correction + p->left < m->error) m->error = p->correction + p->left;
    return DC_OK;
}

static dc_status finish_history(const progress *p) {
    dc_result *result = p->task->result;
    double *last = NULL;
    DC_TRY(history_from_here(p->task, 0, &last));
    *last = result->relative_residual;
    result->history = p->task->solver->history;
    result->history_length = result->iterations + 1;
    return DC_OK;
}

static dc_status repeat_passes(progress *p, dc_vector *r) {
    dc_task *t = p->task;
    dc_result *result = t->result;
    dc_stopping stopping = DC_NEW_STOPPING;
    for (bool last = false; !last; p->pass++) {
        DC_TRY(t->cycle ? run_paper_pass(p, r) : run_robust_pass(p));
        const bool got_help = !t->cycle && t->solver->hodge.record.got_help;
        if (t->confirms) DC_TRY(as_confirmation(p, confirm, r));
        DC_TRY(find_residual(p, r));
        result->relative_residual = p->b_norm > 0 ? dc_vector_norm(r) / p->b_norm : 0;
        const dc_pass pass = {p->outcome, true, excess_of(t), p->correction,
                              .strengthened = got_help};
        last = dc_pass_is_last(&stopping, pass, &result->outcome);
    }
    return DC_OK;
}

dc_status dc_run_passes(dc_task *t, dc_vector *u) {
    DC_SCOPE(scratch);
    const dc_solver *s = t->solver;
    progress p = {t, u, dc_vector_in(&scratch, u->layout), .correction = INFINITY};
    dc_vector *r = dc_vector_in(&scratch, u->layout);
    DC_TRY(dc_pool_agree(&scratch, u->layout->comm));
    dc_vector_axpby(p.b, t->equations.factor, s->problem->rhs, 0);
    dc_remove_harmonic_load(&s->hodge.harmonics[s->problem->op->degree], p.b, NULL);
    p.b_norm = dc_vector_norm(p.b);
    dc_vector_copy(r, p.b);
    t->result->relative_residual = p.b_norm > 0;
    if (t->harmonics_failed)
        t->result->outcome = s->hodge.record.exhausted ? DC_MAX_ITERATIONS : DC_STAGNATED;
    else
        DC_TRY(repeat_passes(&p, r));
    return finish_history(&p);
}
