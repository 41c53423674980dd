/* A table of a basis as a product of sparse factors, which are applied to a batch of cells at once.
 *
 * The first factor takes a cell's coefficients to those of orthonormal polynomials. On a simplex
 * that is all, since with a constant metric they serve as well as the samples at Gauss points, and
 * are fewer. On a cube they are products of Legendre polynomials, and three more factors evaluate
 * them at the points, one axis after another. That is sum factorisation. Nothing is collective. */
#ifndef DC_ELEMENT_FACTORS_H
#define DC_ELEMENT_FACTORS_H

#include "element/table.h"

#include <divcurl/vector.h>

/* Each number of a batch is so many lanes side by side, which fill a line of the cache in single
 * precision. */
enum { DC_BATCH = 16, DC_MOST_FACTORS = 4 };

/* A sparse matrix by rows. */
typedef struct {
    int rows, *starts, *columns;
    double *values;
    float *singles;
} dc_factor;

typedef struct {
    int count, *functions; /* those that are not zero; only they have coefficients here */
    int places;            /* points or polynomials, with a sample of each component at each */
    int widest;            /* no vector on the way has more numbers */

    int stages;
    dc_factor forward[DC_MOST_FACTORS];  /* from the coefficients to the samples */
    dc_factor backward[DC_MOST_FACTORS]; /* their transposes, in the order of use */
} dc_factors;

/* The table must be of a Gauss rule with more points along an axis than `degree`. Polynomials
 * beyond that degree are left out: in all on a simplex, and along an axis on a cube. */
dc_status dc_factors_in(dc_pool *pool, dc_table *table, int turn, int degree, dc_factors *factors);

/* Two arrays of `widest` numbers. The first holds the argument, and afterwards the result. */
typedef struct {
    void *numbers, *spare;
    const dc_vector *precision; /* they have that of this vector */
} dc_batch;

dc_batch dc_batch_in(dc_pool *pool, int widest, const dc_vector *precision);

/* From coefficients to samples, and the transpose of that. */
void dc_factors_sum(const dc_factors *factors, dc_batch *batch);
void dc_factors_test(const dc_factors *factors, dc_batch *batch);

#endif
