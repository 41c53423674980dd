/* The largest eigenvalue of a preconditioned matrix. */
#include "algebra/algebra.h"
#include "base/random.h"

#include <math.h>

dc_status dc_random_load(dc_map a, const dc_vector *diagonal, uint64_t stream, dc_vector *load) {
    DC_SCOPE(scratch);
    dc_vector *random = NULL;
    DC_TRY(dc_new_vector(&scratch, load->layout, &random));
    const uint64_t first = stream * (uint64_t)load->layout->global + (uint64_t)load->layout->first;
    for (dc_index i = 0; i < load->layout->owned; i++)
        if (diagonal->values[i] > 0)
            random->values[i] = (dc_uniform(first + (uint64_t)i) - 0.5) / sqrt(diagonal->values[i]);
    return a.apply(a.context, random, load);
}

dc_status dc_estimate_largest(dc_map a, dc_map b, const dc_vector *diagonal, int steps,
                              double *lambda) {
    DC_SCOPE(scratch);
    dc_vector *start = NULL;
    DC_TRY(dc_new_vector(&scratch, diagonal->layout, &start));
    DC_TRY(dc_random_load(a, diagonal, 0, start));
    double smallest = 0;
    DC_TRY(dc_preconditioned_lanczos(a, b, start, steps, &smallest, lambda));
    if (!(*lambda > 0)) *lambda = 1;
    return DC_OK;
}
