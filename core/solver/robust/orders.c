/* Smoothing on all coefficients, around a correction of the Whitney forms. */
#include "solver/robust/orders.h"

#include "linalg/unstored.h"

#include <string.h>

typedef struct {
    const dc_matrix *a;
    bool is_diagonal;
    dc_relaxation relaxation;
    dc_map lowest;
    dc_vector *b, *x; /* of the Whitney forms */
} two_orders;

/* Adds the correction for the residual r, or else puts it in the place of x's Whitney part. */
static dc_status correct(const two_orders *c, const dc_vector *r, bool add, dc_vector *x) {
    const dc_index count = c->b->layout->owned;
    DC_WITH_REAL(x, memcpy(dc_entries(c->b, 0), dc_entries(r, 0), (size_t)count * sizeof(real)););
    DC_TRY(c->lowest.apply(c->lowest.context, c->b, c->x));
    DC_WITH_REAL(x, {
        const real *correction = dc_entries(c->x, 0);
        real *values = dc_entries(x, 0);
        for (dc_index i = 0; i < count; i++)
            values[i] = add ? values[i] + correction[i] : correction[i];
    });
    return DC_OK;
}

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    const two_orders *c = context;
    dc_vector *r = c->relaxation.polynomial.spare;
    DC_TRY(dc_relax(&c->relaxation, b, x, true));
    if (c->is_diagonal) return correct(c, b, false, x);
    dc_sweep(1, &(dc_term){c->a, x}, dc_store_residual, &(dc_residual){b, r});
    DC_TRY(correct(c, r, true, x));
    return dc_relax(&c->relaxation, b, x, false);
}

dc_status dc_order_cycle_in(dc_pool *pool, const dc_matrix *a, int degree, const dc_layout *whitney,
                            dc_map lowest, dc_cycle_kind kind, dc_map *cycle) {
    const two_orders parts = {a, degree == 0, .lowest = lowest,
                              .b = dc_work_vector_in(pool, whitney, kind.single),
                              .x = dc_work_vector_in(pool, whitney, kind.single)};
    two_orders *c = dc_pool_copy(pool, &parts, 1, sizeof parts);
    DC_TRY(dc_pool_agree(pool, whitney->comm));
    *cycle = (dc_map){apply_cycle, c};
    /* A polynomial of this degree is below about a quarter on an interval this wide. */
    const dc_smoothing smoothing = {c->is_diagonal ? 1 : degree, 2.0 * degree * degree + 1};
    if (c->is_diagonal) kind.own = NULL;
    if (kind.own) DC_TRY(dc_matrix_store(a));
    DC_TRY(dc_relaxation_in(pool, a, smoothing, kind, &c->relaxation));
    if (c->is_diagonal)
        c->relaxation.polynomial.coefficients[0].step = 1; /* which solves exactly */
    return DC_OK;
}
