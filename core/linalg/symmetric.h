/* Small dense symmetric matrices, stored by rows. */
#ifndef DC_LINALG_SYMMETRIC_H
#define DC_LINALG_SYMMETRIC_H

#include <stdbool.h>

enum { DC_MAX_SYMMETRIC = 8 };

/* Replaces `a` by its eigenvectors, one a row. The eigenvalues ascend. */
void dc_symmetric_eigen(int n, double *a, double *eigenvalues);

/* Replaces `a` by a power of it. False if it is not symmetric and positive definite. */
bool dc_symmetric_power(int n, double *a, double exponent);

#endif
