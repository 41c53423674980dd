/* Sparse direct solvers for a matrix on one rank. Only direct.c knows SuiteSparse. */
#ifndef DC_LINALG_DIRECT_H
#define DC_LINALG_DIRECT_H

#include <divcurl/krylov.h>

/* Factors a symmetric matrix: by Cholesky's method if it is `definite`, else as LU. `inverse`
 * applies the factors, which `pool` owns. */
dc_status dc_direct_factor(const dc_matrix *a, bool definite, dc_pool *pool, dc_map *inverse);

#endif
