/* Chebyshev smoothing on a symmetric matrix, in which fixed rows are empty. */
#ifndef DC_ROBUST_RELAXATION_H
#define DC_ROBUST_RELAXATION_H

#include "solver/own.h"
#include "solver/polynomial.h"

/* What smoothing needs of a matrix. Its vectors have the diagonal's layout. */
typedef struct {
    dc_sweeper product; /* in either precision */
    const dc_vector *diagonal;
    const dc_matrix *matrix; /* NULL if it is not assembled, which a user's smoother needs */
} dc_smoothable;

/* Collective. The diagonal is in the pool. */
dc_status dc_smoothable_in(dc_pool *pool, const dc_matrix *matrix, dc_smoothable *a);

typedef struct {
    const dc_vector *weights; /* the inverse diagonal, and zero in empty rows */
    dc_polynomial polynomial; /* in the precision asked for */
    double lambda;            /* estimates the largest eigenvalue of the weights times the matrix */
    dc_step own;              /* if set, it smooths in the place of the polynomial */
} dc_relaxation;

/* A polynomial that is least on the eigenvalues from lambda / ratio up. */
typedef struct {
    int degree;
    double ratio;
} dc_smoothing;

/* What all levels of a cycle have in common. */
typedef struct {
    bool single;                /* precision */
    const dc_own_smoother *own; /* a user's, which needs double precision; or NULL */
    int form;                   /* the degree of the forms that the cycle's matrix acts on */
} dc_cycle_kind;

/* Collective. */
dc_status dc_relaxation_in(dc_pool *pool, const dc_matrix *a, dc_smoothing smoothing,
                           dc_cycle_kind kind, dc_relaxation *relaxation);

/* The same for a matrix that need not be assembled. */
dc_status dc_relaxation_for(dc_pool *pool, const dc_smoothable *a, dc_smoothing smoothing,
                            dc_cycle_kind kind, dc_relaxation *relaxation);

/* Collective. Gives a relaxation, or a copy of one, another polynomial. */
dc_status dc_relaxation_refit(dc_pool *pool, dc_smoothing smoothing, dc_relaxation *relaxation);

/* Collective. If x_is_zero, x is not read. */
dc_status dc_relax(const dc_relaxation *relaxation, const dc_vector *b, dc_vector *x,
                   bool x_is_zero);

#endif
