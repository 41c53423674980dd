/* Problems and solutions as Lua values, for the other bindings. */
#ifndef HOST_OBJECTS_H
#define HOST_OBJECTS_H

#include "host.h"

#include <divcurl/solve.h>

typedef struct {
    dc_problem *problem; /* NULL once closed */
    dc_solver *solver;
    dc_options *options; /* of the group "problem" */
    bool busy; /* in a solve, whose plug-ins and fields must not close it or solve it again */
    dc_pool pool;
} host_problem;

/* The problem at `index`; raises an error for anything else, or for a closed problem. */
host_problem *host_check_problem(lua_State *L, int index);

typedef struct {
    const dc_problem *problem;
    const dc_vector *u; /* with its boundary values */
} host_solution;

/* The solution of the run at `index`; raises an error for anything else, or if its problem is
 * closed. */
host_solution host_check_run(lua_State *L, int index);

#endif
