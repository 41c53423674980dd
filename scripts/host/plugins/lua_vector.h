/* A plug-in's vectors as Lua values. */
#ifndef HOST_LUA_VECTOR_H
#define HOST_LUA_VECTOR_H

#include "plugins/lua_stage.h"

/* Pushes a new zero vector of the stage at `stage`, in Lua's memory. */
dc_vector *host_push_vector(lua_State *L, int stage, const host_space *space);

/* Pushes a view of one of the solver's vectors. */
void host_lend_vector(lua_State *L, int stage, const host_space *space, const dc_vector *vector,
                      bool read_only);

/* The living vector at `index`, which must be in this space unless that is NULL. */
dc_vector *host_vector(lua_State *L, int index, const host_space *space);
/* The same, for one that will be written. */
dc_vector *host_target(lua_State *L, int index, const host_space *space);

const host_space *host_space_at(lua_State *L, int index);

/* Ends a method that wrote the vector at `index`: zeroes its fixed entries, and returns it. */
int host_return_vector(lua_State *L, int index);

/* Pushes the metatable of vectors. */
void host_push_vector_type(lua_State *L);

/* Arguments, with errors at the user's line. Lua's indices are global, and start at 1. */
double host_number(lua_State *L, int index);
int host_integer(lua_State *L, int index, const char *name, int least, int most);
dc_index host_owned_index(lua_State *L, int index, const dc_layout *layout);

#endif
