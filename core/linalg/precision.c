#include "linalg/precision.h"

#include "base/comm.h"
#include "linalg/layout.h"

#include <math.h>

dc_vector *dc_work_vector_in(dc_pool *pool, const dc_layout *layout, bool single) {
    if (!single) return dc_vector_in(pool, layout);
    float *singles = DC_NEW(pool, float, layout->local + DC_VECTOR_PADDING);
    return dc_pool_copy(pool, &(dc_vector){layout, .singles = singles}, 1, sizeof(dc_vector));
}

dc_vector *dc_work_copy_in(dc_pool *pool, const dc_vector *x, bool single) {
    dc_vector *copy = dc_work_vector_in(pool, x->layout, single);
    if (copy) dc_vector_copy(copy, x);
    return copy;
}

bool dc_suits_single(const dc_vector *diagonal) {
    double least = INFINITY, most = 0;
    for (dc_index i = 0; i < diagonal->layout->owned; i++) {
        const double size = fabs(diagonal->values[i]);
        if (size > 0 && size < least) least = size;
        if (size > most) most = size;
    }
    least = -dc_max(diagonal->layout->comm, -least);
    most = dc_max(diagonal->layout->comm, most);
    return least > 1e-14 && most < 1e14 && most < 1e8 * least;
}

DC_VECTORISED static dc_status apply_converted(void *context, const dc_vector *x, dc_vector *y) {
    const dc_converted c = *(const dc_converted *)context;
    const dc_index n = x->layout->owned;
    const double scale = 1 / c.norm;
    for (dc_index i = 0; i < n; i++) c.in->singles[i] = (float)(scale * x->values[i]);
    DC_TRY(c.inner.apply(c.inner.context, c.in, c.out));
    for (dc_index i = 0; i < n; i++) y->values[i] = c.norm * c.out->singles[i];
    return DC_OK;
}

dc_converted *dc_converted_in(dc_pool *pool, dc_map inner, const dc_layout *layout, bool single) {
    const dc_converted c = {inner, single ? dc_work_vector_in(pool, layout, true) : NULL,
                            single ? dc_work_vector_in(pool, layout, true) : NULL, 1};
    return dc_pool_copy(pool, &c, 1, sizeof c);
}

dc_map dc_converted_map(dc_converted *converted) {
    return converted->in ? (dc_map){apply_converted, converted} : converted->inner;
}
