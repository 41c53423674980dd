/* A cycle for a system of higher order, around one for its Whitney forms. These are the first
 * coefficients of every space, so the transfers between the two orders are copies. */
#ifndef DC_ROBUST_ORDERS_H
#define DC_ROBUST_ORDERS_H

#include "solver/robust/relaxation.h"

/* Collective. `lowest` is a cycle for the matrix among the Whitney forms, on their own layout. A
 * polynomial of `degree` smooths before and after it. Degree 0 is for a matrix that is diagonal
 * outside that block. The cycle lives in the pool. */
dc_status dc_order_cycle_in(dc_pool *pool, const dc_matrix *a, int degree, const dc_layout *whitney,
                            dc_map lowest, dc_cycle_kind kind, dc_map *cycle);

#endif
