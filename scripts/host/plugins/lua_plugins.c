#include "plugins/lua_plugins.h"

#include "plugins/lua_matrix.h"
#include "process/callbacks.h"

#include <divcurl/plugin.h>

#include <string.h>

/* A plug-in's values are in one table, which is kept until the solve ends. After these comes the
 * function that it gave for each level. */
enum { GIVEN = 1, STAGE, SETUP, NAME };

typedef struct host_plugin {
    const char *kind, *name;
    const host_value *values;
    host_stage *stage;
    const host_problem *problem;
    dc_smoother_type smoother;
    dc_diagonal_type diagonal;
    dc_prolongator_type prolongator;
} plugin;

/* A plug-in on one level, and the arguments of the call under way. */
typedef struct {
    plugin *plugin;
    const dc_level *level;
    const host_space *space;
    lua_Integer function; /* its place among the values */

    const dc_vector *b;
    dc_vector *x;
    bool x_is_zero;
    dc_matrix **prolongator;
    int *equations;
} instance;

/* Starts a protected call: the values are at index 2, and the stage at 3. */
static instance *enter(lua_State *L) {
    instance *in = lua_touserdata(L, 1);
    host_push_kept(L, in->plugin->values);
    lua_rawgeti(L, 2, STAGE);
    return in;
}

static dc_status call(instance *in, lua_CFunction work) {
    const dc_status status = host_protect(in->plugin->values->L, work, in, DC_ERROR_PLUGIN);
    in->plugin->stage->loan++;
    return status;
}

/* Pushes the settings in force, with the table `parameters`. */
static void push_settings(lua_State *L, const plugin *p) {
    lua_newtable(L);
    host_store_problem_settings(L, p->problem);
    host_store_settings(L, p->stage->options, "solver|cycle");
    lua_newtable(L);
    const char *key = NULL, *value = NULL, prefix[] = "parameter.";
    for (int i = 0; dc_options_entry(p->stage->options, i, &key, &value); i++) {
        if (strncmp(key, prefix, strlen(prefix)) != 0) continue;
        host_set_text(L, key + strlen(prefix), value);
    }
    lua_setfield(L, -2, "parameters");
}

static void set_copy(lua_State *L, const instance *in, const char *key, const dc_vector *vector) {
    dc_vector_copy(host_push_vector(L, 3, in->space), vector);
    (void)host_return_vector(L, -1);
    lua_setfield(L, -3, key);
    lua_pop(L, 1);
}

/* Pushes the two results of setup(stage, settings, the level's fields). */
static void call_setup(lua_State *L, instance *in) {
    const dc_level *level = in->level;
    in->plugin->stage->op = level->op; /* which may be a balanced twin of the problem's */
    lua_rawgeti(L, 2, SETUP);
    lua_pushvalue(L, 3);
    push_settings(L, in->plugin);
    lua_newtable(L);
    in->space = host_push_level(L, 3, level)->rows;
    lua_setfield(L, -2, "handle");
    lua_pushboolean(L, !level->matrix);
    lua_setfield(L, -2, "finest");
    lua_pushinteger(L, level->equations);
    lua_setfield(L, -2, "equations");
    if (level->form != DC_NO_FORM) host_set_integer(L, "form", level->form);
    if (level->diagonal) {
        set_copy(L, in, "diagonal", level->diagonal);
        set_copy(L, in, "inverse_diagonal", level->inverse_diagonal);
        lua_pushnumber(L, level->lambda);
        lua_setfield(L, -2, "lambda");
    }
    lua_call(L, 3, 2);
}

static int protected_create(lua_State *L) {
    instance *in = enter(L);
    call_setup(L, in);
    lua_pop(L, 1);
    in->function = (lua_Integer)lua_rawlen(L, 2) + 1;
    lua_rawseti(L, 2, in->function);
    if (in->plugin->stage->uncounted) lua_gc(L, LUA_GCCOLLECT); /* frees the matrices on the way */
    return 0;
}

static dc_status create(const dc_level *level, const dc_options *options, void **state) {
    (void)options;
    plugin *p = level->context;
    instance *in = *state =
        dc_pool_copy(p->stage->pool, &(instance){p, .level = level}, 1, sizeof *in);
    DC_TRY(dc_pool_status(p->stage->pool));
    return call(in, protected_create);
}

static int protected_apply(lua_State *L) {
    const instance *in = enter(L);
    host_lend_vector(L, 3, in->space, in->x, false);
    lua_rawgeti(L, 2, in->function);
    host_lend_vector(L, 3, in->space, in->b, true);
    lua_pushvalue(L, 4);
    lua_pushboolean(L, in->x_is_zero);
    lua_call(L, 3, 1);
    if (luaL_testudata(L, -1, "divcurl.vector") && !lua_rawequal(L, -1, 4))
        host_raise(L, "it must change x in place, as in x:add(...), and not return a new vector");
    return 0;
}

static dc_status apply(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    instance *in = state;
    in->b = b;
    in->x = x;
    in->x_is_zero = x_is_zero;
    return call(in, protected_apply);
}

static int protected_estimate(lua_State *L) {
    instance *in = enter(L);
    call_setup(L, in);
    dc_vector_copy(in->x, host_vector(L, -2, in->space));
    return 0;
}

static dc_status estimate(dc_operator *op, const dc_options *options, void *context,
                          dc_vector *diagonal) {
    (void)options;
    plugin *p = context;
    const dc_level level = {op, diagonal->layout, .form = dc_operator_degree(op), .equations = 1,
                            .backend = p->stage->backend};
    return call(&(instance){p, &level, .x = diagonal}, protected_estimate);
}

static int protected_prolong(lua_State *L) {
    instance *in = enter(L);
    call_setup(L, in);
    const host_matrix *p = host_stored_at(L, -2);
    host_require_same(L, in->space, p->rows, "the rows of A and of the prolongator");
    *in->equations = host_integer(L, -1, "the equations of a node", 1, INT16_MAX);
    host_check(L, dc_matrix_copy(p->stored, in->prolongator));
    lua_settop(L, 0);
    lua_gc(L, LUA_GCCOLLECT);
    return 0;
}

static dc_status prolong(const dc_level *level, const dc_options *options, dc_matrix **prolongator,
                         int *equations) {
    (void)options;
    return call(
        &(instance){level->context, level, .prolongator = prolongator, .equations = equations},
        protected_prolong);
}

static void push_library_function(lua_State *L, const char *name) {
    host_push_module(L, "divcurl.plugins");
    lua_getfield(L, -1, name);
}

/* setup, name = plugins.open(kind, given, the vectors' metatable) */
static int protected_open(lua_State *L) {
    plugin *p = enter(L)->plugin;
    push_library_function(L, "open");
    lua_pushstring(L, p->kind);
    lua_rawgeti(L, 2, GIVEN);
    host_push_vector_type(L);
    lua_call(L, 3, 2);
    p->name = lua_tostring(L, -1);
    lua_rawseti(L, 2, NAME);
    lua_rawseti(L, 2, SETUP);
    return 0;
}

static dc_status open_guarded(void *p) {
    return call(&(instance){.plugin = p}, protected_open);
}

/* A user's file runs here, and may fail on any rank. */
static dc_status run_users_code(host_problem *problem, dc_status (*work)(void *), void *context) {
    problem->busy = true;
    const dc_status status = dc_guarded(dc_problem_mesh(problem->problem)->comm, work, context);
    problem->busy = false;
    return status;
}

/* NULL if the value is absent, or is the library's to resolve. */
static plugin *open_plugin(lua_State *L, int index, const char *kind, host_problem *problem,
                           dc_options *options, dc_pool *owner) {
    if (host_field(L, index, kind) == LUA_TNIL || lua_isstring(L, -1)) return lua_pop(L, 1), NULL;
    host_check(L, dc_options_set(options, kind, "./")); /* which selects the paper's solver */
    plugin *p = DC_NEW(owner, plugin, 1);
    host_check(L, dc_pool_status(owner));
    lua_createtable(L, NAME, 0);
    lua_insert(L, -2);
    lua_rawseti(L, -2, GIVEN);
    *p = (plugin){kind, .problem = problem,
                  .stage = host_push_stage(L, dc_problem_operator(problem->problem), options,
                                           problem->backend->operations(), owner)};
    lua_rawseti(L, -2, STAGE);
    p->values = host_keep(L, -1, owner);
    lua_pop(L, 1);
    if (run_users_code(problem, open_guarded, p) != DC_OK)
        host_raise(L, "cannot load the %s: %s", kind, dc_error_message());
    p->smoother = (dc_smoother_type){p->name, create, apply, NULL};
    p->diagonal = (dc_diagonal_type){p->name, estimate};
    p->prolongator = (dc_prolongator_type){p->name, prolong};
    return p;
}

host_plugins host_open_plugins(lua_State *L, int index, host_problem *problem, dc_options *options,
                               dc_pool *owner) {
    plugin *s = open_plugin(L, index, "smoother", problem, options, owner);
    plugin *d = open_plugin(L, index, "diagonal", problem, options, owner);
    plugin *p = open_plugin(L, index, "prolongator", problem, options, owner);
    plugin *whole = open_plugin(L, index, "preconditioner", problem, options, owner);
    const dc_composition composition = {{s ? &s->smoother : NULL, s, d ? &d->diagonal : NULL, d},
                                        p ? &p->prolongator : NULL,
                                        p,
                                        whole ? &whole->smoother : NULL,
                                        whole};
    return (host_plugins){composition, {s, d, p, whole}};
}

void host_store_plugins(lua_State *L, const host_plugins *plugins) {
    for (int i = 0; i < HOST_PLUGIN_KINDS; i++) {
        const plugin *p = plugins->opened[i];
        if (!p) continue;
        host_set_text(L, p->kind, p->name);
        if (!p->stage->uncounted) continue;
        lua_pushboolean(L, true);
        lua_setfield(L, -2, "uncounted");
    }
}

/* kept[1] = plugins.expand(kept[1]) */
static int protected_expand(lua_State *L) {
    host_push_kept(L, lua_touserdata(L, 1));
    push_library_function(L, "expand");
    lua_rawgeti(L, 2, 1);
    lua_call(L, 1, 1);
    lua_rawseti(L, 2, 1);
    return 0;
}

static dc_status expand_guarded(void *kept) {
    return host_protect(((const host_value *)kept)->L, protected_expand, kept, DC_ERROR_PLUGIN);
}

void host_expand_method(lua_State *L, int index, host_problem *problem) {
    if (!lua_istable(L, index)) return;
    DC_SCOPE(scratch);
    lua_createtable(L, 1, 0);
    lua_pushvalue(L, index);
    lua_rawseti(L, -2, 1);
    const dc_status status =
        run_users_code(problem, expand_guarded, (void *)host_keep(L, -1, &scratch));
    dc_pool_release(&scratch); /* before an error could skip that */
    host_check(L, status);
    lua_rawgeti(L, -1, 1);
    lua_replace(L, index);
    lua_pop(L, 1);
}
