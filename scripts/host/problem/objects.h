/* Problems and solutions as Lua values, for the other bindings. */
#ifndef HOST_OBJECTS_H
#define HOST_OBJECTS_H

#include "host.h"

#include <divcurl/solve.h>

typedef struct {
    dc_problem *problem; /* NULL once closed */
    dc_solver *solver;
    const host_backend *backend; /* the solver's */
    dc_options *options;         /* of the group "problem" */
    bool busy; /* in a solve, whose plug-ins and fields must not close it or solve it again */
    bool kernel_reported;
    dc_pool pool;
} host_problem;

/* The problem at `index`; raises an error for anything else, or for a closed problem. */
host_problem *host_check_problem(lua_State *L, int index);

/* Raises an error for a problem that is closed or busy. */
void host_require_idle(lua_State *L, const host_problem *problem);

/* The problem at `index`, which must be neither. */
host_problem *host_idle_problem(lua_State *L, int index);

/* Collective. Gives the problem a solver on this back end, unless it has one. */
void host_use_backend(lua_State *L, host_problem *problem, const host_backend *backend);

/* Stores the problem's settings in force in the table on top of the stack. */
void host_store_problem_settings(lua_State *L, const host_problem *problem);

#define HOST_DESCRIPTION_KEYS "theta0|theta1|theta2|theta3|f|g|boundary|exact|tangential|normal"

/* Collective. Reads those keys of the table at `index`, for forms of this degree, into fields that
 * `owner` holds. False if the table has none of them. */
bool host_description(lua_State *L, int index, const dc_mesh *mesh, int degree, dc_pool *owner,
                      dc_description *description);

typedef struct {
    const dc_problem *problem;
    const dc_vector *u; /* with its boundary values */
} host_solution;

/* The solution of the run at `index`; raises an error for anything else, or if its problem is
 * closed. */
host_solution host_check_run(lua_State *L, int index);

/* Pushes the problem of a run that host_check_run has accepted. It must not be busy. */
host_problem *host_problem_of_run(lua_State *L, int index);

#endif
