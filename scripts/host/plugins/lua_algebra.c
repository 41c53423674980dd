/* A matrix's methods that make another, or an inverse. All are collective. */
#include "plugins/lua_matrix.h"

#include <math.h>

/* No method needs more a node; a vector field has 3. */
enum { MOST_EQUATIONS = 16 };

/* Pushes the result of the method at `line`, whose first argument is a matrix. */
static host_matrix *begin(lua_State *L, int line, const host_space *rows,
                          const host_space *columns) {
    host_begin_algebra(L, host_matrix_at(L, 1)->stage, line);
    lua_getiuservalue(L, 1, 1);
    return host_push_matrix(L, -1, rows, columns);
}

static host_matrix *square(lua_State *L, host_matrix *a) {
    host_require_same(L, a->rows, a->columns, "this matrix's rows and columns");
    return a;
}

/* Of the matrix at index 1, which is a level's or is stored. */
static dc_parts parts_of(lua_State *L) {
    const host_matrix *a = square(L, host_matrix_at(L, 1));
    if (!a->level.op) return (dc_parts){.matrix = host_stored_at(L, 1)->stored};
    dc_parts parts;
    host_check(L, dc_level_parts(&a->level, &parts));
    return parts;
}

static int equations_at(lua_State *L, int index) {
    return host_integer(L, index, "the equations of a node", 1, MOST_EQUATIONS);
}

/* a:assemble(), a:prolongator() and a:patches(dimension), for a level's matrix */
static int assemble(lua_State *L) {
    const host_matrix *a = host_matrix_at(L, 1);
    host_matrix *m = begin(L, __LINE__, a->rows, a->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_level_matrix(&a->level, &made), &made);
}

static int prolongator(lua_State *L) {
    const host_matrix *a = host_matrix_at(L, 1);
    host_matrix *m = begin(L, __LINE__, a->rows, NULL);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_level_prolongator(&a->level, &made), &made);
}

static int patches(lua_State *L) {
    const host_matrix *a = host_matrix_at(L, 1);
    const int dimension = host_integer(L, 2, "a patch's dimension", 0, 3);
    host_matrix *m = begin(L, __LINE__, NULL, a->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_level_patches(&a->level, dimension, &made), &made);
}

/* a:product(b) */
static int product(lua_State *L) {
    const host_matrix *a = host_stored_at(L, 1), *b = host_stored_at(L, 2);
    host_require_same(L, a->columns, b->rows, "the first factor's columns and the second's rows");
    host_matrix *m = begin(L, __LINE__, a->rows, b->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_product(a->stored, b->stored, &made), &made);
}

/* a:sum(b, the factor of b) */
static int sum(lua_State *L) {
    const host_matrix *a = host_stored_at(L, 1), *b = host_stored_at(L, 2);
    host_require_same(L, a->rows, b->rows, "the rows of two terms");
    host_require_same(L, a->columns, b->columns, "the columns of two terms");
    const double factor = host_number(L, 3);
    host_matrix *m = begin(L, __LINE__, a->rows, a->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_sum(1, a->stored, factor, b->stored, &made), &made);
}

/* a:transpose() */
static int transpose(lua_State *L) {
    const host_matrix *a = host_stored_at(L, 1);
    host_matrix *m = begin(L, __LINE__, a->columns, a->rows);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_transpose(a->stored, &made), &made);
}

/* a:galerkin(p) */
static int galerkin(lua_State *L) {
    const dc_parts a = parts_of(L);
    const host_matrix *p = host_stored_at(L, 2);
    host_require_same(L, host_matrix_at(L, 1)->rows, p->rows, "the rows of A and of P");
    host_matrix *m = begin(L, __LINE__, p->columns, p->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_parts_galerkin(a, p->stored, &made), &made);
}

/* a:scale(left or nil, right or nil) */
static int scale(lua_State *L) {
    const host_matrix *a = host_stored_at(L, 1);
    const dc_vector *left = lua_isnoneornil(L, 2) ? NULL : host_vector(L, 2, a->rows),
                    *right = lua_isnoneornil(L, 3) ? NULL : host_vector(L, 3, a->columns);
    host_matrix *m = begin(L, __LINE__, a->rows, a->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_scale(left, a->stored, right, &made), &made);
}

/* a:band(least, most) */
static int band(lua_State *L) {
    const host_matrix *a = host_stored_at(L, 1);
    const dc_gid least = luaL_checkinteger(L, 2), most = luaL_checkinteger(L, 3);
    host_matrix *m = begin(L, __LINE__, a->rows, a->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_band(a->stored, least, most, &made), &made);
}

/* a:drop(threshold) */
static int drop(lua_State *L) {
    const host_matrix *a = square(L, host_stored_at(L, 1));
    const double threshold = host_number(L, 2);
    if (!(threshold >= 0)) host_raise(L, "a threshold must be 0 or more, not %g", threshold);
    host_matrix *m = begin(L, __LINE__, a->rows, a->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_drop(a->stored, threshold, &made), &made);
}

static double absolute_value(void *context, dc_entry entry) {
    (void)context;
    return fabs(entry.value);
}

/* a:abs() */
static int absolute(lua_State *L) {
    const host_matrix *a = host_stored_at(L, 1);
    host_matrix *m = begin(L, __LINE__, a->rows, a->columns);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_change(a->stored, absolute_value, NULL, &made), &made);
}

/* Calls the function at index 2. An error must not cross the library, so it waits at index 3. */
static double call_rule(void *context, dc_entry entry) {
    lua_State *L = context;
    if (!lua_isnil(L, 3)) return 0;
    lua_pushvalue(L, 2);
    lua_pushnumber(L, entry.value);
    lua_pushinteger(L, entry.row + 1);
    lua_pushinteger(L, entry.column + 1);
    if (lua_pcall(L, 3, 1, 0) != LUA_OK) {
        if (lua_isnil(L, -1)) lua_copy(L, 2, -1); /* any value but nil marks a failure */
        lua_replace(L, 3);
        return 0;
    }
    const double value = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return value;
}

/* a:map(function(value, row, column) that returns a number) */
static int map(lua_State *L) {
    const host_matrix *a = host_stored_at(L, 1);
    lua_settop(L, 2);
    lua_pushnil(L);
    host_matrix *m = begin(L, __LINE__, a->rows, a->columns);
    dc_matrix *made = NULL;
    (void)host_take_matrix(L, m, dc_matrix_change(a->stored, call_rule, L, &made), &made);
    if (lua_isnil(L, 3)) return 1;
    lua_pushvalue(L, 3);
    return lua_error(L);
}

/* a:coarsen(equations) */
static int coarsen(lua_State *L) {
    const host_matrix *a = square(L, host_stored_at(L, 1));
    const int equations = equations_at(L, 2);
    host_matrix *m = begin(L, __LINE__, a->rows, NULL);
    dc_matrix *made = NULL;
    return host_take_matrix(L, m, dc_matrix_coarsen(a->stored, a->stage->backend, equations, &made),
                            &made);
}

/* a:blocks(patches) */
static int blocks(lua_State *L) {
    const dc_parts parts = parts_of(L);
    const host_matrix *a = host_matrix_at(L, 1), *list = host_stored_at(L, 2);
    host_require_same(L, a->rows, list->columns, "the matrix's rows and the patches' columns");
    host_matrix *m = begin(L, __LINE__, a->rows, a->rows);
    host_check(L, dc_blocks_in(&m->pool, parts, list->stored, &m->blocks));
    m->map = dc_blocks_sum(m->blocks);
    return 1;
}

static int invert(lua_State *L, int line,
                  dc_status (*make)(dc_pool *, const dc_matrix *, dc_map *)) {
    const host_matrix *a = square(L, host_stored_at(L, 1));
    host_matrix *m = begin(L, line, a->rows, a->rows);
    host_check(L, make(&m->pool, a->stored, &m->map));
    return 1;
}

/* a:ilu(), a:direct() and a:substitution() */
static int ilu(lua_State *L) {
    return invert(L, __LINE__, dc_ilu_in);
}

static int direct(lua_State *L) {
    return invert(L, __LINE__, dc_direct_in);
}

static int substitution(lua_State *L) {
    (void)invert(L, __LINE__, dc_substitution_in);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 2);
    return 1;
}

/* a:multigrid(equations). The back end may communicate when it is destroyed, so the stage owns it.
 */
static int multigrid(lua_State *L) {
    const host_matrix *a = square(L, host_stored_at(L, 1));
    const int equations = equations_at(L, 2);
    host_matrix *m = begin(L, __LINE__, a->rows, a->rows);
    const host_stage *stage = a->stage;
    host_check(L, dc_multigrid_in(stage->pool, a->stored, stage->backend, equations, stage->options,
                                  &m->map));
    return 1;
}

const luaL_Reg host_algebra_methods[] = {{"assemble", assemble},
                                         {"prolongator", prolongator},
                                         {"patches", patches},
                                         {"product", product},
                                         {"sum", sum},
                                         {"transpose", transpose},
                                         {"galerkin", galerkin},
                                         {"scale", scale},
                                         {"band", band},
                                         {"drop", drop},
                                         {"abs", absolute},
                                         {"map", map},
                                         {"coarsen", coarsen},
                                         {"blocks", blocks},
                                         {"ilu", ilu},
                                         {"direct", direct},
                                         {"substitution", substitution},
                                         {"multigrid", multigrid},
                                         {NULL, NULL}};
