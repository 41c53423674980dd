#include "solver/paper/cycle.h"

#include "algebra/algebra.h"
#include "base/heap.h"
#include "solver/smoothers/everywhere.h"

#include <divcurl/process.h>

#include <stdio.h>
#include <string.h>

/* The paper's coarse nodes are aggregates, with a vector on each. */
enum { PAPER_EQUATIONS = 3 };

static dc_status add_vectors(dc_pool *pool, dc_hierarchy *h) {
    const dc_layout *coarse = h->p ? h->p->columns : h->prolongator.coarse;
    h->fine = h->p ? dc_vector_in(pool, h->p->rows) : NULL;
    h->residual = dc_vector_in(pool, coarse);
    h->correction = dc_vector_in(pool, coarse);
    return dc_pool_agree(pool, coarse->comm);
}

dc_status dc_hierarchy_coarsen(dc_hierarchy *h, dc_operator *op, const dc_backend *backend) {
    if (h->matrix) return DC_OK;
    DC_TRY(dc_operator_store_coupling(op));
    DC_SCOPE(keep);
    const double start = dc_seconds(), bytes = dc_heap_bytes();
    dc_hierarchy made = {.equations = PAPER_EQUATIONS};
    if (dc_operator_is_lowest(op)) {
        DC_TRY(dc_prolongator_in(&keep, op, backend, &made.prolongator));
        DC_TRY(dc_coarse_operator(&keep, op, &made.prolongator, &made.matrix));
    } else {
        DC_TRY(dc_paper_prolongator(op, backend, &made.p));
        DC_ADOPT(&keep, made.p);
        DC_TRY(dc_coarse_matrix_in(&keep, dc_lumped_parts(op), made.p, &made.matrix));
    }
    DC_TRY(add_vectors(&keep, &made));
    *h = made;
    h->pool = dc_pool_take(&keep);
    h->seconds = dc_seconds() - start;
    h->bytes = dc_heap_bytes() - bytes;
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

    const double start = dc_seconds(), bytes = dc_heap_bytes();
    DC_TRY(backend->multigrid_create(h->matrix, h->equations, h->prolongator.centres, options,
                                     &h->multigrid));
    dc_pool_defer(&keep, backend->multigrid_destroy, h->multigrid);
    DC_TRY(dc_pool_agree(&keep, h->matrix->rows->comm));
    h->multigrid_settings = settings;
    h->multigrid_pool = dc_pool_take(&keep);
    h->multigrid_seconds = dc_seconds() - start;
    h->multigrid_bytes = dc_heap_bytes() - bytes;
    return DC_OK;
}

/* x += P B Pᵀ (b - A x), for the coarse solver B. */
static dc_status correct(const dc_cycle *c, const dc_vector *b, dc_vector *x) {
    const dc_hierarchy *h = c->hierarchy;
    dc_operator *op = c->smoother.level.op;
    if (h->p) {
        DC_TRY(dc_operator_residual(op, b, x, h->fine));
        dc_matrix_apply_transpose(h->p, h->fine, h->residual);
    } else {
        DC_TRY(dc_restrict_residual(&h->prolongator, op, b, x, h->residual));
    }
    DC_TRY(c->coarse.apply(c->coarse.context, h->residual, h->correction));
    if (h->p) {
        dc_matrix_apply(h->p, h->correction, h->fine);
        dc_vector_axpby(x, 1, h->fine, 1);
    } else {
        dc_prolong(&h->prolongator, h->correction, x);
    }
    return DC_OK;
}

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    const dc_cycle *c = context;
    DC_TRY(dc_smoother_apply(&c->smoother, b, x, true));
    if (!c->hierarchy) return DC_OK;
    DC_TRY(correct(c, b, x));
    return dc_smoother_apply(&c->smoother, b, x, false);
}

static void release_hierarchy(void *h) {
    dc_hierarchy_release(h);
}

/* A user's prolongator serves one solve, and so does all that follows from it. */
static dc_status own_hierarchy_in(dc_pool *pool, dc_method *method, dc_hierarchy **hierarchy) {
    dc_hierarchy *h = *hierarchy = DC_NEW(pool, dc_hierarchy, 1);
    DC_TRY(dc_pool_agree(pool, method->op->mesh->comm));
    dc_pool_defer(pool, release_hierarchy, h);
    DC_TRY(dc_pool_agree(pool, method->op->mesh->comm));
    const double start = dc_seconds(), bytes = dc_heap_bytes();
    DC_TRY(dc_own_prolongator_in(&h->pool, method, &h->p, &h->equations));
    DC_TRY(dc_coarse_matrix_in(&h->pool, dc_lumped_parts(method->op), h->p, &h->matrix));
    DC_TRY(add_vectors(&h->pool, h));
    h->seconds = dc_seconds() - start;
    h->bytes = dc_heap_bytes() - bytes;
    return DC_OK;
}

/* Finds the hierarchy, and the back end's cycle if that is to serve. They may be an earlier
 * solve's, and are charged all the same. */
static dc_status find_hierarchy(dc_pool *pool, dc_hierarchy *h, dc_method *method, dc_cycle *c) {
    const dc_backend *backend = method->backend;
    if (method->given->prolongator || !dc_options_is(method->options, "prolongator", "paper"))
        DC_TRY(own_hierarchy_in(pool, method, &h));
    else
        DC_TRY(dc_hierarchy_coarsen(h, method->op, backend));
    c->hierarchy = h;
    c->setup_seconds += h->seconds;
    c->setup_bytes = h->bytes;
    if (dc_options_is(method->options, "smooth", "everywhere")) return DC_OK;
    DC_TRY(update_multigrid(h, backend, method->options));
    c->coarse = (dc_map){backend->multigrid_apply, h->multigrid};
    c->setup_seconds += h->multigrid_seconds;
    c->setup_bytes += h->multigrid_bytes;
    return DC_OK;
}

static dc_status set_up_smoothers(dc_pool *pool, dc_method *method, dc_cycle *c) {
    const dc_hierarchy *h = c->hierarchy;
    if (!h) return dc_preconditioner_in(pool, method, &c->smoother);
    method->allows_single = !h->p && c->coarse.apply;
    DC_TRY(dc_smoother_in(pool, method, dc_finest_level(method->op), &c->smoother));
    if (!c->coarse.apply) {
        const dc_own_smoother own = dc_everywhere(method);
        method->uncounted = true;
        DC_TRY(own.multigrid(own.context, pool, h->matrix, h->equations, &c->coarse));
    }
    if (!dc_options_is(method->options, "cycle", "W")) return DC_OK;
    return dc_twice_in(pool, h->matrix, c->coarse, &c->coarse);
}

static dc_status convert(dc_pool *pool, dc_cycle *c) {
    const dc_layout *layout = c->smoother.level.layout;
    c->preconditioner = dc_converted_in(pool, (dc_map){apply_cycle, c}, layout, c->smoother.single);
    return dc_pool_agree(pool, layout->comm);
}

dc_status dc_cycle_in(dc_pool *pool, dc_hierarchy *kept, dc_method *method, dc_cycle **cycle) {
    const double begun = dc_seconds();
    DC_TRY(dc_operator_store_coupling(method->op));
    dc_cycle *c = *cycle = DC_NEW(pool, dc_cycle, 1);
    DC_TRY(dc_pool_agree(pool, method->op->mesh->comm));
    c->setup_seconds = dc_seconds() - begun;
    if (!method->given->preconditioner && dc_options_is(method->options, "preconditioner", "cycle"))
        DC_TRY(find_hierarchy(pool, kept, method, c));
    const double start = dc_seconds(), bytes = dc_heap_bytes();
    DC_TRY(set_up_smoothers(pool, method, c));
    DC_TRY(convert(pool, c));
    c->setup_seconds += dc_seconds() - start - method->probe_seconds;
    c->setup_bytes += dc_heap_bytes() - bytes;
    return DC_OK;
}

dc_status dc_cycle_with_in(dc_pool *pool, const dc_cycle *cycle, dc_map coarse,
                           dc_converted **preconditioner) {
    dc_cycle *c = dc_pool_copy(pool, cycle, 1, sizeof *cycle);
    DC_TRY(dc_pool_agree(pool, cycle->smoother.level.layout->comm));
    c->coarse = coarse;
    DC_TRY(convert(pool, c));
    *preconditioner = c->preconditioner;
    return DC_OK;
}
