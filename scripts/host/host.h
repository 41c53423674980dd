/* What the Lua bindings share.
 *
 * A Lua error leaves a C function by longjmp, which skips the release of a DC_SCOPE. So a binding
 * keeps its scratch space in a host_scope, or does its work in a function that returns a status. */
#ifndef HOST_H
#define HOST_H

#include <divcurl/backend.h>
#include <divcurl/pool.h>
#include <divcurl/process.h>
#include <divcurl/record.h>

#include <lauxlib.h>
#include <lua.h>

/* Each adds its functions to the table on top of the stack, the module divcurl.native. */
// clang-format off
#define HOST_BINDINGS(X) \
    X(bind_system) \
    X(bind_workers) \
    X(bind_mesh) \
    X(bind_problem) \
    X(bind_solve) \
    X(bind_bench) \
    X(bind_model) \
    X(bind_export) \
    /* one line a binding */
// clang-format on
#define HOST_DECLARE(bind) void bind(lua_State *L);
HOST_BINDINGS(HOST_DECLARE)

/* Raises an error, with printf's formats, at the innermost line of a user's script. */
_Noreturn void host_raise(lua_State *L, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Tells the user something on the standard error, once for all ranks. */
void host_notice(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Raises dc_error_message() unless the status is DC_OK. */
static inline void host_check(lua_State *L, dc_status status) {
    if (status != DC_OK) host_raise(L, "%s", dc_error_message());
}

/* Pushes a value that owns the returned pool until the calling binding returns or raises. Leave
 * it on the stack. */
dc_pool *host_scope(lua_State *L);

/* Reads the table at `index`, which may be nil or absent. Its keys may be the settings of `groups`
 * and the names in `others`, both separated by '|'; any other is an error that gives the nearest.
 * The caller reads `others` itself, except "parameters" and the back ends' names, whose entries
 * become options such as "parameter.NAME" and "ml.NAME". A setting that is also in `others` is left
 * to the caller when its value is a table or function. `owner` destroys the options. */
dc_options *host_options(lua_State *L, int index, const char *groups, const char *others,
                         dc_pool *owner);

/* The same for the settings of one of the other methods, with the back end's keys. */
dc_options *host_method_options(lua_State *L, int index, const char *method, dc_pool *owner);

/* The same check for a table that holds no settings. */
void host_check_keys(lua_State *L, int index, const char *keys);

/* The names of the back ends, each of which is also the key of its own parameters. */
#define HOST_BACKENDS "ml|hypre"
#define HOST_BACKEND_KEYS "backend|" HOST_BACKENDS

typedef struct {
    const char *name;
    const dc_backend *(*operations)(void); /* NULL if this build lacks it */
} host_backend;

extern const dc_setting host_backend_setting;

/* The back end that the table at `index` names, or the default; there need be no table. Raises an
 * error if it is not built, or if the table has parameters for another. */
const host_backend *host_backend_of(lua_State *L, int index);

/* Pushes a table that says, for each name, whether it is built. */
void host_push_backends(lua_State *L);

/* Pushes the field `key` of the table at `index`, spelt with '_' or '-', and returns its type. The
 * table may be nil. */
int host_field(lua_State *L, int index, const char *key);

/* Each sets a field of the table on top of the stack. A number that is not finite is left out, as
 * JSON could not hold it. */
void host_set_number(lua_State *L, const char *key, double value);
void host_set_integer(lua_State *L, const char *key, lua_Integer value);
void host_set_text(lua_State *L, const char *key, const char *value);

/* The fields that every run has, and each of its record's measures, in the same way. */
void host_store_record(lua_State *L, const dc_record *record);
void host_store_measures(lua_State *L, const dc_record *record);

/* The same for the value in force of every setting of `groups`, or of the options' method. */
void host_store_settings(lua_State *L, const dc_options *options, const char *groups);

/* The folder that holds lua/, experiments/, results/ and pamgen_meshes/; NULL if there is none. */
const char *host_data_folder(void);
/* The real path of its lua/, and of this program. */
const char *host_library_folder(void);
const char *host_executable(void);

void host_start(int *argc, char ***argv);

/* Ends the run on every rank and returns the exit status. If any rank gives a `failure`, one of
 * them prints it and the status is 2, even if the others never get here. */
int host_finish(int status, const char *failure);

#endif
