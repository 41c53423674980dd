/* Whole-vector operations for plug-ins in Lua. */
#include "plugins/lua_vector.h"

#include <divcurl/plugin.h>

#include <math.h>
#include <string.h>

static const char *const VECTOR = "divcurl.vector";

typedef struct {
    dc_vector vector;
    const host_stage *stage; /* also the user value */
    const host_space *space;
    bool lent, read_only;
    int64_t loan;
    double storage[];
} lua_vector;

static lua_vector *push(lua_State *L, int stage, const host_space *space, size_t values) {
    stage = lua_absindex(L, stage);
    lua_vector *v = lua_newuserdatauv(L, sizeof *v + values * sizeof(double), 1);
    memset(v, 0, sizeof *v + values * sizeof(double));
    v->stage = lua_touserdata(L, stage);
    v->space = space;
    v->vector = (dc_vector){space->layout, .values = v->storage};
    host_push_vector_type(L);
    lua_setmetatable(L, -2);
    lua_pushvalue(L, stage);
    lua_setiuservalue(L, -2, 1);
    return v;
}

dc_vector *host_push_vector(lua_State *L, int stage, const host_space *space) {
    return &push(L, stage, space, (size_t)space->layout->local + DC_VECTOR_PADDING)->vector;
}

void host_lend_vector(lua_State *L, int stage, const host_space *space, const dc_vector *vector,
                      bool read_only) {
    lua_vector *v = push(L, stage, space, 0);
    v->vector = (dc_vector){vector->layout, .values = vector->values};
    v->lent = true;
    v->loan = v->stage->loan;
    v->read_only = read_only;
}

static lua_vector *check(lua_State *L, int index) {
    lua_vector *v = luaL_testudata(L, index, VECTOR);
    if (!v) host_raise(L, "expected a vector, got %s", luaL_typename(L, index));
    if (!v->stage->op) host_raise(L, "this vector belongs to a solve that has ended");
    if (v->lent && v->loan != v->stage->loan)
        host_raise(L, "b and x last for one call only; keep a clone() instead");
    return v;
}

const host_space *host_space_at(lua_State *L, int index) {
    return check(L, index)->space;
}

dc_vector *host_vector(lua_State *L, int index, const host_space *space) {
    lua_vector *v = check(L, index);
    if (space && !host_same_space(space, v->space))
        host_raise(L, "expected a vector on %s, got one on %s", host_space_name(L, space),
                   host_space_name(L, v->space));
    return &v->vector;
}

dc_vector *host_target(lua_State *L, int index, const host_space *space) {
    if (check(L, index)->read_only) host_raise(L, "b is read-only; change a clone() of it");
    return host_vector(L, index, space);
}

int host_return_vector(lua_State *L, int index) {
    lua_vector *v = check(L, index);
    if (v->space->form != DC_NO_FORM)
        dc_operator_restrict(v->stage->op, v->space->form, &v->vector);
    host_check(L, dc_guard_status());
    lua_pushvalue(L, index);
    return 1;
}

double host_number(lua_State *L, int index) {
    if (lua_type(L, index) != LUA_TNUMBER)
        host_raise(L, "expected a number, got %s",
                   luaL_testudata(L, index, VECTOR) ? "a vector" : luaL_typename(L, index));
    return lua_tonumber(L, index);
}

int host_integer(lua_State *L, int index, const char *name, int least, int most) {
    const double value = host_number(L, index);
    if (!(value >= least && value <= most) || value != floor(value))
        host_raise(L, "%s must be a whole number from %d to %d", name, least, most);
    return (int)value;
}

static int return_reduction(lua_State *L, double value) {
    host_check(L, dc_guard_status());
    lua_pushnumber(L, value);
    return 1;
}

/* x:clone() */
static int duplicate(lua_State *L) {
    const lua_vector *x = check(L, 1);
    lua_getiuservalue(L, 1, 1);
    dc_vector_copy(host_push_vector(L, -1, x->space), &x->vector);
    return 1;
}

/* y:fill(a) */
static int fill(lua_State *L) {
    dc_vector_fill(host_target(L, 1, NULL), host_number(L, 2));
    return host_return_vector(L, 1);
}

/* y:axpby(a, x, b) */
static int axpby(lua_State *L) {
    dc_vector *y = host_target(L, 1, NULL);
    const double a = host_number(L, 2);
    dc_vector_axpby(y, a, host_vector(L, 3, host_space_at(L, 1)), host_number(L, 4));
    return host_return_vector(L, 1);
}

/* z:multiply(x, y) */
static int multiply(lua_State *L) {
    dc_vector *z = host_target(L, 1, NULL);
    dc_vector_multiply(z, host_vector(L, 2, host_space_at(L, 1)),
                       host_vector(L, 3, host_space_at(L, 1)));
    return host_return_vector(L, 1);
}

/* z:divide(x, y) */
static int divide(lua_State *L) {
    dc_vector *z = host_target(L, 1, NULL);
    dc_vector_divide(z, host_vector(L, 2, host_space_at(L, 1)),
                     host_vector(L, 3, host_space_at(L, 1)));
    return host_return_vector(L, 1);
}

/* y:abs() */
static int absolute(lua_State *L) {
    dc_vector *y = host_target(L, 1, NULL);
    for (dc_index i = 0; i < y->layout->owned; i++) y->values[i] = fabs(y->values[i]);
    return host_return_vector(L, 1);
}

/* y:pow(p) */
static int power(lua_State *L) {
    dc_vector *y = host_target(L, 1, NULL);
    const double exponent = host_number(L, 2);
    for (dc_index i = 0; i < y->layout->owned; i++) y->values[i] = pow(y->values[i], exponent);
    return host_return_vector(L, 1);
}

/* NULL if there are none. */
static const bool *fixed_entries(lua_State *L) {
    const lua_vector *v = check(L, 1);
    return v->space->form == DC_NO_FORM ? NULL : dc_operator_fixed(v->stage->op, v->space->form);
}

/* y:map(change) */
static int map(lua_State *L) {
    dc_vector *y = host_target(L, 1, NULL);
    if (!lua_isfunction(L, 2)) host_raise(L, "expected a function, got %s", luaL_typename(L, 2));
    const bool *fixed = fixed_entries(L);
    for (dc_index i = 0; i < y->layout->owned; i++) {
        if (fixed && fixed[i]) continue;
        lua_pushvalue(L, 2);
        lua_pushnumber(L, y->values[i]);
        lua_call(L, 1, 1);
        y->values[i] = host_number(L, -1);
        lua_pop(L, 1);
    }
    return host_return_vector(L, 1);
}

/* y:randomise(stream, gaussian) */
static int randomise(lua_State *L) {
    dc_vector *y = host_target(L, 1, NULL);
    const lua_vector *v = check(L, 1);
    const uint64_t stream = (uint64_t)host_integer(L, 2, "the stream", 0, INT32_MAX),
                   seed = (uint64_t)dc_options_integer(v->stage->options, "seed");
    if (v->space->form == DC_NO_FORM)
        dc_vector_random(seed, stream, lua_toboolean(L, 3), y);
    else
        dc_operator_random(v->stage->op, v->space->form, seed, stream, lua_toboolean(L, 3), y);
    return host_return_vector(L, 1);
}

/* x:range() -> this rank's first and last index, and the size */
static int range(lua_State *L) {
    const dc_layout *layout = host_vector(L, 1, NULL)->layout;
    lua_pushinteger(L, layout->first + 1);
    lua_pushinteger(L, layout->first + layout->owned);
    lua_pushinteger(L, layout->global);
    return 3;
}

dc_index host_owned_index(lua_State *L, int index, const dc_layout *layout) {
    const double i = host_number(L, index) - 1 - (double)layout->first;
    if (!(i >= 0 && i < layout->owned) || i != floor(i))
        host_raise(L, "this rank owns the indices from %lld to %lld, and not %.15g",
                   (long long)layout->first + 1, (long long)layout->first + layout->owned,
                   lua_tonumber(L, index));
    return (dc_index)i;
}

/* x:get(i) */
static int get(lua_State *L) {
    const dc_vector *x = host_vector(L, 1, NULL);
    lua_pushnumber(L, x->values[host_owned_index(L, 2, x->layout)]);
    return 1;
}

/* y:set(i, a) */
static int set(lua_State *L) {
    dc_vector *y = host_target(L, 1, NULL);
    const bool *fixed = fixed_entries(L);
    const dc_index i = host_owned_index(L, 2, y->layout);
    const double value = host_number(L, 3);
    if (!fixed || !fixed[i]) y->values[i] = value;
    lua_settop(L, 1);
    return 1;
}

/* x:dot(y), collective */
static int dot(lua_State *L) {
    const dc_vector *x = host_vector(L, 1, NULL);
    return return_reduction(L, dc_vector_dot(x, host_vector(L, 2, host_space_at(L, 1))));
}

static int extreme(lua_State *L, double sign) {
    const dc_vector *x = host_vector(L, 1, NULL);
    const bool *fixed = fixed_entries(L);
    double most = -INFINITY;
    for (dc_index i = 0; i < x->layout->owned; i++)
        if (!fixed || !fixed[i]) most = fmax(most, sign * x->values[i]);
    return return_reduction(L, sign * dc_max(x->layout->comm, most));
}

/* x:max() and x:min(), collective */
static int maximum(lua_State *L) {
    return extreme(L, 1);
}

static int minimum(lua_State *L) {
    return extreme(L, -1);
}

void host_push_vector_type(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"clone", duplicate}, {"fill", fill},    {"axpby", axpby}, {"multiply", multiply},
        {"divide", divide},   {"abs", absolute}, {"pow", power},   {"map", map},
        {"dot", dot},         {"max", maximum},  {"min", minimum}, {"randomise", randomise},
        {"range", range},     {"get", get},      {"set", set},     {NULL, NULL}};
    if (!luaL_newmetatable(L, VECTOR)) return;
    luaL_newlib(L, methods);
    lua_setfield(L, -2, "__index");
}
