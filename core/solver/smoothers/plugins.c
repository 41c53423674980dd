/* Loads and calls users' code. */
#include "algebra/algebra.h"
#include "base/guard.h"
#include "solver/smoothers/parts.h"

#include <divcurl/record.h>

#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static void unload(void *library) {
    dlclose(library);
}

static dc_status load(dc_pool *pool, const char *path, const char *symbol, const void **object) {
    /* Without a slash, dlopen would search the system's folders. */
    char here[PATH_MAX + 2];
    (void)snprintf(here, sizeof here, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(here, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return dc_fail(DC_ERROR_PLUGIN, "cannot load the plug-in as a shared object: %s",
                       dlerror());
    *object = dlsym(library, symbol);
    dc_pool_defer(pool, unload, library);
    if (!*object) return dc_fail(DC_ERROR_PLUGIN, "%s does not define %s", path, symbol);
    return dc_pool_status(pool);
}

dc_status dc_load_plugin(dc_pool *pool, dc_method *method, const char *kind, const void **object) {
    char symbol[DC_NAME_SIZE];
    (void)snprintf(symbol, sizeof symbol, "dc_plugin_%s", kind);
    method->uncounted = true; /* nothing tells what its own loops do */
    return dc_agree(method->op->mesh->comm,
                    load(pool, dc_options_text(method->options, kind), symbol, object));
}

dc_status dc_call_plugin(MPI_Comm comm, const char *kind, const char *name,
                         dc_status (*work)(void *context), void *context) {
    dc_set_error_message("it gave no reason");
    const dc_status status = dc_guarded(comm, work, context);
    if (status == DC_OK) return DC_OK;
    return dc_fail(status, "the %s %s failed: %s", kind, name ? name : "plug-in",
                   dc_error_message());
}

typedef struct {
    const dc_prolongator_type *type;
    const dc_level *level;
    const dc_options *options;
    dc_matrix *made;
    int equations;
} prolongation;

static dc_status check_prolongator(const dc_level *level, const dc_matrix *p) {
    if (!p || p->rows->owned != level->layout->owned || p->columns->global == 0)
        return dc_fail(DC_ERROR_PLUGIN, "it must have a row for each unknown, and a column");
    for (dc_index i = 0; i < p->rows->owned; i++) {
        const dc_row row = dc_row_of(p, i);
        for (dc_index e = 0; e < row.length; e++)
            if (!isfinite(dc_row_value(&row, e)))
                return dc_fail(DC_ERROR_NUMERIC, "it has a NaN or an overflow in a row");
    }
    return DC_OK;
}

static dc_status make_prolongator(void *context) {
    prolongation *p = context;
    if (!p->type->create) return dc_fail(DC_ERROR_PLUGIN, "it has no operation create");
    DC_TRY(p->type->create(p->level, p->options, &p->made, &p->equations));
    DC_TRY(dc_agree(p->level->layout->comm, check_prolongator(p->level, p->made)));
    return dc_check_equations(p->made->columns, p->equations);
}

static void destroy_made(void *p) {
    dc_matrix_destroy(((prolongation *)p)->made);
}

dc_status dc_own_prolongator_in(dc_pool *pool, dc_method *method, dc_matrix **prolongator,
                                int *equations) {
    dc_level level = dc_finest_level(method->op);
    prolongation p = {method->given->prolongator, &level, method->options, .equations = 1};
    DC_SCOPE(scratch);
    const void *type = p.type;
    if (!type) DC_TRY(dc_load_plugin(&scratch, method, "prolongator", &type));
    p.type = type;
    method->uncounted = true;
    level.context = method->given->prolongator_context;
    dc_vector *is_free = dc_vector_in(&scratch, dc_operator_layout(method->op, level.form));
    dc_pool_defer(&scratch, destroy_made, &p);
    DC_TRY(dc_level_in(&scratch, method, DC_USES_LAMBDA, &level));
    DC_TRY(dc_call_plugin(level.layout->comm, "prolongator", p.type->name, make_prolongator, &p));

    dc_vector_fill(is_free, 1);
    dc_operator_restrict(method->op, level.form, is_free);
    DC_TRY(dc_matrix_scale(is_free, p.made, NULL, prolongator));
    (*prolongator)->rows = level.layout; /* which outlives the plug-in's own */
    DC_ADOPT(pool, *prolongator);
    *equations = p.equations;
    return DC_OK;
}
