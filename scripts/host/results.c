/* The fields of the tables that bindings return. */
#include "host.h"

#include <math.h>

void host_set_number(lua_State *L, const char *key, double value) {
    if (!isfinite(value)) return;
    lua_pushnumber(L, value);
    lua_setfield(L, -2, key);
}

void host_set_integer(lua_State *L, const char *key, lua_Integer value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, key);
}

void host_set_text(lua_State *L, const char *key, const char *value) {
    lua_pushstring(L, value);
    lua_setfield(L, -2, key);
}
