#include "support/problems.h"

#include "lsfem/problem.h"

#include <divcurl/backends.h>

#include <stdio.h>

const dc_problem *test_problem(dc_pool *pool, const dc_mesh *mesh, int k,
                               const dc_description *description, const char *settings) {
    char pairs[256];
    (void)snprintf(pairs, sizeof pairs, "space=%s %s", k == 1 ? "curl" : "div", settings);
    dc_problem *problem = NULL;
    assert_ok(dc_problem_create(mesh, description, test_options(pool, pairs), &problem));
    DC_ADOPT(pool, problem);
    return problem;
}

test_run test_solve(dc_pool *pool, const dc_problem *problem, const char *settings) {
    test_run run = {.u = zero_vector(pool, dc_problem_layout(problem))};
    dc_solver *solver = NULL;
    assert_ok(dc_solver_create(problem, dc_default_backend(), &solver));
    assert_ok(dc_solve(solver, test_options(pool, settings), NULL, run.u, &run.result));
    run.result.history =
        dc_pool_copy(pool, run.result.history, (size_t)run.result.history_length, sizeof(double));
    dc_solver_destroy(solver);
    assert_ok(dc_problem_errors(problem, run.u, &run.errors[0], &run.errors[1]));
    return run;
}
