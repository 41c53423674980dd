/* What the two solvers share. */
#ifndef DC_SOLVER_SOLVER_H
#define DC_SOLVER_SOLVER_H

#include "lsfem/problem.h"
#include "solver/paper/cycle.h"
#include "solver/robust/hodge.h"

#include <divcurl/solve.h>

struct dc_solver {
    const dc_problem *problem;
    const dc_backend *backend;
    dc_hierarchy hierarchy;
    dc_hodge hodge;
    double *history;
    size_t history_room;
    dc_pool pool;
};

#endif
