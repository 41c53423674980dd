/* The shape of cells. */
#ifndef DC_MESH_QUALITY_H
#define DC_MESH_QUALITY_H

#include <divcurl/mesh.h>

/* A corner's scaled Jacobian is the determinant of the unit vectors along its edges, scaled to be 1
 * in a cube or a regular simplex. It is 0 where a cell is flat, and negative where it is inverted.
 */
typedef struct {
    double least, most; /* scaled Jacobians, over the corners */
    double aspect;      /* the longest edge over the shortest */
} dc_quality;

/* `nodes` are the cell's positions in `coordinates`. */
dc_quality dc_cell_quality(const dc_cell_type *cell, const double (*coordinates)[3],
                           const dc_index *nodes);

/* "flat", "inverted" or "tangled"; NULL for a sound cell. */
const char *dc_quality_fault(dc_quality quality);

/* Fails on the first cell that has a fault. `split` says that dc_part_split made the part. */
dc_status dc_part_check_cells(const dc_part *part, bool split);

#endif
