/* The smoothers that are a polynomial in a diagonal times A. */
#include "solver/smoothers/parts.h"

static dc_status polynomial_in(dc_pool *pool, const dc_level *level, const dc_vector *weights,
                               const dc_options *options, void **state) {
    const dc_polynomial p = dc_polynomial_in(pool, dc_sweeper_of_level(level), weights,
                                             dc_options_integer(options, "degree"));
    *state = dc_pool_copy(pool, &p, 1, sizeof p);
    return dc_pool_agree(pool, level->layout->comm);
}

void dc_set_interval(dc_polynomial *p, double lambda, const dc_options *options) {
    dc_chebyshev_coefficients(p, lambda / dc_options_real(options, "interval_ratio"),
                              lambda * dc_options_real(options, "interval_boost"));
}

dc_status dc_setup_chebyshev(dc_pool *pool, const dc_level *level, const dc_options *options,
                             void **state) {
    DC_TRY(polynomial_in(pool, level, level->inverse_diagonal, options, state));
    dc_set_interval(*state, level->lambda, options);
    return DC_OK;
}

/* The error is multiplied by W_n(1 - 2t / high) / (2n + 1), for the polynomial W_n of the fourth
 * kind. It needs no lower end of the interval. */
dc_status dc_setup_chebyshev4(dc_pool *pool, const dc_level *level, const dc_options *options,
                              void **state) {
    DC_TRY(polynomial_in(pool, level, level->inverse_diagonal, options, state));
    const dc_polynomial *p = *state;
    const double high = level->lambda * dc_options_real(options, "interval_boost");
    for (int j = 0; j < p->degree; j++)
        p->coefficients[j] = (dc_recurrence){j > 0 ? (2.0 * j - 1) / (2 * j + 3) : 0,
                                             (8.0 * j + 4) / (2 * j + 3) / high};
    return DC_OK;
}

static void repeat_step(const dc_polynomial *p, double step) {
    for (int j = 0; j < p->degree; j++) p->coefficients[j] = (dc_recurrence){0, step};
}

dc_status dc_setup_jacobi(dc_pool *pool, const dc_level *level, const dc_options *options,
                          void **state) {
    DC_TRY(polynomial_in(pool, level, level->inverse_diagonal, options, state));
    repeat_step(*state, dc_options_real(options, "damping") / level->lambda);
    return DC_OK;
}

/* The sums of the rows' absolute values, as a diagonal, bound A. So it needs no damping. */
dc_status dc_setup_l1_jacobi(dc_pool *pool, const dc_level *level, const dc_options *options,
                             void **state) {
    dc_vector *weights = dc_vector_in(pool, level->layout);
    DC_TRY(dc_pool_agree(pool, level->layout->comm));
    DC_TRY(dc_absolute_row_sums(level, false, weights));
    for (dc_index i = 0; i < level->layout->owned; i++)
        if (weights->values[i] > 0) weights->values[i] = 1 / weights->values[i];
    DC_TRY(polynomial_in(pool, level, weights, options, state));
    repeat_step(*state, 1);
    return DC_OK;
}

dc_status dc_step_polynomial(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    return dc_polynomial_apply(state, b, x, x_is_zero);
}
