#include "solver/paper/cycle.h"

#include <divcurl/process.h>

#include <stdio.h>
#include <string.h>

dc_status dc_hierarchy_coarsen(dc_hierarchy *h, const dc_operator *op, const dc_backend *backend) {
    if (h->matrix) return DC_OK;
    DC_SCOPE(keep);
    const double start = dc_seconds();
    dc_matrix *matrix = NULL;
    DC_TRY(dc_prolongator_in(&keep, op, backend, &h->prolongator));
    DC_TRY(dc_coarse_operator(&keep, op, &h->prolongator, &matrix));
    h->residual = dc_vector_in(&keep, h->prolongator.coarse);
    h->correction = dc_vector_in(&keep, h->prolongator.coarse);
    h->second = dc_vector_in(&keep, h->prolongator.coarse);
    DC_TRY(dc_pool_agree(&keep, op->mesh->comm));
    h->matrix = matrix;
    h->pool = dc_pool_take(&keep);
    h->seconds = dc_seconds() - start;
    return DC_OK;
}

void dc_hierarchy_release(dc_hierarchy *h) {
    dc_pool_release(&h->multigrid_pool);
    dc_pool_release(&h->pool);
}

/* The options that the back end's multigrid reads, as one text; NULL if the pool has failed. */
static const char *multigrid_settings(dc_pool *pool, const dc_options *options) {
    const char *key = NULL, *value = NULL;
    size_t size = 16;
    for (int i = 0; dc_options_entry(options, i, &key, &value); i++)
        size += strlen(key) + strlen(value) + 2;
    char *text = DC_NEW(pool, char, size);
    if (!text) return NULL;
    size_t length = (size_t)snprintf(text, size, "%s%d", dc_options_text(options, "cycle"),
                                     dc_options_integer(options, "coarse_degree"));
    for (int i = 0; dc_options_entry(options, i, &key, &value); i++)
        if (strchr(key, '.') && strncmp(key, "parameter.", strlen("parameter.")) != 0)
            length += (size_t)snprintf(text + length, size - length, "\n%s=%s", key, value);
    return text;
}

static dc_status update_multigrid(dc_hierarchy *h, const dc_backend *backend,
                                  const dc_options *options) {
    DC_SCOPE(keep);
    const char *settings = multigrid_settings(&keep, options);
    DC_TRY(dc_pool_agree(&keep, h->matrix->rows->comm));
    if (h->multigrid_settings && strcmp(settings, h->multigrid_settings) == 0) return DC_OK;
    h->multigrid_settings = NULL;
    dc_pool_release(&h->multigrid_pool);

    const double start = dc_seconds();
    DC_TRY(backend->multigrid_create(h->matrix, 3, h->prolongator.centres, options, &h->multigrid));
    dc_pool_defer(&keep, backend->multigrid_destroy, h->multigrid);
    DC_TRY(dc_pool_agree(&keep, h->matrix->rows->comm));
    h->multigrid_settings = settings;
    h->multigrid_pool = dc_pool_take(&keep);
    h->multigrid_seconds = dc_seconds() - start;
    return DC_OK;
}

static dc_status solve_coarse(const dc_cycle *c) {
    const dc_hierarchy *h = c->hierarchy;
    DC_TRY(c->backend->multigrid_apply(h->multigrid, h->residual, h->correction));
    if (!c->twice) return DC_OK;
    dc_sweep(1, &(dc_term){h->matrix, h->correction}, dc_store_residual,
             &(dc_residual){h->residual, h->residual});
    DC_TRY(c->backend->multigrid_apply(h->multigrid, h->residual, h->second));
    dc_vector_axpby(h->correction, 1, h->second, 1);
    return DC_OK;
}

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    const dc_cycle *c = context;
    const dc_hierarchy *h = c->hierarchy;

    DC_TRY(dc_smoother_apply(&c->smoother, b, x, true));
    DC_TRY(dc_restrict_residual(&h->prolongator, c->smoother.level.op, b, x, h->residual));
    DC_TRY(solve_coarse(c));
    dc_prolong(&h->prolongator, h->correction, x);
    return dc_smoother_apply(&c->smoother, b, x, false);
}

dc_status dc_cycle_in(dc_pool *pool, dc_hierarchy *hierarchy, dc_operator *op,
                      const dc_backend *backend, const dc_options *options,
                      const dc_plugins *plugins, dc_cycle **cycle) {
    MPI_Comm comm = op->mesh->comm;
    dc_cycle *c = *cycle = DC_NEW(pool, dc_cycle, 1);
    DC_TRY(dc_pool_agree(pool, comm));
    *c = (dc_cycle){backend, hierarchy, .twice = dc_options_is(options, "cycle", "W")};
    DC_TRY(dc_hierarchy_coarsen(hierarchy, op, backend));
    DC_TRY(update_multigrid(hierarchy, backend, options));

    DC_TRY(dc_smoother_in(pool, op, options, plugins, &c->smoother));
    c->setup_seconds = c->smoother.seconds + hierarchy->seconds + hierarchy->multigrid_seconds;
    c->preconditioner = dc_converted_in(pool, (dc_map){apply_cycle, c}, c->smoother.level.layout,
                                        c->smoother.single);
    return dc_pool_agree(pool, comm);
}
