/* The methods of divcurl/methods.h. Each takes a model, a table of settings and a table of its
 * other arguments, and returns a table of results. */
#include "mesh/mesh.h"
#include "model/model.h"

#include <divcurl/methods.h>

enum { SETTINGS = 2, ARGUMENTS };

/* What every call starts from. */
typedef struct {
    lua_State *L;
    dc_model *model;
    const dc_mesh *mesh;
    dc_pool *scope;
    const dc_options *options;
    const dc_backend *backend;
    dc_record record;
} call;

/* A string stays alive in its table. Any other value gives NULL. */
static const char *text(lua_State *L, int table, const char *key) {
    const char *value = lua_getfield(L, table, key) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    lua_pop(L, 1);
    return value;
}

static bool flag(lua_State *L, int table, const char *key) {
    lua_getfield(L, table, key);
    const bool value = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return value;
}

/* No sides if the key is absent. */
static dc_tags sides(const call *c, int table, const char *key) {
    dc_tags tags = {0};
    if (lua_getfield(c->L, table, key) != LUA_TNIL)
        tags = host_tags(c->L, -1, c->mesh, &c->mesh->boundaries, c->scope);
    lua_pop(c->L, 1);
    return tags;
}

static call begin(lua_State *L, const char *method) {
    dc_model *model = host_model(L, 1);
    luaL_checktype(L, ARGUMENTS, LUA_TTABLE);
    lua_settop(L, ARGUMENTS);
    call c = {L, model, dc_model_mesh(model), .scope = host_scope(L)};
    c.options = host_method_options(L, SETTINGS, method, c.scope);
    c.backend = host_backend_of(L, SETTINGS)->operations();
    return c;
}

/* Raises a failure, or pushes the results that all methods have. */
static int finish(const call *c, dc_status status) {
    host_check(c->L, status);
    lua_newtable(c->L);
    host_store_record(c->L, &c->record);
    lua_newtable(c->L);
    host_store_measures(c->L, &c->record);
    lua_setfield(c->L, -2, "corrections");
    return 1;
}

/* Pushes a list among the arguments. Returns zeroed room for its items and one more, which ends it.
 */
static void *push_list(const call *c, const char *key, size_t size) {
    lua_getfield(c->L, ARGUMENTS, key);
    luaL_checktype(c->L, -1, LUA_TTABLE);
    void *items = dc_pool_allocate(c->scope, lua_rawlen(c->L, -1) + 1, size);
    host_check(c->L, dc_pool_status(c->scope));
    return items;
}

static const dc_unknown *read_unknowns(const call *c) {
    lua_State *L = c->L;
    dc_unknown *unknowns = push_list(c, "unknowns", sizeof *unknowns);
    for (int i = 0; lua_rawgeti(L, -1, i + 1) == LUA_TTABLE; i++, lua_pop(L, 1)) {
        const char *element = text(L, -1, "element");
        unknowns[i] = (dc_unknown){text(L, -1, "name"), .vector = flag(L, -1, "vector")};
        host_check(L, dc_element_named(element ? element : "", &unknowns[i].element));
        if (unknowns[i].element.family == DC_HDIV && unknowns[i].element.order == 1)
            (void)host_notice_face_elements(L, c->mesh);
    }
    return unknowns;
}

static const dc_condition *read_conditions(const call *c) {
    static const char *const traces[] = {
        [DC_VALUE] = "value", [DC_NORMAL] = "normal", [DC_TANGENTIAL] = "tangential", NULL};
    lua_State *L = c->L;
    dc_tags *tags = push_list(c, "conditions", sizeof *tags);
    dc_condition *conditions = push_list(c, "conditions", sizeof *conditions);
    for (int i = 0; lua_rawgeti(L, -1, i + 1) == LUA_TTABLE; i++, lua_pop(L, 2)) {
        tags[i] = sides(c, -1, "on");
        conditions[i] =
            (dc_condition){text(L, -1, "unknown"), .sides = flag(L, -1, "on") ? &tags[i] : NULL,
                           .data = text(L, -1, "data")};
        lua_getfield(L, -1, "trace");
        conditions[i].trace = (dc_trace)luaL_checkoption(L, -1, NULL, traces);
    }
    return conditions;
}

static int least_squares(lua_State *L) {
    call c = begin(L, "least_squares");
    dc_equation *equations = push_list(&c, "equations", sizeof *equations);
    for (int i = 0; lua_rawgeti(L, -1, i + 1) == LUA_TSTRING; i++, lua_pop(L, 1))
        equations[i].residual = lua_tostring(L, -1);
    dc_system_description system = {read_unknowns(&c), .equations = equations};
    system.conditions = read_conditions(&c);
    return finish(&c, dc_model_solve(c.model, &system, c.backend, c.options, &c.record));
}

static int fosll(lua_State *L) {
    call c = begin(L, "fosll");
    dc_fosll_report report = {0};
    finish(&c, dc_fosll_solve(c.model, sides(&c, ARGUMENTS, "neumann"), c.backend, c.options,
                              &c.record, &report));
    if (report.sweeps > 0) host_set_integer(L, "sweeps", report.sweeps);
    host_set_number(L, "convergence_factor", report.convergence_factor);
    return 1;
}

static int constrained(lua_State *L) {
    call c = begin(L, "constrained_fosls");
    dc_constrained_report report = {0};
    const dc_mesh *coarse =
        lua_getfield(L, ARGUMENTS, "coarse") == LUA_TNIL ? NULL : host_hold_mesh(L, -1, c.scope);
    finish(&c, dc_constrained_solve(c.model, sides(&c, ARGUMENTS, "neumann"), coarse, c.options,
                                    &c.record, &report));
    if (!dc_options_is(c.options, "method", "none"))
        host_set_number(L, "residual_div", report.defect);
    if (dc_options_is(c.options, "method", "4"))
        host_set_integer(L, "first_iterations", report.first_iterations);
    return 1;
}

static int nodal(lua_State *L) {
    call c = begin(L, "nodal_least_squares");
    return finish(&c, dc_nodal_solve(c.model, c.backend, c.options, &c.record));
}

static int box(lua_State *L) {
    call c = begin(L, "box_scheme");
    return finish(&c, dc_box_solve(c.model, c.options, &c.record));
}

/* model:box_norms(text) */
static int box_norms(lua_State *L) {
    dc_box_norms norms;
    host_check(L, dc_box_measure(host_model(L, 1), luaL_checkstring(L, 2), &norms));
    lua_newtable(L);
    host_set_number(L, "faces", norms.faces);
    host_set_number(L, "gradient", norms.gradient);
    host_set_number(L, "divcurl", norms.divcurl);
    return 1;
}

/* Every pattern but the primal one has face elements. */
static void notice_face_elements(const call *c) {
    if (!dc_options_is(c->options, "pattern", "primal") &&
        dc_options_integer(c->options, "order") == 1)
        (void)host_notice_face_elements(c->L, c->mesh);
}

static int div_grad(lua_State *L) {
    call c = begin(L, "div_grad");
    notice_face_elements(&c);
    return finish(&c, dc_div_grad_solve(c.model, sides(&c, ARGUMENTS, "neumann"), c.backend,
                                        c.options, &c.record));
}

static dc_status observe(void *context, double time, bool solved) {
    lua_State *L = context;
    lua_getfield(L, ARGUMENTS, "observe");
    lua_pushnumber(L, time);
    lua_pushboolean(L, solved);
    if (lua_pcall(L, 2, 0, 0) == LUA_OK) return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "at time %g: %s", time,
                   lua_isstring(L, -1) ? lua_tostring(L, -1) : "each_step failed");
}

static int eddy(lua_State *L) {
    call c = begin(L, "eddy_currents");
    notice_face_elements(&c);
    return finish(&c, dc_eddy_solve(c.model, sides(&c, ARGUMENTS, "magnetic"),
                                    (dc_observer){observe, L}, c.backend, c.options, &c.record));
}

const luaL_Reg host_model_solvers[] = {
    {"least_squares", least_squares}, {"fosll", fosll},        {"constrained_fosls", constrained},
    {"nodal_least_squares", nodal},   {"box_scheme", box},     {"box_norms", box_norms},
    {"div_grad", div_grad},           {"eddy_currents", eddy}, {NULL, NULL}};
