/* Between Lua's tables and dc_options. */
#include "host.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_SIZE = 64 };

/* Moves the first name of a list separated by '|' to `name`; false if the list is empty. */
static bool take_name(const char **list, char name[NAME_SIZE]) {
    if (!*list || !**list) return false;
    const size_t length = strcspn(*list, "|");
    (void)snprintf(name, NAME_SIZE, "%.*s", (int)length, *list);
    *list += length + ((*list)[length] == '|');
    return true;
}

static bool is_listed(const char *list, const char *word) {
    for (char name[NAME_SIZE]; take_name(&list, name);)
        if (strcmp(name, word) == 0) return true;
    return false;
}

static const dc_setting *find_setting(const char *method, const char *key) {
    const dc_setting *setting = NULL;
    for (int i = 0; (setting = dc_setting_of(method, i)); i++)
        if (strcmp(setting->name, key) == 0) break;
    return setting;
}

typedef struct {
    int distance;
    char name[NAME_SIZE];
} candidate;

static void consider(candidate *nearest, const char *key, const char *name) {
    const int distance = dc_edit_distance(key, name);
    if (distance >= nearest->distance) return;
    nearest->distance = distance;
    (void)snprintf(nearest->name, NAME_SIZE, "%s", name);
}

static _Noreturn void unknown_key(lua_State *L, const char *key, const char *groups,
                                  const char *others) {
    const dc_setting *misplaced =
        strcmp(key, "backend") == 0 ? &host_backend_setting : find_setting(NULL, key);
    if (misplaced && groups)
        host_raise(L, "unknown key '%s' here; it is a setting of %s", key,
                   strcmp(misplaced->group, "problem") == 0 ? "dc.problem" : "dc.solve");
    candidate nearest = {INT_MAX, ""};
    int count = 0;
    const dc_setting *settings = dc_settings(&count);
    for (int i = 0; i < count; i++)
        if (is_listed(groups, settings[i].group)) consider(&nearest, key, settings[i].name);
    for (char name[NAME_SIZE]; take_name(&others, name);) consider(&nearest, key, name);
    host_raise(L, "unknown key '%s'; the nearest is '%s'", key, nearest.name);
}

/* Stores the value on top of the stack. A real becomes the shortest text that reads back as it. */
static void set_option(lua_State *L, dc_options *options, const char *key) {
    char digits[32];
    const char *text = digits;
    if (lua_type(L, -1) == LUA_TNUMBER) {
        const double value = lua_tonumber(L, -1);
        for (int precision = 15; precision <= 17; precision++) {
            (void)snprintf(digits, sizeof digits, "%.*g", precision, value);
            if (strtod(digits, NULL) == value) break;
        }
    } else if (lua_isboolean(L, -1)) {
        text = lua_toboolean(L, -1) ? "true" : "false";
    } else if (!(text = lua_tostring(L, -1))) {
        host_raise(L, "%s must be a number or a string, not a %s", key, luaL_typename(L, -1));
    }
    host_check(L, dc_options_set(options, key, text));
}

/* The key of the pair that lua_next pushed. */
static const char *key_of_pair(lua_State *L) {
    if (lua_type(L, -2) != LUA_TSTRING)
        host_raise(L, "expected key = value, but '%s' has no key", luaL_tolstring(L, -1, NULL));
    return lua_tostring(L, -2);
}

/* Stores each entry of the table on top of the stack under `prefix`. */
static void set_family(lua_State *L, dc_options *options, const char *key, const char *prefix) {
    if (!lua_istable(L, -1))
        host_raise(L, "%s must be a table, not a %s", key, luaL_typename(L, -1));
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 2)) {
        const char *name = lua_pushfstring(L, "%s.%s", prefix, key_of_pair(L));
        lua_insert(L, -2);
        set_option(L, options, name);
    }
}

static void read_table(lua_State *L, int index, const char *groups, const char *others,
                       dc_options *options) {
    if (lua_isnoneornil(L, index)) return;
    if (!lua_istable(L, index))
        host_raise(L, "expected a table of options, not a %s", luaL_typename(L, index));
    const char *method = dc_options_method(options);
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 2)) {
        const char *key = luaL_gsub(L, key_of_pair(L), "-", "_");
        lua_insert(L, -2);
        const dc_setting *setting = find_setting(method, key);
        const bool other = is_listed(others, key);
        if (setting && (method || is_listed(groups, setting->group))) {
            if (!other || lua_isstring(L, -1)) set_option(L, options, key);
        } else if (!other) {
            unknown_key(L, key, groups, others);
        } else if (options && is_listed(HOST_BACKENDS "|parameters", key)) {
            set_family(L, options, key, strcmp(key, "parameters") == 0 ? "parameter" : key);
        }
    }
}

static void destroy_options(void *options) {
    dc_options_destroy(options);
}

static dc_options *read_options(lua_State *L, int index, const char *method, const char *groups,
                                const char *others, dc_pool *owner) {
    dc_options *options = NULL;
    host_check(L, dc_options_create_for(method, &options));
    dc_pool_defer(owner, destroy_options, options);
    host_check(L, dc_pool_status(owner));
    /* An absent argument's place may have been taken by the caller's host_scope. */
    if (!luaL_testudata(L, index, "divcurl.scope"))
        read_table(L, lua_absindex(L, index), groups, others, options);
    return options;
}

dc_options *host_options(lua_State *L, int index, const char *groups, const char *others,
                         dc_pool *owner) {
    return read_options(L, index, NULL, groups, others, owner);
}

dc_options *host_method_options(lua_State *L, int index, const char *method, dc_pool *owner) {
    return read_options(L, index, method, NULL, HOST_BACKEND_KEYS, owner);
}

void host_check_keys(lua_State *L, int index, const char *keys) {
    read_table(L, lua_absindex(L, index), NULL, keys, NULL);
}

int host_field(lua_State *L, int index, const char *key) {
    index = lua_absindex(L, index);
    if (!lua_istable(L, index)) return lua_pushnil(L), LUA_TNIL;
    if (lua_getfield(L, index, key) != LUA_TNIL) return lua_type(L, -1);
    lua_pop(L, 1);
    luaL_gsub(L, key, "_", "-");
    return lua_gettable(L, index);
}

void host_store_settings(lua_State *L, const dc_options *options, const char *groups) {
    const char *method = dc_options_method(options);
    const dc_setting *setting = NULL;
    for (int i = 0; (setting = dc_setting_of(method, i)); i++) {
        if (!(method || is_listed(groups, setting->group)) ||
            !dc_options_text(options, setting->name))
            continue;
        if (setting->type == DC_SETTING_INTEGER) {
            lua_pushinteger(L, dc_options_integer(options, setting->name));
        } else if (setting->type == DC_SETTING_REAL) {
            lua_pushnumber(L, dc_options_real(options, setting->name));
        } else {
            lua_pushstring(L, dc_options_text(options, setting->name));
        }
        lua_setfield(L, -2, setting->name);
    }
}
