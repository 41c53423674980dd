/* Smoothed aggregation with one level of its own. */
#include "solver/robust/laplacian.h"

#include "base/comm.h"
#include "linalg/accumulator.h"
#include "linalg/product.h"

/* Relaxation covers the eigenvalues down to an eighth of the largest, about where aggregates
 * three nodes wide take over. */
static const dc_smoothing SMOOTHING = {2, 8};

/* Inside the cycle on edges, this costs a step in 25 and saves a third of the products. */
static const dc_smoothing LIGHT_SMOOTHING = {1, 5};

/* The prolongator (I - ω W A) P₀ is applied as its factors: P₀ copies an aggregate's value to its
 * free members, and a product with A costs less than one with a prolongator's irregular rows. */
typedef struct {
    const dc_backend *backend;
    const dc_own_smoother *own;
    const dc_matrix *a;
    const dc_relaxation *relaxation;
    double omega;
    dc_index *aggregate; /* [local column]; where fixed, a spare entry of the coarse vectors */
    dc_map multigrid;
    dc_vector *fine, *b, *x;
    dc_vector *constant; /* of norm 1, if constants are in the kernel; else NULL */
} coarse_space;

struct dc_laplacian {
    const dc_matrix *a;
    dc_relaxation relaxation;
    coarse_space coarse;
    dc_cycle_kind kind;
};

typedef struct {
    const coarse_space *c;
    dc_accumulator sum;
} prolongation;

static dc_index prolongator_row(void *context, dc_index i, dc_index *columns, double *values) {
    const prolongation *p = context;
    const dc_index *aggregate = p->c->aggregate, spare = p->c->x->layout->local;
    if (aggregate[i] == spare) return 0;
    dc_accumulator sum = p->sum;
    dc_accumulator_start(&sum, columns, values);
    dc_accumulate(&sum, aggregate[i], 1);
    const dc_row row = dc_row_of(p->c->a, i);
    const double scale = -p->c->omega * p->c->relaxation->weights->values[i];
    for (dc_index e = 0; e < row.length; e++)
        if (aggregate[dc_row_column(&row, e)] != spare)
            dc_accumulate(&sum, aggregate[dc_row_column(&row, e)], scale * dc_row_value(&row, e));
    return sum.length;
}

/* The coarse matrix, and for each aggregate the sum of its members' diagonal entries. */
typedef struct {
    const dc_matrix *galerkin;
    dc_vector *scales;
    double shift;
    double of_empty_rows; /* their diagonal, which must not depend on the units */
} regularisation;

/* A row with its diagonal raised a little, so that a singular matrix can be factored. */
static dc_index regular_row(void *context, dc_index i, dc_index *columns, double *values) {
    const regularisation *r = context;
    dc_index length = dc_matrix_row(r->galerkin, i, columns, values), diagonal = 0;
    while (diagonal < length && columns[diagonal] != i) diagonal++;
    if (diagonal == length) columns[length] = i, values[length++] = 0;
    values[diagonal] +=
        r->scales->values[i] > 0 ? r->shift * r->scales->values[i] : r->of_empty_rows;
    return length;
}

static dc_status coarsen(dc_pool *pool, const dc_aggregates *aggregates, bool singular,
                         coarse_space *c) {
    DC_SCOPE(scratch);
    const dc_layout *layout = aggregates->layout;
    prolongation rows = {c, dc_accumulator_in(&scratch, layout->local)};
    DC_TRY(dc_pool_agree(&scratch, layout->comm));
    dc_matrix *p = NULL, *galerkin = NULL, *coarse = NULL;
    DC_TRY(dc_matrix_create(c->a->rows, layout, c->a->widest + 1, prolongator_row, &rows, &p));
    DC_ADOPT(&scratch, p);
    DC_TRY(dc_galerkin_product(pool, c->a, p, &galerkin));
    const double *weights = c->relaxation->weights->values;

    /* The shift must stay below the modes of a floating inclusion. But rounding in the kernel is
     * magnified by 1 / shift. Without a kernel it is only for P's columns, which can depend on each
     * other. */
    const double shift = !singular ? 1e-14 : c->fine->singles ? 1e-7 : 1e-12;
    regularisation r = {galerkin, dc_vector_in(&scratch, layout), shift, 0};
    DC_TRY(dc_pool_agree(&scratch, layout->comm));
    for (dc_index i = 0; i < c->a->rows->owned; i++)
        if (weights[i] > 0) r.scales->values[c->aggregate[i]] += 1 / weights[i];
    dc_vector_collect_ghosts(r.scales);
    r.of_empty_rows = dc_vector_power_of_two(r.scales);
    if (r.of_empty_rows == 0) r.of_empty_rows = 1;
    if (c->constant) {
        for (dc_index i = 0; i < layout->owned; i++)
            c->constant->values[i] = r.scales->values[i] > 0;
        dc_vector_axpby(c->constant, 1 / dc_vector_norm(c->constant), c->constant, 0);
    }
    DC_TRY(dc_matrix_create(layout, galerkin->columns, galerkin->widest + 1, regular_row, &r,
                            &coarse));
    DC_ADOPT(pool, coarse);
    if (c->own) return c->own->multigrid(c->own->context, pool, coarse, 1, &c->multigrid);
    c->multigrid.apply = c->backend->multigrid_apply;
    DC_TRY(
        c->backend->multigrid_create(coarse, 1, aggregates->centres, NULL, &c->multigrid.context));
    dc_pool_defer(pool, c->backend->multigrid_destroy, c->multigrid.context);
    return dc_pool_agree(pool, layout->comm);
}

/* Both transfers are a sweep over `fine`, with a vector beside it. */
typedef struct {
    const coarse_space *c;
    const dc_vector *beside;
} transfer;

/* b += P₀ᵀ (r - ω A W r), where `fine` holds W r. */
static void restrict_block(void *context, dc_index first, dc_index count, const void *product) {
    const transfer t = *(const transfer *)context;
    const dc_index *aggregate = t.c->aggregate + first;
    double *b = t.c->b->values;
    DC_WITH_REAL(t.beside, {
        const real *r = dc_entries(t.beside, first), *awr = product, omega = (real)t.c->omega;
        for (dc_index i = 0; i < count; i++) b[aggregate[i]] += r[i] - omega * awr[i];
    });
}

/* x += e - ω W A e, where `fine` holds e. */
DC_VECTORISED static void prolong_block(void *context, dc_index first, dc_index count,
                                        const void *product) {
    const transfer t = *(const transfer *)context;
    DC_WITH_REAL(t.beside, {
        const real *w = dc_entries(t.c->relaxation->polynomial.weights, first),
                   *e = dc_entries(t.c->fine, first);
        const real *ae = product, omega = (real)t.c->omega;
        real *x = dc_entries(t.beside, first);
        for (dc_index i = 0; i < count; i++) x[i] += e[i] - omega * w[i] * ae[i];
    });
}

/* The coarse solver would magnify what rounding leaves in the kernel, enough to stall CG. */
static void remove_constant(const coarse_space *c, dc_vector *v) {
    if (c->constant) dc_vector_axpby(v, -dc_vector_dot(c->constant, v), c->constant, 1);
}

/* x += P B Pᵀ r, for the back end's cycle B. */
DC_VECTORISED static dc_status correct(const coarse_space *c, const dc_vector *r, dc_vector *x) {
    const dc_index n = x->layout->owned;
    DC_WITH_REAL(x, {
        const real *w = dc_entries(c->relaxation->polynomial.weights, 0),
                   *residual = dc_entries(r, 0);
        real *fine = dc_entries(c->fine, 0);
        for (dc_index i = 0; i < n; i++) fine[i] = w[i] * residual[i];
    });
    for (dc_index a = 0; a <= c->b->layout->local; a++) c->b->values[a] = 0;
    dc_sweep(1, &(dc_term){c->a, c->fine}, restrict_block, &(transfer){c, r});
    dc_vector_collect_ghosts(c->b);
    remove_constant(c, c->b);
    DC_TRY(c->multigrid.apply(c->multigrid.context, c->b, c->x));
    remove_constant(c, c->x);
    dc_vector_update_ghosts(c->x);
    DC_WITH_REAL(x, {
        real *fine = dc_entries(c->fine, 0);
        for (dc_index i = 0; i < n; i++) fine[i] = (real)c->x->values[c->aggregate[i]];
    });
    dc_sweep(1, &(dc_term){c->a, c->fine}, prolong_block, &(transfer){c, x});
    return DC_OK;
}

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    const dc_laplacian *l = context;
    dc_vector *r = l->relaxation.polynomial.spare;
    DC_TRY(dc_relax(&l->relaxation, b, x, true));
    dc_sweep(1, &(dc_term){l->a, x}, dc_store_residual, &(dc_residual){b, r});
    DC_TRY(correct(&l->coarse, r, x));
    return dc_relax(&l->relaxation, b, x, false);
}

dc_map dc_laplacian_cycle(dc_laplacian *laplacian) {
    return (dc_map){apply_cycle, laplacian};
}

dc_status dc_laplacian_lighter(dc_pool *pool, const dc_laplacian *full, dc_laplacian **laplacian) {
    dc_laplacian *l = *laplacian = dc_pool_copy(pool, full, 1, sizeof *full);
    DC_TRY(dc_pool_agree(pool, full->a->rows->comm));
    return dc_relaxation_refit(pool, LIGHT_SMOOTHING, &l->relaxation);
}

dc_status dc_laplacian_like(dc_pool *pool, const dc_laplacian *like, const dc_matrix *a,
                            dc_laplacian **laplacian) {
    dc_laplacian *l = *laplacian = dc_pool_copy(pool, like, 1, sizeof *like);
    DC_TRY(dc_pool_agree(pool, a->rows->comm));
    l->a = a;
    return dc_relaxation_in(pool, a, SMOOTHING, like->kind, &l->relaxation);
}

dc_status dc_laplacian_in(dc_pool *pool, const dc_backend *backend, const dc_matrix *a,
                          bool singular, const dc_aggregates *aggregates, dc_cycle_kind kind,
                          dc_laplacian **laplacian) {
    DC_TRY(dc_laplacian_like(pool, &(dc_laplacian){.kind = kind}, a, laplacian));
    const dc_relaxation *relaxation = &(*laplacian)->relaxation;
    const dc_vector *weights = relaxation->weights;
    coarse_space *c = &(*laplacian)->coarse;
    *c = (coarse_space){backend,
                        kind.own,
                        a,
                        relaxation,
                        4.0 / 3 / relaxation->lambda,
                        .aggregate = DC_NEW(pool, dc_index, a->columns->local),
                        .fine = dc_work_vector_in(pool, a->columns, kind.single),
                        .b = dc_vector_in(pool, aggregates->layout),
                        .x = dc_vector_in(pool, aggregates->layout)};
    dc_gid fixed = 0;
    for (dc_index i = 0; i < a->rows->owned; i++) fixed += weights->values[i] == 0;
    if (singular && dc_count(a->rows->comm, fixed) == 0)
        c->constant = dc_vector_in(pool, aggregates->layout);
    DC_TRY(dc_pool_agree(pool, a->rows->comm));
    dc_vector_update_ghosts(weights);
    for (dc_index j = 0; j < a->columns->local; j++)
        c->aggregate[j] = weights->values[j] > 0 ? aggregates->of[j] : aggregates->layout->local;
    return coarsen(pool, aggregates, singular, c);
}
