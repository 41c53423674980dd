/* What a Lua plug-in's vectors and matrices belong to. divcurl/level.lua builds what a user sees on
 * these three types. */
#ifndef HOST_LUA_STAGE_H
#define HOST_LUA_STAGE_H

#include "host.h"

#include <divcurl/level.h>

/* A set of unknowns: a space of forms, whose fixed entries are always zero, or any other. */
typedef struct {
    const dc_layout *layout;
    int form; /* or DC_NO_FORM */
} host_space;

/* A userdata for one solve. Its vectors and matrices keep it alive, and ask it whether they still
 * are. */
typedef struct {
    dc_operator *op; /* NULL once the solve has ended */
    const dc_options *options;
    const dc_backend *backend;
    dc_pool *pool; /* which is released on all ranks together, when the solve ends */
    host_space forms[4];
    int64_t loan;   /* advance it to take back the vectors that were lent */
    bool uncounted; /* the plug-in has used more than the operator's own matrices */
} host_stage;

/* Pushes a stage that ends when the pool is released. */
host_stage *host_push_stage(lua_State *L, dc_operator *op, const dc_options *options,
                            const dc_backend *backend, dc_pool *pool);

/* Collective. A space of no form, in which this rank owns so many unknowns. */
const host_space *host_new_space(lua_State *L, host_stage *stage, dc_index owned);

/* Collective. That of a level's unknowns. */
const host_space *host_space_of_level(lua_State *L, host_stage *stage, const dc_level *level);

/* Spaces of no form are the same if the ranks own the same. All ranks get one answer. */
bool host_same_space(const host_space *a, const host_space *b);

/* Pushes and returns words for a message, such as "edges". */
const char *host_space_name(lua_State *L, const host_space *space);

/* Collective. Starts a call of the library's algebra: raises an error unless all ranks are at the
 * same `line` of its binding, since their messages would not match. */
void host_begin_algebra(lua_State *L, host_stage *stage, int line);

#endif
