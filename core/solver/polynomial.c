#include "solver/polynomial.h"

static dc_status sweep_matrix(void *a, const dc_vector *x, dc_block_consumer *consume, void *with) {
    dc_sweep(1, &(dc_term){a, x}, consume, with);
    return DC_OK;
}

dc_sweeper dc_sweeper_of_matrix(const dc_matrix *a) {
    return (dc_sweeper){sweep_matrix, (void *)a};
}

static dc_status apply_sweeper(void *context, const dc_vector *x, dc_vector *y) {
    const dc_sweeper *a = context;
    return a->sweep(a->context, x, dc_store_block, y);
}

dc_map dc_map_of_sweeper(const dc_sweeper *a) {
    return (dc_map){apply_sweeper, (void *)a};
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

dc_polynomial dc_polynomial_in_single(dc_pool *pool, const dc_polynomial *p) {
    return (dc_polynomial){p->a, dc_work_copy_in(pool, p->weights, true), p->degree,
                           p->coefficients, dc_work_vector_in(pool, p->weights->layout, true)};
}

/* One step, which writes x_{j+1} over x_{j-1}. */
typedef struct {
    dc_recurrence c;
    const dc_vector *weights, *b, *x;
    dc_vector *next;
    bool has_previous; /* else x_{j-1} is zero or has no part, and `next` is not read */
} update;

DC_VECTORISED static void update_block(void *context, dc_index first, dc_index count,
                                       const void *product) {
    const update u = *(const update *)context;
    DC_WITH_REAL(u.x, {
        const real *w = dc_entries(u.weights, first), *b = dc_entries(u.b, first),
                   *x = dc_entries(u.x, first), *ax = product;
        const real momentum = (real)u.c.momentum, step = (real)u.c.step;
        real *restrict next = dc_entries(u.next, first);
        for (dc_index i = 0; i < count; i++)
            next[i] = x[i] + momentum * (u.has_previous ? x[i] - next[i] : x[i]) +
                      step * w[i] * (b[i] - ax[i]);
    });
}

DC_VECTORISED static void step_from_zero(const update *u) {
    DC_WITH_REAL(u->next, {
        const real *w = dc_entries(u->weights, 0), *b = dc_entries(u->b, 0), step = (real)u->c.step;
        real *next = dc_entries(u->next, 0);
        for (dc_index i = 0; i < u->b->layout->owned; i++) next[i] = step * w[i] * b[i];
    });
}

dc_status dc_polynomial_apply(const dc_polynomial *p, const dc_vector *b, dc_vector *x,
                              bool x_is_zero) {
    /* The iterates alternate between two vectors. From zero, start so that the last lands in x. */
    const bool swapped = x_is_zero && p->degree % 2;
    dc_vector *current = swapped ? p->spare : x, *next = swapped ? x : p->spare;
    for (int j = 0; j < p->degree; j++) {
        update u = {p->coefficients[j], p->weights, b, current, next, j > (x_is_zero ? 1 : 0)};
        if (j == 0 && x_is_zero)
            step_from_zero(&u);
        else
            DC_TRY(p->a.sweep(p->a.context, current, update_block, &u));
        dc_vector *done = next;
        next = current, current = done;
    }
    if (current != x) dc_vector_copy(x, current);
    return DC_OK;
}
