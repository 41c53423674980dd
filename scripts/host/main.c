/* The command: a Lua interpreter on every rank, which runs the module divcurl.cli. */
#include "host.h"

#include <lualib.h>
#include <stdlib.h>

static int open_native(lua_State *L) {
    lua_newtable(L);
#define CALL(bind) bind(L);
    HOST_BINDINGS(CALL)
    return 1;
}

/* Modules come from the library, then from the system, and never from the working directory. */
static const char bootstrap[] =
    "local library = ...\n"
    "local function absolute(path) return (';' .. path):gsub(';%./[^;]*', ''):sub(2) end\n"
    "package.path = ('%s/?.lua;%s/?/init.lua;'):format(library, library) .. "
    "absolute(package.path)\n"
    "package.cpath = absolute(package.cpath)\n"
    "return require('divcurl.cli').main(table.move({...}, 2, select('#', ...), 1, {}))";

static int run_command(lua_State *L) {
    char **argv = lua_touserdata(L, 1);
    if (!host_library_folder())
        return luaL_error(L, "cannot find share/divcurl near %s", host_executable());
    luaL_openlibs(L);
    luaL_requiref(L, "divcurl.native", open_native, false);
    if (luaL_loadstring(L, bootstrap) != LUA_OK) return lua_error(L);
    lua_pushstring(L, host_library_folder());
    int count = 1;
    for (; argv[count]; count++) {
        luaL_checkstack(L, 1, "too many arguments");
        lua_pushstring(L, argv[count]);
    }
    lua_call(L, count, 1);
    return 1;
}

/* Any value can be raised. DIVCURL_TRACEBACK=1 shows where it came from. */
static int describe_error(lua_State *L) {
    const char *message = luaL_tolstring(L, 1, NULL);
    if (getenv("DIVCURL_TRACEBACK")) {
        luaL_traceback(L, L, message, 1);
        (void)fprintf(stderr, "%s\n", lua_tostring(L, -1));
        lua_pop(L, 1);
    }
    return 1;
}

int main(int argc, char **argv) {
    host_start(&argc, &argv);
    lua_State *L = luaL_newstate();
    if (!L) return host_finish(0, "out of memory");
    lua_pushcfunction(L, describe_error);
    lua_pushcfunction(L, run_command);
    lua_pushlightuserdata(L, argv);
    const bool failed = lua_pcall(L, 1, 1, 1) != LUA_OK;
    const int status = failed ? 0 : (int)lua_tointeger(L, -1);
    char failure[1024] = "";
    if (failed) (void)snprintf(failure, sizeof failure, "%s", lua_tostring(L, -1));
    lua_close(L); /* while MPI still runs, for the objects that it frees */
    return host_finish(status, failed ? failure : NULL);
}
