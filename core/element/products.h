/* Products of a small dense matrix, stored by rows, with a vector. They round alike on every vector
 * path. */
#ifndef DC_ELEMENT_PRODUCTS_H
#define DC_ELEMENT_PRODUCTS_H

/* y = A x. */
void dc_dense_multiply(int rows, int columns, const double *a, const double *x, double *y);

/* y = Aᵀ x, the combination of the rows with the weights x. */
void dc_dense_combine(int rows, int columns, const double *a, const double *x, double *y);

#endif
