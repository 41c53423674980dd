/* dc.sample and dc.write_vtk. */
#include "mesh.h"
#include "objects.h"

#include "base/comm.h"
#include "mesh/io/vtk.h"
#include "output/solution.h"

#include <divcurl/output.h>

static const char *const LOCATOR = "divcurl.locator";

static int free_locator(lua_State *L) {
    dc_locator_destroy(*(dc_locator **)lua_touserdata(L, 1));
    return 0;
}

/* The locator of the problem on top of the stack. The weak table that is the upvalue keeps it for
 * as long as the problem lives. */
static const dc_locator *locator_of(lua_State *L, const dc_mesh *mesh) {
    lua_pushvalue(L, -1);
    if (lua_rawget(L, lua_upvalueindex(1)) == LUA_TUSERDATA)
        return *(dc_locator **)lua_touserdata(L, -1);
    lua_copy(L, -2, -1);
    dc_locator **locator = lua_newuserdatauv(L, sizeof(dc_locator *), 0);
    *locator = NULL;
    luaL_setmetatable(L, LOCATOR);
    host_check(L, dc_locator_create(mesh, locator));
    lua_rawset(L, lua_upvalueindex(1));
    return *locator;
}

static void push_probe(lua_State *L, const dc_problem *problem, const dc_probe *probe) {
    if (probe->inside == 0) {
        lua_pushboolean(L, false);
        return;
    }
    host_push_numbers(L, probe->field, 3);
    if (dc_problem_degree(problem) == 1)
        host_push_numbers(L, probe->derivative, 3);
    else
        lua_pushnumber(L, probe->derivative[0]);
    lua_setfield(L, -2, "derivative");
    if (!dc_problem_exact(problem)->evaluate) return;
    host_push_numbers(L, probe->exact, 3);
    lua_setfield(L, -2, "exact");
}

/* sample(run, points), collective -> for each point {ux, uy, uz, derivative =, exact =} or false */
static int sample(lua_State *L) {
    lua_settop(L, 2);
    const host_solution s = host_check_run(L, 1);
    const dc_mesh *mesh = dc_problem_mesh(s.problem);
    if (!lua_istable(L, 2) || lua_rawlen(L, 2) > DC_MOST_PROBES)
        host_raise(L, "dc.sample takes a list of at most %d points {x, y, z}", DC_MOST_PROBES);
    const int count = (int)lua_rawlen(L, 2);
    dc_pool *pool = host_scope(L);
    double(*points)[3] = dc_pool_allocate(pool, (size_t)count, sizeof *points);
    dc_probe *probes = DC_NEW(pool, dc_probe, count);
    host_check(L, dc_pool_agree(pool, mesh->comm));
    for (int i = 0; i < count; i++) host_read_point(L, 2, i + 1, 3, points[i]);
    if (dc_max(mesh->comm, count) != -dc_max(mesh->comm, -count))
        host_raise(L, "dc.sample needs the same points on every rank");

    host_problem *problem = host_problem_of_run(L, 1);
    const dc_locator *locator = locator_of(L, mesh);
    problem->busy = true;
    const dc_status status =
        dc_problem_probe(s.problem, s.u, locator, count, (const double(*)[3])points, probes);
    problem->busy = false;
    host_check(L, status);
    lua_createtable(L, count, 0);
    for (int i = 0; i < count; i++) {
        push_probe(L, s.problem, &probes[i]);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* write_vtk(run, path), collective */
static int write_vtk(lua_State *L) {
    const host_solution s = host_check_run(L, 1);
    if (lua_type(L, 2) != LUA_TSTRING)
        host_raise(L, "dc.write_vtk needs a path that ends in .vtu or .pvtu");
    host_problem *problem = host_problem_of_run(L, 1);
    problem->busy = true;
    const dc_status status = dc_problem_write_vtk(s.problem, s.u, lua_tostring(L, 2));
    problem->busy = false;
    host_check(L, status);
    return 0;
}

/* system.check_vtk_path(path): fails before a solve as write_vtk would after it */
static int check_vtk_path(lua_State *L) {
    host_check(L, dc_vtk_check_path(luaL_checkstring(L, 1)));
    return 0;
}

void bind_output(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"sample", sample}, {"write_vtk", write_vtk}, {NULL, NULL}};
    luaL_newmetatable(L, LOCATOR);
    lua_pushcfunction(L, free_locator);
    lua_setfield(L, -2, "__gc");
    lua_getfield(L, -2, "system");
    lua_pushcfunction(L, check_vtk_path);
    lua_setfield(L, -2, "check_vtk_path");
    lua_pop(L, 2);

    lua_newtable(L);
    lua_newtable(L);
    lua_pushliteral(L, "k");
    lua_setfield(L, -2, "__mode");
    lua_setmetatable(L, -2);
    luaL_setfuncs(L, functions, 1);
}
