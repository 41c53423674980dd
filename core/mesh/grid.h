/* Uniform meshes of the unit square and cube, whole or with a re-entrant corner:
 *
 *     square:N   cube:N      N cells along each axis
 *     lshape:N   lprism:N    the same without the quarter x > 1/2, y < 1/2; N is even
 *
 * The sides are 1 to 6, or xmin, xmax, ymin, ymax, zmin and zmax, and 7, or reentrant. */
#ifndef DC_MESH_GRID_H
#define DC_MESH_GRID_H

#include <divcurl/mesh.h>

bool dc_is_grid(const char *spec);

/* Collective. `simplices` cuts each square along its rising diagonal. Cubes are left
 * to dc_part_split. */
dc_status dc_grid_open(MPI_Comm comm, const char *spec, bool simplices, dc_part **part);

#endif
