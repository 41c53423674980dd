/* A plug-in's matrices as Lua values: stored ones, a level's own, and inverses.
 * divcurl/matrix.lua wraps each in the table that a user sees. */
#ifndef HOST_LUA_MATRIX_H
#define HOST_LUA_MATRIX_H

#include "plugins/lua_vector.h"

typedef struct {
    host_stage *stage; /* also the first user value; the second is a matrix that this one needs */
    const host_space *rows, *columns;
    dc_map map;
    const dc_matrix *stored; /* NULL if its entries are not */
    dc_level level;          /* if it is a level's matrix; else `op` is NULL */
    dc_blocks *blocks;       /* if it is the sum of their inverses */
    dc_pool pool;            /* what it owns; releasing that takes no other rank */
} host_matrix;

/* Pushes one with no map yet, for the stage at `stage`. */
host_matrix *host_push_matrix(lua_State *L, int stage, const host_space *rows,
                              const host_space *columns);

/* Gives it a matrix that the library has just made, or raises that call's failure. A space that it
 * lacks is made from the matrix's layout. Collective. Returns 1, for the value on top. */
int host_take_matrix(lua_State *L, host_matrix *m, dc_status status, dc_matrix *const *made);

/* Collective. Pushes a level's matrix. */
host_matrix *host_push_level(lua_State *L, int stage, const dc_level *level);

/* The living matrix at `index`, and one that must be stored. */
host_matrix *host_matrix_at(lua_State *L, int index);
host_matrix *host_stored_at(lua_State *L, int index);

/* Raises an error unless the spaces are the same. `what` says which were to be. */
void host_require_same(lua_State *L, const host_space *a, const host_space *b, const char *what);

/* The methods that make matrices, in lua_algebra.c. */
extern const luaL_Reg host_algebra_methods[];

#endif
