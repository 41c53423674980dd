/* A matrix's life, and its methods that give vectors and numbers. */
#include "plugins/lua_matrix.h"

#include <divcurl/plugin.h>

static const char *const MATRIX = "divcurl.matrix";

host_matrix *host_matrix_at(lua_State *L, int index) {
    host_matrix *m = luaL_testudata(L, index, MATRIX);
    if (!m) host_raise(L, "expected a matrix, got %s", luaL_typename(L, index));
    if (!m->stage->op) host_raise(L, "this matrix belongs to a solve that has ended");
    return m;
}

host_matrix *host_stored_at(lua_State *L, int index) {
    host_matrix *m = host_matrix_at(L, index);
    if (!m->stored) host_raise(L, "an inverse has no stored entries; it can only be applied");
    return m;
}

void host_require_same(lua_State *L, const host_space *a, const host_space *b, const char *what) {
    if (!host_same_space(a, b))
        host_raise(L, "%s must be the same, and are %s and %s", what, host_space_name(L, a),
                   host_space_name(L, b));
}

int host_take_matrix(lua_State *L, host_matrix *m, dc_status status, dc_matrix *const *made) {
    host_check(L, status);
    dc_matrix *a = *made;
    DC_ADOPT(&m->pool, a);
    if (!m->rows) m->rows = host_new_space(L, m->stage, a->rows->owned);
    if (!m->columns) m->columns = host_new_space(L, m->stage, a->columns->owned);
    a->rows = m->rows->layout; /* the same indices, in a layout that no other matrix owns */
    m->stored = a;
    m->map = dc_map_of_matrix(a);
    /* The collector cannot see this memory, so it is told to do that much work. */
    const int64_t kilobytes = a->entries * (int64_t)(sizeof(double) + sizeof(dc_index)) / 1024;
    if (kilobytes > 0) lua_gc(L, LUA_GCSTEP, (int)kilobytes);
    return 1;
}

host_matrix *host_push_level(lua_State *L, int stage, const dc_level *level) {
    const host_space *space = host_space_of_level(L, lua_touserdata(L, stage), level);
    host_matrix *m = host_push_matrix(L, stage, space, space);
    m->level = *level;
    m->map = dc_level_map(level);
    m->stored = level->matrix;
    return m;
}

static int release(lua_State *L) {
    host_matrix *m = lua_touserdata(L, 1);
    dc_pool_release(&m->pool);
    return 0;
}

/* m:vector(for its columns) */
static int new_vector(lua_State *L) {
    const host_matrix *m = host_matrix_at(L, 1);
    const host_space *space = lua_toboolean(L, 2) ? m->columns : m->rows;
    lua_getiuservalue(L, 1, 1);
    host_push_vector(L, -1, space);
    return 1;
}

/* m:apply(transposed, absolute, x, y), collective */
static int apply(lua_State *L) {
    const bool transposed = lua_toboolean(L, 2), absolute = lua_toboolean(L, 3);
    const host_matrix *m = transposed || absolute ? host_stored_at(L, 1) : host_matrix_at(L, 1);
    const dc_vector *x = host_vector(L, 4, transposed ? m->rows : m->columns);
    dc_vector *y = host_target(L, 5, transposed ? m->columns : m->rows);
    if (x == y) host_raise(L, "a product cannot be written over its own argument");
    if (absolute)
        dc_matrix_apply_absolute(m->stored, transposed, x, y);
    else if (transposed)
        dc_matrix_apply_transpose(m->stored, x, y);
    else
        host_check(L, m->map.apply(m->map.context, x, y));
    return host_return_vector(L, 5);
}

/* m:residual(b, x, r), collective, for a level's matrix */
static int residual(lua_State *L) {
    const host_matrix *m = host_matrix_at(L, 1);
    const dc_vector *b = host_vector(L, 2, m->rows), *x = host_vector(L, 3, m->columns);
    dc_vector *r = host_target(L, 4, m->rows);
    if (r == x) host_raise(L, "a residual cannot be written over x");
    host_check(L, dc_level_residual(&m->level, b, x, r));
    return host_return_vector(L, 4);
}

/* m:sweep(forward, b, x), collective */
static int sweep(lua_State *L) {
    const host_matrix *m = host_matrix_at(L, 1);
    if (!m->blocks) host_raise(L, "only the result of blocks() can sweep");
    dc_blocks_sweep(m->blocks, lua_toboolean(L, 2), host_vector(L, 3, m->rows),
                    host_target(L, 4, m->rows));
    return host_return_vector(L, 4);
}

/* m:diagonal(y) */
static int diagonal(lua_State *L) {
    const host_matrix *m = host_stored_at(L, 1);
    dc_matrix_diagonal(m->stored, host_target(L, 2, m->rows));
    return host_return_vector(L, 2);
}

/* m:is_square() */
static int is_square(lua_State *L) {
    const host_matrix *m = host_matrix_at(L, 1);
    lua_pushboolean(L, host_same_space(m->rows, m->columns));
    return 1;
}

/* m:size() -> its rows and its columns */
static int size(lua_State *L) {
    const host_matrix *m = host_matrix_at(L, 1);
    lua_pushinteger(L, m->rows->layout->global);
    lua_pushinteger(L, m->columns->layout->global);
    return 2;
}

/* m:entries(), collective */
static int entries(lua_State *L) {
    const dc_matrix *a = host_stored_at(L, 1)->stored;
    lua_pushinteger(L, dc_count(a->rows->comm, a->entries));
    host_check(L, dc_guard_status());
    return 1;
}

/* m:row(i) -> its columns and its values */
static int row(lua_State *L) {
    const dc_matrix *a = host_stored_at(L, 1)->stored;
    const dc_index i = host_owned_index(L, 2, a->rows);
    double *values = lua_newuserdatauv(L, (size_t)a->widest * sizeof *values, 0);
    dc_index *columns = lua_newuserdatauv(L, (size_t)a->widest * sizeof *columns, 0);
    const dc_index length = dc_matrix_row(a, i, columns, values);
    lua_createtable(L, length, 0);
    lua_createtable(L, length, 0);
    for (dc_index e = 0; e < length; e++) {
        lua_pushinteger(L, dc_layout_global(a->columns, columns[e]) + 1);
        lua_rawseti(L, -3, e + 1);
        lua_pushnumber(L, values[e]);
        lua_rawseti(L, -2, e + 1);
    }
    return 2;
}

/* m:eigenvalues(weights or a matrix, start, steps, by Lanczos), collective -> largest, smallest */
static int eigenvalues(lua_State *L) {
    const host_matrix *m = host_matrix_at(L, 1);
    const dc_vector *start = host_vector(L, 3, m->columns);
    const int steps = host_integer(L, 4, "the number of steps", 1, 10000);
    const bool lanczos = lua_toboolean(L, 5);
    double smallest = 0, largest = 0;
    if (lanczos && luaL_testudata(L, 2, MATRIX)) {
        const host_matrix *b = host_matrix_at(L, 2);
        host_require_same(L, m->rows, b->rows, "the rows of the two matrices");
        host_require_same(L, m->rows, b->columns, "the columns of the two matrices");
        host_check(L, dc_preconditioned_lanczos(m->map, b->map, start, steps, &smallest, &largest));
    } else {
        const dc_vector *weights = host_vector(L, 2, m->rows);
        host_check(L, lanczos ? dc_lanczos(m->map, weights, start, steps, &smallest, &largest)
                              : dc_power_method(m->map, weights, start, steps, &largest));
    }
    host_check(L, dc_guard_status());
    lua_pushnumber(L, largest);
    if (lanczos) lua_pushnumber(L, smallest);
    return 1 + lanczos;
}

host_matrix *host_push_matrix(lua_State *L, int stage, const host_space *rows,
                              const host_space *columns) {
    static const luaL_Reg methods[] = {{"vector", new_vector},
                                       {"apply", apply},
                                       {"residual", residual},
                                       {"sweep", sweep},
                                       {"diagonal", diagonal},
                                       {"is_square", is_square},
                                       {"size", size},
                                       {"entries", entries},
                                       {"row", row},
                                       {"eigenvalues", eigenvalues},
                                       {NULL, NULL}};
    stage = lua_absindex(L, stage);
    host_matrix *m = lua_newuserdatauv(L, sizeof *m, 2);
    *m = (host_matrix){lua_touserdata(L, stage), rows, .columns = columns};
    if (luaL_newmetatable(L, MATRIX)) {
        luaL_newlib(L, methods);
        luaL_setfuncs(L, host_algebra_methods, 0);
        lua_setfield(L, -2, "__index");
        lua_pushcfunction(L, release);
        lua_setfield(L, -2, "__gc");
    }
    lua_setmetatable(L, -2);
    lua_pushvalue(L, stage);
    lua_setiuservalue(L, -2, 1);
    return m;
}
