/* The setting "backend". It is the program's own, since the library takes a back end as an argument
 * and knows none by name. */
#include "host.h"

#include <divcurl/backends.h>

#include <string.h>

#if !DC_HAS_ML
#define dc_ml_backend NULL
#endif
#if !DC_HAS_HYPRE
#define dc_hypre_backend NULL
#endif

static const host_backend backends[] = {{"ml", dc_ml_backend}, {"hypre", dc_hypre_backend}};
enum { BACKENDS = sizeof backends / sizeof *backends };

const dc_setting host_backend_setting = {
    "backend",
    "solver",
    DC_SETTING_CHOICE,
    DC_HAS_ML ? "ml" : "hypre",
    HOST_BACKENDS,
    .help = "the library for algebraic multigrid; hypre is the default in a build without ML"};

static const host_backend *named(lua_State *L, const char *name) {
    for (int i = 0; i < BACKENDS; i++) {
        if (strcmp(name, backends[i].name) != 0) continue;
        if (backends[i].operations) return &backends[i];
        host_raise(L, "this divcurl was built without the back end '%s'; it has only '%s'", name,
                   host_backend_setting.fallback);
    }
    host_raise(L, "backend must be one of %s, not '%s'", HOST_BACKENDS, name);
}

const host_backend *host_backend_of(lua_State *L, int index) {
    const int top = lua_gettop(L);
    const bool given = host_field(L, index, "backend") != LUA_TNIL;
    const host_backend *chosen =
        named(L, given ? luaL_tolstring(L, -1, NULL) : host_backend_setting.fallback);
    for (const host_backend *other = backends; other < backends + BACKENDS; other++) {
        lua_settop(L, top);
        if (other == chosen || host_field(L, index, other->name) != LUA_TTABLE) continue;
        lua_pushnil(L);
        if (!lua_next(L, -2)) continue;
        host_raise(L, "the parameters under '%s' need backend = %s, %s", other->name, other->name,
                   other->operations ? lua_pushfstring(L, "not %s", chosen->name)
                                     : "and this divcurl was built without it");
    }
    lua_settop(L, top);
    return chosen;
}

void host_push_backends(lua_State *L) {
    lua_newtable(L);
    for (int i = 0; i < BACKENDS; i++) {
        lua_pushboolean(L, backends[i].operations != NULL);
        lua_setfield(L, -2, backends[i].name);
    }
}
