/* dc.problem. */
#include "mesh/mesh.h"
#include "problem/objects.h"

#include <string.h>

static const char *const PROBLEM = "divcurl.problem";

/* The userdata's user value is a table of its fields. */
host_problem *host_check_problem(lua_State *L, int index) {
    host_problem *p = luaL_testudata(L, index, PROBLEM);
    if (!p) host_raise(L, "expected a problem from dc.problem, got %s", luaL_typename(L, index));
    if (!p->problem) host_raise(L, "the problem is closed");
    return p;
}

void host_require_idle(lua_State *L, const host_problem *p) {
    if (!p->problem) host_raise(L, "the problem is closed");
    if (p->busy) host_raise(L, "the problem is in use, by the call that runs this function");
}

host_problem *host_idle_problem(lua_State *L, int index) {
    host_problem *p = host_check_problem(L, index);
    host_require_idle(L, p);
    return p;
}

void host_use_backend(lua_State *L, host_problem *p, const host_backend *backend) {
    if (p->backend == backend) return;
    dc_solver *solver = NULL;
    host_check(L, dc_solver_create(p->problem, backend->operations(), &solver));
    dc_solver_destroy(p->solver);
    p->solver = solver;
    p->backend = backend;
}

static int close_problem(lua_State *L) {
    host_problem *p = luaL_checkudata(L, 1, PROBLEM);
    if (p->busy) host_raise(L, "a problem cannot be closed while it is in use");
    dc_solver_destroy(p->solver);
    dc_problem_destroy(p->problem);
    dc_pool_release(&p->pool);
    *p = (host_problem){0};
    return 0;
}

/* problem[key] */
static int index_problem(lua_State *L) {
    lua_getiuservalue(L, 1, 1);
    lua_pushvalue(L, 2);
    lua_rawget(L, -2);
    return 1;
}

/* Gives the table on top the field `incompatible`, if the data are. */
static void report_compatibility(lua_State *L, const dc_problem *problem) {
    dc_compatibility report;
    host_check(L, dc_problem_compatibility(problem, &report));
    const bool edges = dc_problem_degree(problem) == 1;
    const char *current = edges ? "g" : "theta1 g", *source = edges ? "theta0 f" : "f";
    const struct {
        const char *key, *subject, *fault;
        double size;
    } conditions[] = {
        {"divergence", current, "is not free of divergence", report.divergence},
        {"boundary", current, "has a normal part that the tangential boundary values do not match",
         report.boundary},
        {"flux", source, "has an integral that the flux through the boundary does not match",
         report.flux}};
    if (report.divergence + report.boundary + report.flux == 0) return;
    lua_newtable(L);
    for (size_t i = 0; i < sizeof conditions / sizeof *conditions; i++) {
        if (conditions[i].size == 0) continue;
        host_notice("incompatible data: %s %s, by %.3g%%; the solution can only be a best fit",
                    conditions[i].subject, conditions[i].fault, 100 * conditions[i].size);
        host_set_number(L, conditions[i].key, conditions[i].size);
    }
    lua_setfield(L, -2, "incompatible");
}

/* Whether the mesh at `index` is the paper's twisted one. */
static bool is_twisted(lua_State *L, int index) {
    static const char name[] = "twisted:";
    lua_getfield(L, index, "spec");
    const bool twisted = strncmp(lua_tostring(L, -1), name, strlen(name)) == 0;
    lua_pop(L, 1);
    return twisted;
}

/* Gives the table on top the list `notices`, if the solve leaves something out. The paper's own
 * problem on its twisted mesh is there to show what face elements lose, so it needs no telling. */
static void report_omissions(lua_State *L, const dc_mesh *mesh, int degree, dc_tags natural,
                             bool tells_of_constants) {
    const host_sheets sheets = {dc_other_tags(natural), degree == 1 ? "tangential" : "normal"};
    const char *notices[2] = {host_notice_sheets(L, mesh, &sheets), NULL};
    if (tells_of_constants) notices[1] = host_notice_face_elements(L, mesh);
    if (!notices[0] && !notices[1]) return;
    lua_newtable(L);
    for (int i = 0, count = 0; i < 2; i++) {
        if (!notices[i]) continue;
        lua_pushstring(L, notices[i]);
        lua_rawseti(L, -2, ++count);
    }
    lua_setfield(L, -2, "notices");
}

void host_store_problem_settings(lua_State *L, const host_problem *p) {
    host_store_settings(L, p->options, "problem");
    host_set_integer(L, "quadrature", dc_problem_quadrature(p->problem));
}

/* problem{mesh =, settings, weights and data}, collective */
static int create_problem(lua_State *L) {
    if (!lua_istable(L, 1))
        host_raise(L, "dc.problem takes a table, such as {mesh = dc.mesh(\"box:10\")}");
    lua_settop(L, 1);
    lua_gc(L, LUA_GCCOLLECT); /* the collector cannot see how much a dropped problem holds */
    host_problem *p = lua_newuserdatauv(L, sizeof *p, 1);
    *p = (host_problem){0};
    luaL_setmetatable(L, PROBLEM);
    p->options = host_options(L, 1, "problem", "mesh|" HOST_DESCRIPTION_KEYS, &p->pool);
    host_field(L, 1, "mesh");
    const dc_mesh *mesh = host_hold_mesh(L, 3, &p->pool);
    const int degree = dc_options_is(p->options, "space", "curl") ? 1 : 2;
    dc_description description;
    const bool own = host_description(L, 1, mesh, degree, &p->pool, &description);

    const double start = dc_seconds();
    host_check(L, dc_problem_create(mesh, own ? &description : NULL, p->options, &p->problem));
    host_use_backend(L, p, host_backend_of(L, 1));

    lua_newtable(L);
    report_compatibility(L, p->problem);
    const bool lowest_faces = degree == DC_HDIV && dc_options_integer(p->options, "order") == 1;
    report_omissions(L, mesh, degree, description.natural,
                     lowest_faces && (own || !is_twisted(L, 3)));
    host_set_number(L, "seconds", dc_max(mesh->comm, dc_seconds() - start));
    host_set_integer(L, "unknowns", dc_problem_unknowns(p->problem));
    lua_pushvalue(L, 3);
    lua_setfield(L, -2, "mesh");
    lua_pushcfunction(L, close_problem);
    lua_setfield(L, -2, "close");
    host_store_problem_settings(L, p);
    lua_setiuservalue(L, 2, 1);
    lua_settop(L, 2);
    return 1;
}

void bind_problem(lua_State *L) {
    static const luaL_Reg functions[] = {{"problem", create_problem}, {NULL, NULL}};
    static const luaL_Reg events[] = {{"__gc", close_problem},
                                      {"__close", close_problem},
                                      {"__index", index_problem},
                                      {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    luaL_newmetatable(L, PROBLEM);
    luaL_setfuncs(L, events, 0);
    lua_pop(L, 1);
}
