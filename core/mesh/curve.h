/* An order of points along a space-filling curve, in which neighbours are mostly close. */
#ifndef DC_MESH_CURVE_H
#define DC_MESH_CURVE_H

#include <divcurl/pool.h>

/* The positions in `chosen`, sorted by the place of coordinates[chosen[i]] on Morton's curve
 * through their bounding cube. A NULL `chosen` is all points in turn. Points that agree to 21 bits
 * keep their order. Returns NULL if the pool has failed. */
dc_index *dc_order_along_curve(dc_pool *pool, dc_index count, const dc_index *chosen,
                               const double (*coordinates)[3]);

#endif
