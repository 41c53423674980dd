/* Factors the tables of a matrix's two sides, and applies the metrics between them. */
#include "assembly/factored.h"

#include "linalg/precision.h"

static dc_status factor_side(dc_pool *pool, const dc_space *space, bool of_derivatives, int points,
                             int degree, dc_factored_side *side) {
    DC_SCOPE(scratch);
    dc_rule rule;
    dc_table table;
    DC_TRY(dc_rule_of(space->mesh->cell, points, &rule));
    DC_TRY(dc_table_in(&scratch, &space->basis, &rule, of_derivatives, &table));
    side->space = space;
    for (dc_index cell = 0; cell < space->mesh->cells; cell++) {
        const int turn = dc_space_turn(space, cell);
        dc_factors *factors = &side->of_turn[turn];
        if (factors->stages > 0) continue;
        DC_TRY(dc_factors_in(pool, &table, turn, degree, factors));
        side->count = factors->count;
        side->places = factors->places;
        side->widest = factors->widest;
    }
    return DC_OK;
}

static dc_status factor_sides(dc_pool *pool, const dc_space *below, const dc_space *space,
                              dc_sides sides, int points, dc_factored *f) {
    /* On a simplex a derivative has one degree less, and is orthogonal to all that lies beyond. */
    const int degree = sides && space->mesh->cell->simplex ? below->basis.element.order - 1
                                                           : space->basis.element.order;
    const bool left = sides & DC_LEFT, right = sides & DC_RIGHT;
    DC_TRY(factor_side(pool, left ? below : space, left, points, degree, &f->rows));
    f->columns = f->rows;
    if (left == right) return DC_OK;
    f->columns = (dc_factored_side){0};
    return factor_side(pool, right ? below : space, right, points, degree, &f->columns);
}

dc_status dc_factored_in(dc_pool *pool, const dc_local *mass, const dc_space *below,
                         const dc_space *space, dc_sides sides, int points, dc_factored *f) {
    *f = (dc_factored){.terms = mass->terms,
                       .metrics = mass->factors ? 1 : mass->integrand->rule.count};
    return dc_agree(space->mesh->comm, factor_sides(pool, below, space, sides, points, f));
}

/* Term t of lane l's metric is at t * lanes + l % lanes. */
static inline __attribute__((always_inline)) void weigh(const dc_factored *f, const void *metrics,
                                                        ptrdiff_t lanes, const void *samples,
                                                        const dc_batch *batch) {
    const ptrdiff_t step = f->metrics > 1 ? f->terms * lanes : 0, n = DC_BATCH;
    DC_WITH_REAL(batch->precision, {
        const real *restrict g = metrics, *restrict in = samples;
        real *restrict out = batch->spare;
        for (ptrdiff_t q = 0; q < f->rows.places && f->terms == 1; q++, g += step)
            for (int l = 0; l < n; l++) out[q * n + l] = g[l % lanes] * in[q * n + l];
        for (ptrdiff_t q = 0; q < f->rows.places && f->terms > 1; q++, g += step) {
            _Pragma("omp simd") for (int l = 0; l < n; l++) {
                const real *m = g + (lanes > 1 ? l : 0);
                const real x = in[l], y = in[n + l], z = in[2 * n + l];
                out[l] = m[0] * x + m[3 * lanes] * y + m[4 * lanes] * z;
                out[n + l] = m[3 * lanes] * x + m[lanes] * y + m[5 * lanes] * z;
                out[2 * n + l] = m[4 * lanes] * x + m[5 * lanes] * y + m[2 * lanes] * z;
            }
            in += 3 * n;
            out += 3 * n;
        }
    });
}

DC_VECTORISED void dc_weigh_batch(const dc_factored *f, const void *metrics, bool shared,
                                  const void *samples, dc_batch *batch) {
    if (shared)
        weigh(f, metrics, 1, samples, batch);
    else
        weigh(f, metrics, DC_BATCH, samples, batch);
    *batch = (dc_batch){batch->spare, batch->numbers, batch->precision};
}
