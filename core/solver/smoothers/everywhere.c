/* A back end's cycle has no room for a user's smoother. So this is smoothed aggregation of our own,
 * for which the back end only groups the nodes. */
#include "solver/smoothers/everywhere.h"

#include "algebra/algebra.h"

/* A matrix with no more rows is factored, which then costs about as much as smoothing it. */
enum { COARSEST_ROWS = 128 };

/* Aggregates lie within ranks. Once a level keeps more than this share of the rows, little but the
 * ranks' own nodes is left, and it is factored too. */
static const double SLOWEST_COARSENING = 0.7;

typedef struct {
    dc_smoother smoother;
    dc_matrix *p;
    dc_map coarse;
    dc_vector *r, *coarse_b, *coarse_x;
} level;

static dc_status apply_step(void *smoother, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    return dc_smoother_apply(smoother, b, x, x_is_zero);
}

static dc_status smoother_for(void *context, dc_pool *pool, const dc_matrix *a, int form,
                              dc_step *step) {
    dc_method *method = context;
    dc_smoother *smoother = DC_NEW(pool, dc_smoother, 1);
    DC_TRY(dc_pool_agree(pool, a->rows->comm));
    *step = (dc_step){apply_step, smoother};
    /* At higher order, the Whitney forms alone are not one of the operator's spaces. */
    const bool is_form = dc_operator_layout(method->op, form) == a->columns;
    const dc_level where = {.matrix = a, .form = is_form ? form : DC_NO_FORM, .equations = 1};
    return dc_smoother_in(pool, method, where, smoother);
}

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    const level *l = context;
    DC_TRY(dc_smoother_apply(&l->smoother, b, x, true));
    DC_TRY(dc_level_residual(&l->smoother.level, b, x, l->r));
    dc_matrix_apply_transpose(l->p, l->r, l->coarse_b);
    DC_TRY(l->coarse.apply(l->coarse.context, l->coarse_b, l->coarse_x));
    dc_matrix_apply(l->p, l->coarse_x, l->r);
    dc_vector_axpby(x, 1, l->r, 1);
    return dc_smoother_apply(&l->smoother, b, x, false);
}

/* NOLINTNEXTLINE(misc-no-recursion): each level has at most SLOWEST_COARSENING of the rows above */
static dc_status multigrid_for(void *context, dc_pool *pool, const dc_matrix *a, int equations,
                               dc_map *cycle) {
    if (a->rows->global <= COARSEST_ROWS) return dc_direct_in(pool, a, cycle);
    dc_method *method = context;
    level *l = DC_NEW(pool, level, 1);
    DC_TRY(dc_pool_agree(pool, a->rows->comm));
    DC_TRY(dc_matrix_coarsen(a, method->backend, equations, &l->p));
    DC_ADOPT(pool, l->p);
    if ((double)l->p->columns->global > SLOWEST_COARSENING * (double)a->rows->global)
        return dc_direct_in(pool, a, cycle);

    dc_matrix *coarse = NULL;
    DC_TRY(dc_coarse_matrix_in(pool, (dc_parts){.matrix = a}, l->p, &coarse));
    l->r = dc_vector_in(pool, a->columns);
    l->coarse_b = dc_vector_in(pool, l->p->columns);
    l->coarse_x = dc_vector_in(pool, l->p->columns);
    DC_TRY(dc_pool_agree(pool, a->rows->comm));
    *cycle = (dc_map){apply_cycle, l};
    const dc_level where = {.matrix = a, .form = DC_NO_FORM, .equations = equations};
    DC_TRY(dc_smoother_in(pool, method, where, &l->smoother));
    DC_TRY(multigrid_for(method, pool, coarse, equations, &l->coarse));
    if (!dc_options_is(method->options, "cycle", "W")) return DC_OK;
    return dc_twice_in(pool, coarse, l->coarse, &l->coarse);
}

dc_own_smoother dc_everywhere(dc_method *method) {
    return (dc_own_smoother){smoother_for, multigrid_for, method};
}
