/* Smoothers, diagonal estimators, prolongators and preconditioners written in Lua. */
#ifndef HOST_LUA_PLUGINS_H
#define HOST_LUA_PLUGINS_H

#include "problem/objects.h"

#define HOST_PLUGIN_KEYS "smoother|diagonal|prolongator|preconditioner"

enum { HOST_PLUGIN_KINDS = 4 };

typedef struct {
    dc_composition composition;
    struct host_plugin *opened[HOST_PLUGIN_KINDS]; /* in the keys' order; NULL if not in Lua */
} host_plugins;

/* Collective. Replaces the settings at `index` by a copy in which .lua files are loaded, and one
 * that holds a whole method has given its own settings. */
void host_expand_method(lua_State *L, int index, host_problem *problem);

/* Collective. The plug-ins that those keys of such settings give as a table or a function. They
 * serve one solve, and end when `owner` is released. */
host_plugins host_open_plugins(lua_State *L, int index, host_problem *problem, dc_options *options,
                               dc_pool *owner);

/* After the solve, stores their names in the run on top of the stack, and whether they did work
 * that was not counted. */
void host_store_plugins(lua_State *L, const host_plugins *plugins);

#endif
