/* Symmetric Gauss–Seidel within each rank, and Jacobi between them. A is not formed: with
 * z = L⁻¹ Gᵀ x kept up to date, a row of A x is that row of K x + G z. */
#include "base/comm.h"
#include "solver/smoothers/parts.h"

#include <math.h>

typedef struct {
    dc_operator *op;
    dc_vector *weights, *z;
    int sweeps;
} smoother;

dc_status dc_setup_gauss_seidel(dc_pool *pool, const dc_level *level, const dc_options *options,
                                void **state) {
    dc_operator *op = level->op;
    const smoother s = {op, dc_vector_in(pool, level->layout),
                        dc_vector_in(pool, dc_operator_layout(op, op->degree - 1)),
                        dc_options_integer(options, "degree")};
    *state = dc_pool_copy(pool, &s, 1, sizeof s);
    DC_TRY(dc_pool_agree(pool, op->mesh->comm));
    /* A sweep that divides by d converges if 2 d - a_ii exceeds the row's sum on other ranks. */
    DC_TRY(dc_absolute_row_sums(op, "gauss-seidel", true, s.weights));
    for (dc_index i = 0; i < level->layout->owned; i++) {
        const double diagonal = level->diagonal->values[i], remote = s.weights->values[i];
        s.weights->values[i] = 1 / fmax(diagonal, diagonal / 2 + 0.6 * remote);
    }
    dc_operator_restrict(op, op->degree, s.weights);
    return DC_OK;
}

static double row_times(const dc_row *row, const double *x) {
    double sum = 0;
    for (dc_index e = 0; e < row->length; e++)
        sum += dc_row_value(row, e) * x[dc_row_column(row, e)];
    return sum;
}

static void sweep(const smoother *s, bool forward, const dc_vector *b, dc_vector *x) {
    dc_operator *op = s->op;
    const double *inverse = op->lumped_inverse->values;
    double *z = s->z->values;
    const dc_index count = x->layout->owned;
    for (dc_index n = 0; n < count; n++) {
        const dc_index i = forward ? n : count - 1 - n;
        const dc_row k = dc_row_of(op->stiffness, i), g = dc_row_of(op->coupling, i);
        const double change =
            s->weights->values[i] * (b->values[i] - row_times(&k, x->values) - row_times(&g, z));
        x->values[i] += change;
        for (dc_index e = 0; e < g.length; e++) {
            const dc_index j = dc_row_column(&g, e);
            z[j] += inverse[j] * dc_row_value(&g, e) * change;
        }
    }
    op->work += (double)(op->stiffness->entries + 2 * op->coupling->entries);
}

/* Computes z afresh, and with it the ghosts of x. */
static void refresh(const smoother *s, const dc_vector *x) {
    dc_matrix_apply(s->op->coupling_t, x, s->z);
    dc_vector_multiply(s->z, s->op->lumped_inverse, s->z);
    dc_vector_update_ghosts(s->z);
}

static void clear(dc_vector *v) {
    for (dc_index i = 0; i < v->layout->local; i++) v->values[i] = 0;
}

dc_status dc_step_gauss_seidel(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero) {
    const smoother *s = state;
    const bool alone = dc_ranks(x->layout->comm) == 1;
    for (int half = 0; half < 2 * s->sweeps; half++) {
        if (half == 0 && x_is_zero)
            clear(x), clear(s->z);
        else if (half == 0 || !alone)
            refresh(s, x);
        sweep(s, half % 2 == 0, b, x);
    }
    return DC_OK;
}
