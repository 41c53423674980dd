/* dc.export. */
#include "problem/objects.h"
#include "process/callbacks.h"

#include <divcurl/export.h>

enum { MOST_NAMES = 64 };

/* export(problem or run, folder, [names], [{backend =}]), collective. A run has its own back end.
 */
static int export_parts(lua_State *L) {
    lua_settop(L, 4);
    host_check_keys(L, 4, "backend");
    const dc_backend *backend = host_backend_of(L, lua_isnil(L, 4) ? 1 : 4)->operations();
    const dc_vector *u = lua_istable(L, 1) ? host_check_run(L, 1).u : NULL;
    host_problem *p = u ? host_problem_of_run(L, 1) : host_idle_problem(L, 1);
    if (lua_type(L, 2) != LUA_TSTRING) host_raise(L, "dc.export needs the name of a folder");
    const char *names[MOST_NAMES];
    const size_t count = lua_istable(L, 3) ? lua_rawlen(L, 3) : 0;
    bool valid = lua_isnil(L, 3) || (count > 0 && count <= MOST_NAMES);
    luaL_checkstack(L, MOST_NAMES + LUA_MINSTACK, NULL);
    for (size_t i = 0; valid && i < count; i++) {
        valid = lua_rawgeti(L, 3, (lua_Integer)i + 1) == LUA_TSTRING;
        names[i] = lua_tostring(L, -1);
    }
    if (!valid) host_raise(L, "dc.export takes a list of names, such as {\"K\", \"b\"}");

    host_push_module(L, "divcurl.files");
    lua_getfield(L, -1, "prepare");
    lua_pushvalue(L, 2);
    lua_call(L, 1, 0);
    p->busy = true;
    const dc_status status =
        dc_problem_export(p->problem, backend, u, lua_tostring(L, 2), (int)count, names);
    p->busy = false;
    host_check(L, status);
    return 0;
}

void bind_export(lua_State *L) {
    luaL_setfuncs(L, (luaL_Reg[]){{"export", export_parts}, {NULL, NULL}}, 0);
}
