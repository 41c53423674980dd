/* Sums over the entries of a matrix that is never stored. The cells are taken in order, and a row
 * is summed when its last cell comes. So only the matrices of a front of cells are kept. */
#ifndef DC_ASSEMBLY_FRONT_H
#define DC_ASSEMBLY_FRONT_H

#include "assembly/factored.h"

/* Collective. sizes = |A| x, where x has its ghosts and NULL stands for ones. `squares` gets the
 * sums of the squares in the rows, unless it is NULL. */
dc_status dc_measure_rows(const dc_factored *f, const dc_local *mass, const dc_vector *x,
                          dc_vector *sizes, dc_vector *squares);

#endif
