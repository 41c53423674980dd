/* Symmetric Gauss–Seidel within each rank, and Jacobi between them. A is not formed: with
 * z = L⁻¹ Gᵀ x kept up to date, a row of A x is that row of K x + G z. */
#include "algebra/algebra.h"
#include "base/comm.h"
#include "solver/smoothers/parts.h"

#include <math.h>

typedef struct {
    dc_operator *op;
    dc_parts a;
    dc_vector *weights, *x; /* x has the ghosts that the matrix reads */
    dc_vector *z;           /* NULL for a stored matrix */
    int sweeps;
} smoother;

dc_status dc_setup_gauss_seidel(dc_pool *pool, const dc_level *level, const dc_options *options,
                                void **state) {
    smoother s = {level->op, .weights = dc_vector_in(pool, level->layout),
                  .x = dc_vector_in(pool, level->layout),
                  .sweeps = dc_options_integer(options, "degree")};
    DC_TRY(dc_level_parts(level, &s.a));
    if (s.a.factor) s.z = dc_vector_in(pool, s.a.factor->columns);
    *state = dc_pool_copy(pool, &s, 1, sizeof s);
    DC_TRY(dc_pool_agree(pool, level->layout->comm));
    /* A sweep that divides by d converges if 2 d - a_ii exceeds the row's sum on other ranks. */
    DC_TRY(dc_absolute_row_sums(level, true, s.weights));
    for (dc_index i = 0; i < level->layout->owned; i++) {
        const double diagonal = level->diagonal->values[i], remote = s.weights->values[i];
        const bool is_free = level->inverse_diagonal->values[i] != 0;
        s.weights->values[i] = is_free ? 1 / fmax(diagonal, diagonal / 2 + 0.6 * remote) : 0;
    }
    return DC_OK;
}

static void sweep(const smoother *s, bool forward, const dc_vector *b, dc_vector *x) {
    const dc_parts a = s->a;
    const dc_index count = x->layout->owned;
    for (dc_index n = 0; n < count; n++) {
        const dc_index i = forward ? n : count - 1 - n;
        const double residual = b->values[i] - dc_parts_row_times(a, i, x, s->z);
        const double change = s->weights->values[i] * residual;
        x->values[i] += change;
        dc_parts_follow(a, i, change, s->z);
    }
    if (a.factor) s->op->work += (double)(a.matrix->entries + 2 * a.factor->entries);
}

/* Fetches the ghosts of x, and computes z afresh. */
static void refresh(const smoother *s, const dc_vector *x) {
    if (!s->z) {
        dc_vector_update_ghosts(x);
        return;
    }
    dc_matrix_apply(s->a.factor_t, x, s->z); /* which fetches them */
    dc_vector_multiply(s->z, s->a.weights, s->z);
    dc_vector_update_ghosts(s->z);
}

static void clear(dc_vector *v) {
    for (dc_index i = 0; v && i < v->layout->local; i++) v->values[i] = 0;
}

dc_status dc_step_gauss_seidel(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    const smoother *s = state;
    const bool alone = dc_ranks(x->layout->comm) == 1;
    dc_vector_copy(s->x, x);
    for (int half = 0; half < 2 * s->sweeps; half++) {
        if (half == 0 && x_is_zero)
            clear(s->x), clear(s->z);
        else if (half == 0 || !alone)
            refresh(s, s->x);
        sweep(s, half % 2 == 0, b, s->x);
    }
    dc_vector_copy(x, s->x);
    return DC_OK;
}
