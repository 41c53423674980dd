/* The paper's exact fields, (5.1) and (5.3), with their derivatives, and its box in a box. */
#include "linalg/precision.h"
#include "lsfem/problem.h"
#include "space/derived.h"

#include <math.h>

typedef enum { FIELD, DIVERGENCE, CURL, SECOND } quantity;

/* Replaces a cell's exponents by their exponentials. Where they are within NEAR of the first,
 * Taylor's series about that is exact to rounding, since NEAR^13 / 13! < 3e-18, and is taken for
 * several points at once. */
DC_VECTORISED static void exponentiate(int count, double *values) {
    enum { DEGREE = 12 };
    static const double NEAR = 0.25;
    static const double inverse_factorials[DEGREE + 1] = {
        1,         1,          1. / 2,      1. / 6,       1. / 24,       1. / 120,      1. / 720,
        1. / 5040, 1. / 40320, 1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600};
    if (count == 0) return;
    const double first = values[0];
    int far = 0;
    for (int q = 0; q < count; q++) far |= !(fabs(values[q] - first) <= NEAR);
    if (far) {
        for (int q = 0; q < count; q++) values[q] = exp(values[q]);
        return;
    }
    const double scale = exp(first);
    for (int q = 0; q < count; q++) {
        const double step = values[q] - first, square = step * step;
        double even = inverse_factorials[DEGREE], odd = 0;
        for (int n = DEGREE - 2; n >= 0; n -= 2) {
            even = even * square + inverse_factorials[n];
            odd = odd * square + inverse_factorials[n + 1];
        }
        values[q] = scale * (even + step * odd);
    }
}

/* u_i = e X_j X_k with e = e^(x + y + z) and X_i = x_i² - 1, for cyclic i, j, k. SECOND is ∇∇·u. */
static inline void edge_field(quantity wanted, const double x[3], double e, double *value) {
    const double X[3] = {x[0] * x[0] - 1, x[1] * x[1] - 1, x[2] * x[2] - 1};
    if (wanted == DIVERGENCE) *value = e * (X[1] * X[2] + X[0] * X[2] + X[0] * X[1]);
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        if (wanted == FIELD) value[i] = e * X[j] * X[k];
        if (wanted == CURL) value[i] = e * X[i] * (X[j] + 2 * x[j] - X[k] - 2 * x[k]);
        if (wanted == SECOND) value[i] = e * (X[j] * X[k] + (X[i] + 2 * x[i]) * (X[j] + X[k]));
    }
}

/* u_i = e_i (x_i² - 1) with e_i = e^(x_j + x_k). SECOND is ∇×∇×u. */
static inline void face_field(quantity wanted, const double x[3], const double e[3],
                              double *value) {
    double u[3], slope[3];
    for (int i = 0; i < 3; i++) {
        u[i] = e[i] * (x[i] * x[i] - 1);
        slope[i] = 2 * e[i] * x[i];
    }
    if (wanted == DIVERGENCE) *value = slope[0] + slope[1] + slope[2];
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        if (wanted == FIELD) value[i] = u[i];
        if (wanted == CURL) value[i] = u[k] - u[j];
        if (wanted == SECOND) value[i] = slope[j] + slope[k] - 2 * u[i];
    }
}

typedef struct {
    int degree;
    quantity wanted;
} formula;

enum { BATCH = 64 }; /* points whose exponentials are found together */

static inline __attribute__((always_inline)) void evaluate_batch(int degree, quantity wanted,
                                                                 int count, const double (*x)[3],
                                                                 double *restrict values) {
    const ptrdiff_t components = wanted == DIVERGENCE ? 1 : 3;
    double e[3][BATCH];
    if (degree == 1) {
        for (int q = 0; q < count; q++) e[0][q] = x[q][0] + x[q][1] + x[q][2];
        exponentiate(count, e[0]);
        for (int q = 0; q < count; q++) edge_field(wanted, x[q], e[0][q], values + q * components);
        return;
    }
    for (int i = 0; i < 3; i++) {
        for (int q = 0; q < count; q++) e[i][q] = x[q][(i + 1) % 3] + x[q][(i + 2) % 3];
        exponentiate(count, e[i]);
    }
    for (int q = 0; q < count; q++)
        face_field(wanted, x[q], (const double[]){e[0][q], e[1][q], e[2][q]},
                   values + q * components);
}

/* Each quantity gets loops of its own. */
DC_VECTORISED static dc_status evaluate_formula(void *context, const dc_points *at,
                                                double *values) {
    const formula f = *(const formula *)context;
    for (ptrdiff_t q = 0; q < at->count; q += BATCH) {
        const int count = (int)(at->count - q < BATCH ? at->count - q : BATCH);
        if (f.wanted == FIELD) evaluate_batch(f.degree, FIELD, count, at->x + q, values + 3 * q);
        if (f.wanted == DIVERGENCE)
            evaluate_batch(f.degree, DIVERGENCE, count, at->x + q, values + q);
        if (f.wanted == CURL) evaluate_batch(f.degree, CURL, count, at->x + q, values + 3 * q);
        if (f.wanted == SECOND) evaluate_batch(f.degree, SECOND, count, at->x + q, values + 3 * q);
    }
    return DC_OK;
}

static dc_field field_of(dc_pool *pool, int degree, quantity wanted) {
    return (dc_field){wanted == DIVERGENCE ? 1 : 3, evaluate_formula,
                      dc_pool_copy(pool, &(formula){degree, wanted}, 1, sizeof(formula)), false};
}

static dc_status evaluate_inclusion(void *inside, const dc_points *at, double *values) {
    const double *c = at->centre;
    const bool within = fabs(c[0]) < 0.5 && fabs(c[1]) < 0.5 && fabs(c[2]) < 0.5;
    for (int q = 0; q < at->count; q++) values[q] = within ? *(const double *)inside : 1;
    return DC_OK;
}

/* The weight that is `inside` in the cells whose centre is in (-0.5, 0.5)³, and 1 elsewhere. */
static dc_field inclusion(dc_pool *pool, double inside) {
    if (inside == 1) return (dc_field){0};
    return (dc_field){1, evaluate_inclusion, dc_pool_copy(pool, &inside, 1, sizeof inside), true};
}

dc_data dc_manufactured(dc_pool *pool, int k, const dc_options *options) {
    /* Table 5.6 has Θ0 = 1/c and Θ2 = c; Table 5.9 has Θ1 = c. Θ_k is the identity in both, so
     * the same field solves the equations at any contrast. */
    const double c = dc_options_real(options, "contrast");
    dc_data data = {0};
    const dc_field lower = data.theta[k - 1] = inclusion(pool, k == 1 ? 1 / c : c);
    if (k == 1) data.theta[2] = inclusion(pool, c);
    data.boundary = field_of(pool, k, FIELD);
    data.derivative = field_of(pool, k, k == 1 ? CURL : DIVERGENCE);
    data.coderivative =
        dc_field_weighted(pool, lower, k - 1, true, field_of(pool, k, k == 1 ? DIVERGENCE : CURL));
    data.second = dc_field_weighted(pool, lower, 1, true, field_of(pool, k, SECOND));

    /* "parts" leaves out the jump of the coderivative between materials, and solves another
     * problem. */
    if (c == 1 || dc_options_is(options, "rhs", "weak")) {
        data.exact = data.boundary;
        data.exact_derivative = data.derivative;
    }
    return data;
}
