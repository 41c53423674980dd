/* A prolongator and a whole preconditioner in C, from the library's algebra.
 *
 *   divcurl solve --mesh box:20 --prolongator two_level.so
 *   divcurl solve --mesh box:20 --preconditioner two_level.so */
#include <divcurl/plugin.h>

/* The paper's prolongator after a step of damped Jacobi, as in smoothed.lua. */
static dc_status smoothed(const dc_level *level, const dc_options *options, dc_matrix **prolongator,
                          int *equations) {
    (void)options;
    DC_SCOPE(scratch);
    dc_matrix *a = NULL, *p = NULL, *product = NULL, *step = NULL;
    DC_TRY(dc_level_matrix(level, &a));
    DC_ADOPT(&scratch, a);
    DC_TRY(dc_level_prolongator(level, &p));
    DC_ADOPT(&scratch, p);
    DC_TRY(dc_matrix_product(a, p, &product));
    DC_ADOPT(&scratch, product);
    DC_TRY(dc_matrix_scale(level->inverse_diagonal, product, NULL, &step));
    DC_ADOPT(&scratch, step);
    *equations = 3;
    return dc_matrix_sum(1, p, -4.0 / 3 / level->lambda, step, prolongator);
}

const dc_prolongator_type dc_plugin_prolongator = {"smoothed", smoothed};

/* Additive Schwarz on vertex patches, plus multigrid on the paper's coarse space. */
typedef struct {
    dc_map patches, multigrid;
    dc_matrix *p;
    dc_vector *coarse_b, *coarse_x, *fine;
    dc_pool pool;
} two_level;

static dc_status add_vector(dc_pool *pool, const dc_layout *layout, dc_vector **vector) {
    DC_TRY(dc_vector_create(layout, vector));
    DC_ADOPT(pool, *vector);
    return DC_OK;
}

static dc_status create(const dc_level *level, const dc_options *options, void **state) {
    DC_SCOPE(keep);
    DC_SCOPE(scratch);
    two_level *t = *state = DC_NEW(&keep, two_level, 1);
    DC_TRY(dc_pool_agree(&keep, level->layout->comm));
    dc_parts a;
    dc_matrix *patches = NULL, *coarse = NULL;
    dc_blocks *blocks = NULL;
    DC_TRY(dc_level_parts(level, &a));
    DC_TRY(dc_level_patches(level, 0, &patches));
    DC_ADOPT(&scratch, patches);
    DC_TRY(dc_blocks_in(&keep, a, patches, &blocks));
    t->patches = dc_blocks_sum(blocks);

    DC_TRY(dc_level_prolongator(level, &t->p));
    DC_ADOPT(&keep, t->p);
    DC_TRY(dc_parts_galerkin(a, t->p, &coarse));
    DC_ADOPT(&scratch, coarse);
    DC_TRY(dc_multigrid_in(&keep, coarse, level->backend, 3, options, &t->multigrid));
    DC_TRY(add_vector(&keep, t->p->columns, &t->coarse_b));
    DC_TRY(add_vector(&keep, t->p->columns, &t->coarse_x));
    DC_TRY(add_vector(&keep, level->layout, &t->fine));
    t->pool = dc_pool_take(&keep);
    return DC_OK;
}

static dc_status apply(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    (void)x_is_zero; /* as it always is for a preconditioner */
    const two_level *t = state;
    dc_matrix_apply_transpose(t->p, b, t->coarse_b);
    DC_TRY(t->multigrid.apply(t->multigrid.context, t->coarse_b, t->coarse_x));
    dc_matrix_apply(t->p, t->coarse_x, x);
    DC_TRY(t->patches.apply(t->patches.context, b, t->fine));
    dc_vector_axpby(x, 1, t->fine, 1);
    return DC_OK;
}

static void destroy(void *state) {
    dc_pool_release(&((two_level *)state)->pool);
}

const dc_smoother_type dc_plugin_preconditioner = {"two-level", create, apply, destroy};
