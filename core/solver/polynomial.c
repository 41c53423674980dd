#include "solver/polynomial.h"

static dc_status sweep_matrix(void *a, const dc_vector *x, dc_block_consumer *consume, void *with) {
    dc_sweep(1, &(dc_term){a, x}, consume, with);
    return DC_OK;
}

dc_sweeper dc_sweeper_of_matrix(const dc_matrix *a) {
    return (dc_sweeper){sweep_matrix, (void *)a};
}

dc_polynomial dc_polynomial_in(dc_pool *pool, dc_sweeper a, const dc_vector *weights, int degree) {
    return (dc_polynomial){a, weights, degree, DC_NEW(pool, dc_recurrence, degree),
                           dc_vector_in(pool, weights->layout)};
}

void dc_chebyshev_coefficients(dc_polynomial *p, double low, double high) {
    const double centre = (high + low) / 2, radius = (high - low) / 2;
    double weight = 2; /* 2 centre T_j / (radius T_{j+1}), at centre / radius */
    p->coefficients[0] = (dc_recurrence){0, 1 / centre};
    for (int j = 1; j < p->degree; j++) {
        weight = 1 / (1 - weight * radius * radius / (4 * centre * centre));
        p->coefficients[j] = (dc_recurrence){weight - 1, weight / centre};
    }
}

/* One step, which writes x_{j+1} over x_{j-1}. */
typedef struct {
    dc_recurrence c;
    const double *weights, *b, *x;
    double *next;
    bool has_previous; /* else x_{j-1} is zero or has no part, and `next` is not read */
} update;

static void update_block(void *context, dc_index first, dc_index count, const double *product) {
    const update u = *(const update *)context;
    const double *w = u.weights + first, *b = u.b + first, *x = u.x + first;
    double *restrict next = u.next + first;
    for (dc_index i = 0; i < count; i++)
        next[i] = x[i] + u.c.momentum * (u.has_previous ? x[i] - next[i] : x[i]) +
                  u.c.step * w[i] * (b[i] - product[i]);
}

dc_status dc_polynomial_apply(const dc_polynomial *p, const dc_vector *b, dc_vector *x,
                              bool x_is_zero) {
    /* The iterates alternate between two vectors. From zero, start so that the last lands in x. */
    const bool swapped = x_is_zero && p->degree % 2;
    dc_vector *current = swapped ? p->spare : x, *next = swapped ? x : p->spare;
    for (int j = 0; j < p->degree; j++) {
        update u = {p->coefficients[j], p->weights->values, b->values,
                    current->values,    next->values,       j > (x_is_zero ? 1 : 0)};
        if (j == 0 && x_is_zero)
            for (dc_index i = 0; i < x->layout->owned; i++)
                u.next[i] = u.c.step * u.weights[i] * u.b[i];
        else
            DC_TRY(p->a.sweep(p->a.context, current, update_block, &u));
        dc_vector *done = next;
        next = current, current = done;
    }
    if (current != x) dc_vector_copy(x, current);
    return DC_OK;
}
