/* Problems and their solves, in a pool. A failure fails the test. */
#ifndef DC_PROBLEMS_H
#define DC_PROBLEMS_H

#include "support/fixtures.h"

#include <divcurl/solve.h>

/* Of degree k, with further `settings` as test_options takes them. */
const dc_problem *test_problem(dc_pool *pool, const dc_mesh *mesh, int k,
                               const dc_description *description, const char *settings);

typedef struct {
    dc_result result;
    dc_vector *u;
    double errors[2];
} test_run;

test_run test_solve(dc_pool *pool, const dc_problem *problem, const char *settings);

#endif
