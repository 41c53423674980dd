/* The smoothers that are a polynomial in a diagonal times A. */
#include "solver/smoothers/smoothers.h"

typedef struct {
    dc_polynomial polynomial;
    dc_pool pool;
} smoother;

static dc_status create_chebyshev(const dc_level *level, const dc_options *options, void **state) {
    DC_SCOPE(keep);
    smoother *s = DC_NEW(&keep, smoother, 1);
    dc_polynomial p =
        dc_polynomial_in(&keep, dc_sweeper_of_operator(level->op), level->inverse_diagonal,
                         dc_options_integer(options, "degree"));
    DC_TRY(dc_pool_agree(&keep, level->layout->comm));
    dc_chebyshev_coefficients(&p, level->lambda / dc_options_real(options, "interval_ratio"),
                              level->lambda * dc_options_real(options, "interval_boost"));
    *s = (smoother){p, dc_pool_take(&keep)};
    *state = s;
    return DC_OK;
}

static dc_status apply(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    return dc_polynomial_apply(&((smoother *)state)->polynomial, b, x, x_is_zero);
}

static void destroy(void *state) {
    if (state) dc_pool_release(&((smoother *)state)->pool);
}

const dc_smoother_type dc_chebyshev = {"chebyshev", create_chebyshev, apply, destroy};
