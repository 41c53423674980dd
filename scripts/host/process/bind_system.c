/* divcurl.native.system: what the Lua library needs from the process, MPI and the settings. */
#include "host.h"

#include <divcurl/files.h>

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* clock() -> seconds of wall time since some fixed moment */
static int clock_seconds(lua_State *L) {
    lua_pushnumber(L, dc_seconds());
    return 1;
}

/* memory() -> this rank's peak bytes, and the bytes that it could still get */
static int memory(lua_State *L) {
    lua_pushnumber(L, dc_peak_bytes());
    lua_pushnumber(L, dc_available_bytes());
    return 2;
}

static int edit_distance(lua_State *L) {
    lua_pushinteger(L, dc_edit_distance(luaL_checkstring(L, 1), luaL_checkstring(L, 2)));
    return 1;
}

/* raise(message): an error at the line of the user's script */
static int raise_error(lua_State *L) {
    host_raise(L, "%s", luaL_checkstring(L, 1));
}

/* exit(status): ends this rank's part of the run at once */
static int exit_run(lua_State *L) {
    exit(host_finish((int)luaL_checkinteger(L, 1), NULL));
}

/* agree([failure]), collective: raises on every rank the failure of the lowest that gives one */
static int agree(lua_State *L) {
    const char *failure = luaL_optstring(L, 1, NULL);
    if (dc_agree(MPI_COMM_WORLD, failure ? dc_fail(DC_ERROR_INPUT, "%s", failure) : DC_OK) == DC_OK)
        return 0;
    lua_pushstring(L, dc_error_message());
    return lua_error(L);
}

/* broadcast(text), collective -> rank 0's text, which may be nil */
static int broadcast(lua_State *L) {
    size_t size = 0;
    const char *text = dc_rank(MPI_COMM_WORLD) == 0 ? luaL_optlstring(L, 1, NULL, &size) : NULL;
    int64_t length = text ? (int64_t)size : -1;
    MPI_Bcast(&length, 1, MPI_INT64_T, 0, MPI_COMM_WORLD);
    if (length < 0) return lua_pushnil(L), 1;
    luaL_Buffer buffer;
    char *copy = luaL_buffinitsize(L, &buffer, (size_t)length);
    if (text) memcpy(copy, text, size);
    host_check(L, dc_broadcast(MPI_COMM_WORLD, 0, copy, (size_t)length));
    luaL_pushresultsize(&buffer, (size_t)length);
    return 1;
}

static dc_status write_whole(const char *path, const char *text, size_t size) {
    dc_output output;
    DC_TRY(dc_output_open(path, &output));
    (void)fwrite(text, 1, size, output.stream); /* closing reports a failure */
    return dc_output_close(&output, DC_OK);
}

/* write_file(path, text), collective: rank 0's text appears whole or not at all */
static int write_file(lua_State *L) {
    size_t size = 0;
    const char *path = luaL_checkstring(L, 1), *text = luaL_checklstring(L, 2, &size);
    const dc_status status = dc_rank(MPI_COMM_WORLD) == 0 ? write_whole(path, text, size) : DC_OK;
    host_check(L, dc_agree(MPI_COMM_WORLD, status));
    return 0;
}

/* Whether the div-curl problem, or another method, uses a back end. */
static bool has_multigrid(const char *method) {
    const dc_setting *setting = NULL;
    for (int i = 0; (setting = dc_setting_of(method, i)); i++)
        if (strcmp(setting->name, "cycle") == 0) return true;
    return false;
}

/* resolve(options, [method]) -> every setting in force, after the checks that a solve would make */
static int resolve(lua_State *L) {
    const char *groups = "problem|solver|cycle", *method = luaL_optstring(L, 2, NULL);
    lua_settop(L, 2);
    dc_pool *scope = host_scope(L);
    const dc_options *options =
        method ? host_method_options(L, 1, method, scope)
               : host_options(L, 1, groups, HOST_BACKEND_KEYS "|parameters", scope);
    const host_backend *backend = host_backend_of(L, 1);
    lua_newtable(L);
    host_store_settings(L, options, groups);
    if (has_multigrid(method)) host_set_text(L, "backend", backend->name);
    return 1;
}

/* Appends a row to the list on top of the stack. */
static void append_setting(lua_State *L, const dc_setting *setting) {
    static const char *const types[] = {[DC_SETTING_CHOICE] = "choice",
                                        [DC_SETTING_METHOD] = "method",
                                        [DC_SETTING_INTEGER] = "integer",
                                        [DC_SETTING_REAL] = "real"};
    lua_newtable(L);
    host_set_text(L, "name", setting->name);
    host_set_text(L, "group", setting->group);
    host_set_text(L, "type", types[setting->type]);
    host_set_text(L, "default", setting->fallback);
    host_set_text(L, "choices", setting->choices);
    host_set_text(L, "help", setting->help);
    host_set_number(L, "minimum", setting->minimum);
    host_set_number(L, "maximum", setting->maximum);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

/* The library's settings, with the program's own after the choice of a solver. */
static void push_settings(lua_State *L, const char *method) {
    const dc_setting *setting = NULL;
    lua_newtable(L);
    for (int i = 0; (setting = dc_setting_of(method, i)); i++) {
        append_setting(L, setting);
        if (strcmp(setting->name, "solver") == 0) append_setting(L, &host_backend_setting);
    }
}

/* settings_of(method) -> the rows of its settings */
static int settings_of(lua_State *L) {
    push_settings(L, luaL_checkstring(L, 1));
    return 1;
}

void bind_system(lua_State *L) {
    static const luaL_Reg functions[] = {{"clock", clock_seconds},
                                         {"memory", memory},
                                         {"edit_distance", edit_distance},
                                         {"raise", raise_error},
                                         {"exit", exit_run},
                                         {"agree", agree},
                                         {"broadcast", broadcast},
                                         {"write_file", write_file},
                                         {"resolve", resolve},
                                         {"settings_of", settings_of},
                                         {NULL, NULL}};
    host_check(L, dc_agree(MPI_COMM_WORLD, dc_check_vector_path()));
    luaL_newlib(L, functions);
    host_set_text(L, "vector_path", dc_vector_path());
    host_set_integer(L, "rank", dc_rank(MPI_COMM_WORLD));
    host_set_integer(L, "ranks", dc_ranks(MPI_COMM_WORLD));
    lua_pushboolean(L, isatty(STDERR_FILENO));
    lua_setfield(L, -2, "terminal");
    host_set_text(L, "version", dc_version());
    host_set_text(L, "executable", host_executable());
    host_set_text(L, "data", host_data_folder());
    host_push_backends(L);
    lua_setfield(L, -2, "backends");
    push_settings(L, NULL);
    lua_setfield(L, -2, "settings");
    lua_setfield(L, -2, "system");
}
