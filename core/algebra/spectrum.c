/* Random vectors, and from them the largest eigenvalue of a preconditioned matrix. */
#include "algebra/algebra.h"
#include "base/random.h"

#include <math.h>

void dc_vector_random(uint64_t seed, uint64_t stream, bool gaussian, dc_vector *x) {
    const uint64_t salt = dc_mix(dc_mix(seed) + stream);
    for (dc_index i = 0; i < x->layout->owned; i++) {
        const uint64_t key = dc_mix((uint64_t)(x->layout->first + i)) ^ salt;
        x->values[i] = gaussian ? dc_gaussian(key) : copysign(1, dc_uniform(key) - 0.5);
    }
}

dc_status dc_random_load(dc_map a, const dc_vector *inverse_diagonal, uint64_t stream,
                         dc_vector *load) {
    DC_SCOPE(scratch);
    dc_vector *random = NULL;
    DC_TRY(dc_new_vector(&scratch, load->layout, &random));
    dc_vector_random(0, stream, true, random);
    for (dc_index i = 0; i < load->layout->owned; i++)
        random->values[i] *= sqrt(fabs(inverse_diagonal->values[i]));
    return a.apply(a.context, random, load);
}

dc_status dc_estimate_largest(dc_map a, dc_map b, const dc_vector *inverse_diagonal, int steps,
                              double *lambda) {
    DC_SCOPE(scratch);
    dc_vector *start = NULL;
    DC_TRY(dc_new_vector(&scratch, inverse_diagonal->layout, &start));
    DC_TRY(dc_random_load(a, inverse_diagonal, 0, start));
    double smallest = 0;
    DC_TRY(dc_preconditioned_lanczos(a, b, start, steps, &smallest, lambda));
    if (!(*lambda > 0)) *lambda = 1;
    return DC_OK;
}
