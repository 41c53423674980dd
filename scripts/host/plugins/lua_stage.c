/* The methods of a stage, which make vectors and matrices from the problem. */
#include "plugins/lua_matrix.h"
#include "process/callbacks.h"

#include <divcurl/plugin.h>

#include <math.h>
#include <string.h>

static const char *const STAGE = "divcurl.stage";

static host_stage *check_stage(lua_State *L) {
    host_stage *stage = luaL_checkudata(L, 1, STAGE);
    if (!stage->op) host_raise(L, "this level belongs to a solve that has ended");
    return stage;
}

const host_space *host_new_space(lua_State *L, host_stage *stage, dc_index owned) {
    MPI_Comm comm = stage->forms[0].layout->comm;
    host_space *space = DC_NEW(stage->pool, host_space, 1);
    host_check(L, dc_pool_agree(stage->pool, comm));
    dc_layout *layout = NULL;
    host_check(L, dc_layout_create(comm, owned, 0, NULL, &layout));
    DC_ADOPT(stage->pool, layout);
    *space = (host_space){layout, DC_NO_FORM};
    return space;
}

const host_space *host_space_of_level(lua_State *L, host_stage *stage, const dc_level *level) {
    if (level->form != DC_NO_FORM) return &stage->forms[level->form];
    return host_new_space(L, stage, level->layout->owned);
}

bool host_same_space(const host_space *a, const host_space *b) {
    if (a->form != DC_NO_FORM || b->form != DC_NO_FORM) return a->layout == b->layout;
    const size_t starts = (size_t)dc_ranks(a->layout->comm) + 1;
    return memcmp(a->layout->starts, b->layout->starts, starts * sizeof(dc_gid)) == 0;
}

const char *host_space_name(lua_State *L, const host_space *space) {
    static const char *const entities[] = {"nodes", "edges", "faces", "cells"};
    if (space->form != DC_NO_FORM) return lua_pushstring(L, entities[space->form]);
    return lua_pushfstring(L, "%I unknowns", (lua_Integer)space->layout->global);
}

void host_begin_algebra(lua_State *L, host_stage *stage, int line) {
    MPI_Comm comm = stage->forms[0].layout->comm;
    const double most = dc_max(comm, line), least = -dc_max(comm, -line);
    host_check(L, dc_guard_status());
    if (most != least)
        host_raise(L, "the ranks made different calls; each must apply the same operations in the "
                      "same order");
    stage->uncounted = true;
}

static const host_space *form_at(lua_State *L, int index) {
    return &check_stage(L)->forms[host_integer(L, index, "a form's degree", 0, 3)];
}

/* stage:vector(degree) */
static int new_vector(lua_State *L) {
    host_push_vector(L, 1, form_at(L, 2));
    return 1;
}

/* stage:unknowns(this rank's count), collective -> a vector */
static int unknowns(lua_State *L) {
    host_stage *stage = check_stage(L);
    const int owned = host_integer(L, 2, "the number of unknowns", 0, INT32_MAX / 2);
    host_begin_algebra(L, stage, -__LINE__);
    host_push_vector(L, 1, host_new_space(L, stage, owned));
    return 1;
}

static dc_status apply_inverse(void *op, const dc_vector *x, dc_vector *y) {
    return dc_operator_divide(op, x, y);
}

/* stage:part(name, the degree of its rows, that of its columns), collective */
static int part(lua_State *L) {
    dc_operator *op = check_stage(L)->op;
    const char *name = luaL_checkstring(L, 2);
    host_matrix *m = host_push_matrix(L, 1, form_at(L, 3), form_at(L, 4));
    if (strcmp(name, "L_inverse") == 0) {
        m->map = (dc_map){apply_inverse, op};
        return 1;
    }
    host_check(L, dc_operator_matrix(op, name, &m->stored));
    m->map = dc_map_of_matrix(m->stored);
    return 1;
}

/* stage:lumped_inverse() */
static int lumped_inverse(lua_State *L) {
    const host_stage *stage = check_stage(L);
    dc_vector_copy(host_push_vector(L, 1, &stage->forms[dc_operator_degree(stage->op) - 1]),
                   dc_operator_lumped_inverse(stage->op));
    return host_return_vector(L, -1);
}

/* stage:estimate(name of a built-in diagonal), collective */
static int estimate(lua_State *L) {
    const host_stage *stage = check_stage(L);
    lua_settop(L, 2);
    dc_vector *y = host_push_vector(L, 1, &stage->forms[dc_operator_degree(stage->op)]);
    host_check(L, dc_diagonal(stage->op, luaL_checkstring(L, 2), stage->options, y));
    return host_return_vector(L, 3);
}

/* stage:interpolation(degree), collective */
static int interpolation(lua_State *L) {
    host_stage *stage = check_stage(L);
    host_matrix *m = host_push_matrix(L, 1, form_at(L, 2), NULL);
    dc_matrix *made = NULL;
    host_begin_algebra(L, stage, -__LINE__);
    return host_take_matrix(L, m, dc_operator_interpolation(stage->op, m->rows->form, &made),
                            &made);
}

/* stage:diagonal_matrix(x), collective */
static int diagonal_matrix(lua_State *L) {
    host_stage *stage = check_stage(L);
    const host_space *space = host_space_at(L, 2);
    const dc_vector diagonal = {space->layout, .values = host_vector(L, 2, NULL)->values};
    host_matrix *m = host_push_matrix(L, 1, space, space);
    dc_matrix *made = NULL;
    host_begin_algebra(L, stage, -__LINE__);
    return host_take_matrix(L, m, dc_matrix_of_diagonal(&diagonal, &made), &made);
}

static dc_entry read_entry(lua_State *L, lua_Integer position, const host_matrix *m) {
    double numbers[3] = {NAN, NAN, NAN};
    const bool is_list = lua_rawgeti(L, 4, position) == LUA_TTABLE;
    for (int i = 0; i < 3 && is_list; i++) {
        if (lua_rawgeti(L, -1, i + 1) == LUA_TNUMBER) numbers[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    const dc_gid sizes[] = {m->rows->layout->global, m->columns->layout->global};
    bool fits = isfinite(numbers[2]);
    for (int i = 0; i < 2; i++)
        fits = fits && numbers[i] >= 1 && numbers[i] <= (double)sizes[i] &&
               numbers[i] == floor(numbers[i]);
    if (!fits)
        host_raise(L,
                   "entry %lld must be { row from 1 to %lld, column from 1 to %lld, finite value }",
                   (long long)position, (long long)sizes[0], (long long)sizes[1]);
    return (dc_entry){(dc_gid)numbers[0] - 1, (dc_gid)numbers[1] - 1, numbers[2]};
}

/* stage:from_entries(a vector like its rows, one like its columns, { { i, j, value }, ... }),
 * collective */
static int from_entries(lua_State *L) {
    host_stage *stage = check_stage(L);
    if (!lua_istable(L, 4))
        host_raise(L, "expected a list of entries, got %s", luaL_typename(L, 4));
    const size_t count = lua_rawlen(L, 4);
    dc_entry *entries = lua_newuserdatauv(L, count * sizeof *entries, 0);
    host_matrix *m = host_push_matrix(L, 1, host_space_at(L, 2), host_space_at(L, 3));
    for (size_t i = 0; i < count; i++) entries[i] = read_entry(L, (lua_Integer)i + 1, m);
    dc_matrix *made = NULL;
    host_begin_algebra(L, stage, -__LINE__);
    return host_take_matrix(
        L, m, dc_matrix_from_entries(m->rows->layout, m->columns->layout, count, entries, &made),
        &made);
}

static void end_stage(void *stage) {
    ((host_stage *)stage)->op = NULL;
}

host_stage *host_push_stage(lua_State *L, dc_operator *op, const dc_options *options,
                            const dc_backend *backend, dc_pool *pool) {
    static const luaL_Reg methods[] = {{"vector", new_vector},
                                       {"unknowns", unknowns},
                                       {"part", part},
                                       {"lumped_inverse", lumped_inverse},
                                       {"estimate", estimate},
                                       {"interpolation", interpolation},
                                       {"diagonal_matrix", diagonal_matrix},
                                       {"from_entries", from_entries},
                                       {NULL, NULL}};
    host_stage *stage = lua_newuserdatauv(L, sizeof *stage, 0);
    *stage = (host_stage){op, options, backend, .pool = pool};
    for (int form = 0; form <= 3; form++)
        stage->forms[form] = (host_space){dc_operator_layout(op, form), form};
    if (luaL_newmetatable(L, STAGE)) {
        luaL_newlib(L, methods);
        lua_setfield(L, -2, "__index");
    }
    lua_setmetatable(L, -2);
    (void)host_keep(L, -1, pool); /* until it has been told of its end */
    dc_pool_defer(pool, end_stage, stage);
    host_check(L, dc_pool_status(pool));
    return stage;
}
