#include "base/comm.h"
#include "linalg/layout.h"
#include "linalg/precision.h"

#include <math.h>
#include <string.h>

dc_vector *dc_vector_in(dc_pool *pool, const dc_layout *layout) {
    dc_vector *x = DC_NEW(pool, dc_vector, 1);
    double *values = DC_NEW(pool, double, layout->local + DC_VECTOR_PADDING);
    if (!x || !values) return NULL;
    *x = (dc_vector){.layout = layout, .values = values};
    return x;
}

dc_status dc_vector_create(const dc_layout *layout, dc_vector **vector) {
    DC_SCOPE(keep);
    dc_vector *x = dc_vector_in(&keep, layout);
    DC_TRY(dc_pool_agree(&keep, layout->comm));
    x->pool = dc_pool_take(&keep);
    *vector = x;
    return DC_OK;
}

void dc_vector_destroy(dc_vector *vector) {
    if (vector) dc_pool_release(&vector->pool);
}

void dc_vector_fill(dc_vector *x, double value) {
    DC_WITH_REAL(x, {
        real *values = dc_entries(x, 0);
        for (dc_index i = 0; i < x->layout->owned; i++) values[i] = (real)value;
    });
}

void dc_vector_copy(dc_vector *y, const dc_vector *x) {
    const dc_index n = y->layout->owned;
    DC_WITH_REAL(y, {
        real *values = dc_entries(y, 0);
        if (!x->singles == !y->singles)
            memmove(values, dc_entries(x, 0), (size_t)n * sizeof(real));
        else
            for (dc_index i = 0; i < n; i++)
                values[i] = (real)(x->singles ? x->singles[i] : x->values[i]);
    });
}

DC_VECTORISED void dc_vector_axpby(dc_vector *y, double a, const dc_vector *x, double b) {
    const dc_index n = y->layout->owned;
    if (b == 0)
        for (dc_index i = 0; i < n; i++) y->values[i] = a * x->values[i];
    else
        for (dc_index i = 0; i < n; i++) y->values[i] = a * x->values[i] + b * y->values[i];
}

void dc_vector_multiply(dc_vector *z, const dc_vector *x, const dc_vector *y) {
    for (dc_index i = 0; i < z->layout->owned; i++) z->values[i] = x->values[i] * y->values[i];
}

void dc_vector_divide(dc_vector *z, const dc_vector *x, const dc_vector *y) {
    for (dc_index i = 0; i < z->layout->owned; i++) z->values[i] = x->values[i] / y->values[i];
}

DC_VECTORISED double dc_vector_local_dot(const dc_vector *x, const dc_vector *y) {
    /* Separate sums keep the additions from waiting for each other. */
    enum { LANES = 32 };
    const dc_index n = x->layout->owned, whole = n - n % LANES;
    double lanes[LANES] = {0}, sum = 0;
    for (dc_index i = 0; i < whole; i += LANES)
        for (int l = 0; l < LANES; l++) lanes[l] += x->values[i + l] * y->values[i + l];
    for (dc_index i = whole; i < n; i++) sum += x->values[i] * y->values[i];
    for (int l = 0; l < LANES; l++) sum += lanes[l];
    return sum;
}

double dc_vector_dot(const dc_vector *x, const dc_vector *y) {
    return dc_sum(x->layout->comm, dc_vector_local_dot(x, y));
}

double dc_vector_norm(const dc_vector *x) {
    return sqrt(dc_vector_dot(x, x));
}

static double power_of_two(const dc_vector *scales, const dc_vector *x) {
    double largest = 0;
    for (dc_index i = 0; i < x->layout->owned; i++) {
        const double entry = (scales ? scales->values[i] : 1) * x->values[i];
        const double size = isnan(entry) ? INFINITY : fabs(entry);
        if (size > largest) largest = size;
    }
    largest = dc_max(x->layout->comm, largest);
    return largest > 0 && isfinite(largest) ? ldexp(1, ilogb(largest)) : largest;
}

double dc_vector_power_of_two(const dc_vector *x) {
    return power_of_two(NULL, x);
}

/* ‖scales ∘ x‖₂ in multiples of `unit`. */
static double norm_in(double unit, const dc_vector *scales, const dc_vector *x) {
    double square = 0;
#pragma omp simd reduction(+ : square)
    for (dc_index i = 0; i < x->layout->owned; i++) {
        const double entry = (scales ? scales->values[i] : 1) * x->values[i] / unit;
        square += entry * entry;
    }
    return sqrt(dc_sum(x->layout->comm, square));
}

double dc_vector_scaled_norm(const dc_vector *scales, const dc_vector *x) {
    const double safe = 1e100; /* its square is far from both ends of a double's range */
    const double norm = norm_in(1, scales, x);
    if (isnan(norm) || (norm > 1 / safe && norm < safe)) return norm;
    const double unit = power_of_two(scales, x);
    return unit > 0 && isfinite(unit) ? unit * norm_in(unit, scales, x) : unit;
}

void dc_vector_update_ghosts(const dc_vector *x) {
    dc_halo_begin(x);
    dc_halo_end(x);
}

dc_status dc_new_vector(dc_pool *pool, const dc_layout *layout, dc_vector **vector) {
    *vector = dc_vector_in(pool, layout);
    return dc_pool_agree(pool, layout->comm);
}
