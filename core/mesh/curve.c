/* Sorts points by their interleaved coordinates. */
#include "mesh/curve.h"

#include "base/sort.h"
#include "mesh/bounds.h"

/* The largest coordinate, so that three of them fill a key that is not negative. */
enum { LAST_STEP = (1 << 21) - 1 };

/* Moves bit i of 21 to bit 3i, by halving the groups of bits that still lie together. */
static uint64_t spread(uint64_t bits) {
    bits = (bits | bits << 32) & 0x001f00000000ffffU;
    bits = (bits | bits << 16) & 0x001f0000ff0000ffU;
    bits = (bits | bits << 8) & 0x100f00f00f00f00fU;
    bits = (bits | bits << 4) & 0x10c30c30c30c30c3U;
    return (bits | bits << 2) & 0x1249249249249249U;
}

dc_index *dc_order_along_curve(dc_pool *pool, dc_index count, const dc_index *chosen,
                               const double (*coordinates)[3]) {
    dc_gid *keys = DC_NEW(pool, dc_gid, count);
    if (!keys) return NULL;
    dc_bounds box = DC_EMPTY_BOUNDS;
    for (dc_index i = 0; i < count; i++) {
        const double *x = coordinates[chosen ? chosen[i] : i];
        dc_bounds_widen(&box, x, x);
    }
    double width = 0;
    for (int a = 0; a < 3; a++) width = fmax(width, box.high[a] - box.low[a]);
    for (dc_index i = 0; i < count; i++) {
        for (int a = 0; a < 3; a++) {
            const double share = (coordinates[chosen ? chosen[i] : i][a] - box.low[a]) / width;
            if (share > 0) keys[i] |= (dc_gid)(spread((uint64_t)(share * LAST_STEP)) << a);
        }
    }
    return dc_sort_order(pool, count, keys);
}
