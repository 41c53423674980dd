/* The matrices of single cells. Consecutive cells with the same shape and weight share one. */
#ifndef DC_FEM_LOCAL_H
#define DC_FEM_LOCAL_H

#include "base/pool.h"

#include <divcurl/forms.h>

typedef struct {
    const dc_mesh *mesh;
    int row_degree, column_degree;
    dc_index kinds;
    const dc_index *kind; /* [cell] */
    double *values;       /* [kind][row][column], in the orientation of the cell's type */
} dc_local;

/* Collective. The local mass matrices, in the pool. Entries that are only rounding error, as
 * between the directions of an orthogonal cell, become exact zeros. */
dc_status dc_local_mass(dc_pool *pool, const dc_mesh *mesh, int degree, const dc_field *weight,
                        int points, dc_local *mass);

/* Collective. Dᵀ M, M D or Dᵀ M D, for a mass matrix M and the incidence matrix D from the degree
 * below. */
typedef enum { DC_LEFT = 1, DC_RIGHT = 2, DC_BOTH_SIDES = 3 } dc_sides;
dc_status dc_local_differentiate(dc_pool *pool, const dc_local *m, dc_sides sides,
                                 dc_local *result);

#endif
