/* What the two solvers share. Calls that return a status are collective. */
#ifndef DC_SOLVER_SOLVER_H
#define DC_SOLVER_SOLVER_H

#include "solver/paper/cycle.h"
#include "solver/robust/robust.h"
#include "solver/stopping.h"

#include <divcurl/solve.h>

struct dc_solver {
    const dc_problem *problem;
    const dc_backend *backend;
    dc_hodge hodge;
    dc_hierarchy hierarchy;

    /* Each of these is made when it is first needed. */
    dc_equation_scales scales[DC_EQUATIONS];
    dc_operator *balanced; /* the operator with an L that makes its two terms alike */
    dc_hierarchy balanced_hierarchy;

    /* Of the latest solve. */
    double *history;
    size_t history_room;
    dc_record record;
    dc_findings findings;
    double confirming_seconds;
    dc_pool pool;
};

/* One solve. */
typedef struct {
    dc_solver *solver;
    dc_equations equations;
    dc_method method;
    dc_cycle *cycle;  /* NULL for the robust solver */
    bool confirms;    /* each equation; else it stops on b - A u alone */
    double tolerance; /* for each equation's residual, or for b - A u */
    double accuracy;  /* for the bound on the error */
    int max_iterations;

    dc_result *result;
    dc_measures measures;  /* of the latest u, if it confirms */
    bool harmonics_failed; /* so there was no pass */
    bool refused_help;     /* as in dc_hodge_record */
    dc_cost confirming;    /* what the paper's solver has spent apart from its own iteration */
} dc_task;

/* passes.c. Improves u, which starts as the boundary values times equations.factor, until it passes
 * the stopping test or no pass gains any more. Fills in the result's outcome, iterations, residual,
 * condition and history. */
dc_status dc_run_passes(dc_task *task, dc_vector *u);

/* explain.c. Adds what the setting "explain" asks for to the solver's findings. */
dc_status dc_explain(const dc_task *task);

/* advice.c. Not collective. Writes why the task failed and what to try next, or nothing. */
void dc_advise(const dc_task *task, char *advice, size_t size);

#endif
