/* dc.solve, and the runs that it returns. */
#include "mesh/mesh.h"
#include "plugins/lua_plugins.h"
#include "process/callbacks.h"

#include <divcurl/inspect.h>

#include <math.h>

/* A userdata that is a pointer to the vector, with the problem as its user value. */
static const char *const SOLUTION = "divcurl.solution";

static int free_solution(lua_State *L) {
    dc_vector **u = luaL_checkudata(L, 1, SOLUTION);
    dc_vector_destroy(*u);
    *u = NULL;
    return 0;
}

host_solution host_check_run(lua_State *L, int index) {
    const int top = lua_gettop(L);
    const bool is_run =
        lua_istable(L, index) && lua_getfield(L, index, "solution") == LUA_TUSERDATA;
    dc_vector **u = is_run ? luaL_testudata(L, -1, SOLUTION) : NULL;
    if (!u || !*u) host_raise(L, "expected a run from dc.solve, got %s", luaL_typename(L, index));
    lua_getiuservalue(L, -1, 1);
    const host_solution solution = {host_check_problem(L, -1)->problem, *u};
    lua_settop(L, top);
    return solution;
}

host_problem *host_problem_of_run(lua_State *L, int index) {
    lua_getfield(L, index, "solution");
    lua_getiuservalue(L, -1, 1);
    lua_remove(L, -2);
    return host_idle_problem(L, -1);
}

static double number_field(lua_State *L, int index, const char *key) {
    lua_getfield(L, index, key);
    const double value = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return value;
}

static void store_result(lua_State *L, const dc_result *result) {
    host_set_text(L, "solver", result->solver);
    host_set_integer(L, "harmonic_fields", result->harmonic_fields);
    host_set_number(L, "condition", result->condition);
    host_set_number(L, "lambda", result->lambda);
    host_set_number(L, "applications", result->applications);
    if (result->warning[0]) host_set_text(L, "warning", result->warning);
    lua_createtable(L, result->history_length, 0);
    for (int i = 0; i < result->history_length && isfinite(result->history[i]); i++) {
        lua_pushnumber(L, result->history[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "history");
}

static void store_findings(lua_State *L, const dc_findings *findings) {
    host_set_integer(L, "solver_bytes", (lua_Integer)fmax(findings->bytes, 0));
    if (findings->uncounted) {
        lua_pushboolean(L, true);
        lua_setfield(L, -2, "uncounted");
    }
    host_set_number(L, "two_grid_factor", findings->two_grid_factor);
    if (findings->ritz_count > 0) {
        lua_createtable(L, findings->ritz_count, 0);
        for (int i = 0; i < findings->ritz_count; i++) {
            host_push_numbers(L, findings->ritz[i], 2);
            lua_rawseti(L, -2, i + 1);
        }
        lua_setfield(L, -2, "ritz");
    }
    if (findings->smoothings == 0) return;
    lua_createtable(L, 0, 2);
    host_push_numbers(L, findings->gradient, findings->smoothings + 1);
    lua_setfield(L, -2, "gradient");
    host_push_numbers(L, findings->solenoidal, findings->smoothings + 1);
    lua_setfield(L, -2, "solenoidal");
    lua_setfield(L, -2, "smoothing");
}

/* The times of the mesh and the problem at index 1, and of this run; each is the slowest rank's. */
static void store_costs(lua_State *L, const dc_result *result, double confirm, double errors) {
    const int run = lua_gettop(L), mesh = run + 1;
    lua_getfield(L, 1, "mesh");
    const double topology = number_field(L, mesh, "topology_seconds");
    const char *names[] = {"mesh", "assembly", "setup", "solve", "confirm", "errors"};
    const double seconds[] = {number_field(L, mesh, "seconds") + topology,
                              number_field(L, 1, "seconds"),
                              result->setup_seconds,
                              result->solve_seconds,
                              confirm,
                              errors};
    lua_newtable(L);
    double total = 0;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const double slowest = dc_max(MPI_COMM_WORLD, seconds[i]);
        host_set_number(L, names[i], slowest);
        total += slowest;
    }
    host_set_number(L, "topology", topology);
    host_set_number(L, "total", total);
    lua_setfield(L, run, "seconds");
    lua_getfield(L, mesh, "spec");
    lua_setfield(L, run, "mesh");
    lua_getfield(L, mesh, "tets");
    lua_setfield(L, run, "tets");
    lua_settop(L, run);
    host_set_integer(L, "peak_bytes", (lua_Integer)dc_sum(MPI_COMM_WORLD, dc_peak_bytes()));
}

static bool switch_of(lua_State *L, const char *key, bool otherwise) {
    const int type = host_field(L, 2, key);
    if (type > LUA_TBOOLEAN) host_raise(L, "%s must be true or false", key);
    const bool on = type == LUA_TNIL ? otherwise : lua_toboolean(L, -1);
    lua_pop(L, 1);
    return on;
}

typedef struct {
    bool wants_errors, wants_functional;
    dc_result result;
    double l2, derivative, functional, error_seconds;
} measures;

static dc_status run(host_problem *p, const dc_options *options, const dc_composition *plugins,
                     dc_vector *u, measures *m) {
    DC_TRY(dc_solve_composed(p->solver, options, plugins, u, &m->result));
    const double start = dc_seconds();
    m->l2 = m->derivative = m->functional = NAN;
    if (m->wants_errors) DC_TRY(dc_problem_errors(p->problem, u, &m->l2, &m->derivative));
    if (m->wants_functional && isfinite(m->result.relative_residual))
        DC_TRY(dc_problem_functional(p->problem, u, &m->functional, NULL));
    m->error_seconds = dc_seconds() - start;
    return DC_OK;
}

/* solve(problem, settings), collective */
static int solve(lua_State *L) {
    lua_settop(L, 2);
    host_problem *p = host_idle_problem(L, 1);
    host_expand_method(L, 2, p);
    dc_pool *scope = host_scope(L);
    dc_options *options =
        host_options(L, 2, "solver|cycle",
                     HOST_BACKEND_KEYS "|parameters|errors|functional|" HOST_PLUGIN_KEYS, scope);
    host_use_backend(L, p, host_backend_of(L, 2));
    measures m = {.wants_errors = switch_of(L, "errors", true),
                  .wants_functional = switch_of(L, "functional", false)};
    const host_plugins plugins = host_open_plugins(L, 2, p, options, scope);
    lua_gc(L, LUA_GCCOLLECT); /* the collector cannot see how much a dropped run holds */

    dc_vector **u = lua_newuserdatauv(L, sizeof(dc_vector *), 1);
    const int solution = lua_gettop(L);
    *u = NULL;
    luaL_setmetatable(L, SOLUTION);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, solution, 1);
    host_check(L, dc_vector_create(dc_problem_layout(p->problem), u));
    p->busy = true;
    const dc_status status = run(p, options, &plugins.composition, *u, &m);
    p->busy = false;
    host_check(L, status);
    if (m.result.harmonic_fields > 0 && !p->kernel_reported)
        host_notice("the domain and its boundary conditions leave %d harmonic field(s) "
                    "undetermined; the solution is the one orthogonal to them",
                    m.result.harmonic_fields);
    p->kernel_reported = true;

    lua_newtable(L);
    host_store_problem_settings(L, p);
    host_store_settings(L, options, "solver|cycle");
    host_set_text(L, "backend", p->backend->name);
    host_store_plugins(L, &plugins);
    host_field(L, 2, "parameters");
    lua_setfield(L, -2, "parameters");
    lua_getfield(L, 1, "incompatible");
    lua_setfield(L, -2, "incompatible");
    lua_getfield(L, 1, "notices");
    lua_setfield(L, -2, "notices");
    store_result(L, &m.result);
    store_findings(L, dc_solver_findings(p->solver));
    host_store_record(L, dc_solver_record(p->solver));
    host_store_measures(L, dc_solver_record(p->solver));
    store_costs(L, &m.result, dc_solver_confirming_seconds(p->solver), m.error_seconds);
    host_set_number(L, "error_l2", m.l2);
    host_set_number(L, "error_derivative", m.derivative);
    host_set_number(L, "functional", m.functional);
    host_set_number(L, "functional_root", sqrt(m.functional));

    /* Through the metatable, so that the run itself is plain data. */
    lua_createtable(L, 0, 1);
    lua_createtable(L, 0, 1);
    lua_pushvalue(L, solution);
    lua_setfield(L, -2, "solution");
    host_push_module(L, "divcurl.run");
    lua_getfield(L, -1, "metatable");
    lua_setmetatable(L, -3);
    lua_pop(L, 1);
    lua_setfield(L, -2, "__index");
    lua_setmetatable(L, -2);
    return 1;
}

/* functional(run), collective -> its value, and {id =, centre =, value =} for this rank's cells */
static int functional(lua_State *L) {
    lua_settop(L, 1);
    const host_solution s = host_check_run(L, 1);
    host_problem *p = host_problem_of_run(L, 1);
    const dc_mesh *mesh = dc_problem_mesh(s.problem);
    dc_pool *scope = host_scope(L);
    double total = 0, *by_cell = DC_NEW(scope, double, mesh->owned_cells);
    host_check(L, dc_pool_agree(scope, mesh->comm));
    p->busy = true;
    const dc_status status = dc_problem_functional(s.problem, s.u, &total, by_cell);
    p->busy = false;
    host_check(L, status);
    lua_pushnumber(L, total);
    lua_createtable(L, mesh->owned_cells, 0);
    for (dc_index cell = 0; cell < mesh->owned_cells; cell++) {
        double centre[3];
        dc_cell_centre(mesh, cell, centre);
        lua_createtable(L, 0, 3);
        host_set_integer(L, "id", mesh->cell_ids[cell]);
        host_set_number(L, "value", by_cell[cell]);
        host_push_numbers(L, centre, 3);
        lua_setfield(L, -2, "centre");
        lua_rawseti(L, -2, cell + 1);
    }
    return 2;
}

void bind_solve(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"solve", solve}, {"functional", functional}, {NULL, NULL}};
    static const luaL_Reg events[] = {{"__gc", free_solution}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, SOLUTION);
    luaL_setfuncs(L, events, 0);
    lua_pop(L, 1);
}
