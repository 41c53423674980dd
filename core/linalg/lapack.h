/* The LAPACK routines in use. Fortran appends the length of each string to the arguments. */
#ifndef DC_LINALG_LAPACK_H
#define DC_LINALG_LAPACK_H

#include <stddef.h>

/* Eigenvalues, in ascending order, and eigenvectors of a symmetric tridiagonal matrix. */
void dstev_(const char *job, const int *n, double *diagonal, double *off_diagonal, double *vectors,
            const int *stride, double *work, int *info, size_t job_length);

#endif
