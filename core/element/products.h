/* Products of a small dense matrix, stored by rows, with a vector or another. They round alike on
 * every vector path. */
#ifndef DC_ELEMENT_PRODUCTS_H
#define DC_ELEMENT_PRODUCTS_H

/* y = A x. */
void dc_dense_multiply(int rows, int columns, const double *a, const double *x, double *y);

/* y = Aᵀ x, the combination of the rows with the weights x. */
void dc_dense_combine(int rows, int columns, const double *a, const double *x, double *y);

/* tile[r][c] = rows[r] · columns[c], for vectors of one length. So many sums fill AVX2's registers.
 */
enum { DC_TILE_ROWS = 3, DC_TILE_COLUMNS = 4 };
void dc_dense_tile(int length, const double *const rows[DC_TILE_ROWS],
                   const double *const columns[DC_TILE_COLUMNS],
                   double tile[DC_TILE_ROWS][DC_TILE_COLUMNS]);

#endif
