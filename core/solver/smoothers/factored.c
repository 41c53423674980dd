/* The smoothers that solve with factors: Schwarz on patches, and ILU(0). */
#include "algebra/algebra.h"
#include "solver/smoothers/parts.h"

#include <math.h>

typedef struct {
    const dc_level *level;
    int steps;
    dc_blocks *blocks; /* for multiplicative sweeps; else the steps are x += length B (b - A x) */
    dc_map inverse;    /* B */
    double length;
    dc_vector *r, *correction;
} smoother;

static dc_status smoother_in(dc_pool *pool, const dc_level *level, const dc_options *options,
                             void **state) {
    const smoother s = {level, dc_options_integer(options, "degree"),
                        .r = dc_vector_in(pool, level->layout),
                        .correction = dc_vector_in(pool, level->layout)};
    *state = dc_pool_copy(pool, &s, 1, sizeof s);
    return dc_pool_agree(pool, level->layout->comm);
}

/* The default damping leaves lambda a margin of a half, so these few steps do. Each costs as much
 * as a step of the smoother. */
enum { LANCZOS_STEPS = 4 };

/* A step longer than 1 would overshoot where B is exact. */
static dc_status choose_length(smoother *s, const dc_options *options) {
    double lambda = 0;
    DC_TRY(dc_estimate_largest(dc_level_map(s->level), s->inverse, s->level->inverse_diagonal,
                               LANCZOS_STEPS, &lambda));
    s->length = fmin(1, dc_options_real(options, "damping") / lambda);
    return DC_OK;
}

dc_status dc_setup_patch(dc_pool *pool, const dc_level *level, const dc_options *options,
                         void **state) {
    DC_SCOPE(scratch);
    dc_parts a;
    dc_matrix *patches = NULL;
    dc_blocks *blocks = NULL;
    DC_TRY(dc_level_parts(level, &a));
    DC_TRY(smoother_in(pool, level, options, state));
    DC_TRY(dc_level_patches(level, dc_options_choice(options, "patches"), &patches));
    DC_ADOPT(&scratch, patches);
    DC_TRY(dc_blocks_in(pool, a, patches, &blocks));
    smoother *s = *state;
    if (dc_options_is(options, "schwarz", "multiplicative")) {
        s->blocks = blocks;
        return DC_OK;
    }
    s->inverse = dc_blocks_sum(blocks);
    return choose_length(s, options);
}

dc_status dc_setup_ilu(dc_pool *pool, const dc_level *level, const dc_options *options,
                       void **state) {
    DC_SCOPE(scratch);
    dc_matrix *a = NULL;
    DC_TRY(dc_level_matrix(level, &a));
    DC_ADOPT(&scratch, a);
    DC_TRY(smoother_in(pool, level, options, state));
    smoother *s = *state;
    DC_TRY(dc_ilu_in(pool, a, &s->inverse));
    return choose_length(s, options);
}

dc_status dc_step_factored(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    const smoother *s = state;
    for (int step = 0; step < s->steps; step++) {
        if (s->blocks) {
            dc_blocks_sweep(s->blocks, true, b, x);
            dc_blocks_sweep(s->blocks, false, b, x);
            continue;
        }
        const bool from_zero = step == 0 && x_is_zero;
        if (!from_zero) DC_TRY(dc_level_residual(s->level, b, x, s->r));
        DC_TRY(s->inverse.apply(s->inverse.context, from_zero ? b : s->r, s->correction));
        dc_vector_axpby(x, s->length, s->correction, 1);
    }
    return DC_OK;
}
