/* The LAPACK routines in use. Fortran appends the length of each string to the arguments. */
#ifndef DC_LINALG_LAPACK_H
#define DC_LINALG_LAPACK_H

#include <stddef.h>

/* Eigenvalues, in ascending order, and eigenvectors of a symmetric tridiagonal matrix. */
void dstev_(const char *job, const int *n, double *diagonal, double *off_diagonal, double *vectors,
            const int *stride, double *work, int *info, size_t job_length);

/* The same of a dense symmetric matrix, which the eigenvectors replace. */
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *stride,
            double *eigenvalues, double *work, const int *room, int *info, size_t job_length,
            size_t triangle_length);

/* The LU factors of a dense matrix, and its inverse from them. */
void dgetrf_(const int *rows, const int *columns, double *a, const int *stride, int *pivots,
             int *info);
void dgetri_(const int *n, double *a, const int *stride, const int *pivots, double *work,
             const int *room, int *info);

/* The Cholesky factor of a positive semidefinite matrix, with pivoting, and the inverse from such
 * a factor. */
void dpstrf_(const char *triangle, const int *n, double *a, const int *stride, int *pivots,
             int *rank, const double *tolerance, double *work, int *info, size_t triangle_length);
void dpotri_(const char *triangle, const int *n, double *a, const int *stride, int *info,
             size_t triangle_length);

/* The eigenvalues of an upper Hessenberg matrix. */
void dhseqr_(const char *job, const char *vectors, const int *n, const int *low, const int *high,
             double *h, const int *stride, double *real_parts, double *imaginary_parts, double *z,
             const int *z_stride, double *work, const int *room, int *info, size_t job_length,
             size_t vectors_length);

#endif
