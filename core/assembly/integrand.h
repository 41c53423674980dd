/* Mass matrices that have not been integrated yet. Each is Σ φ_i · G φ_j over the Gauss points, and
 * its metrics G take far less memory than it does. Nothing here is collective. */
#ifndef DC_ASSEMBLY_INTEGRAND_H
#define DC_ASSEMBLY_INTEGRAND_H

#include "element/table.h"

/* The entries of a symmetric metric: xx, yy, zz, xy, xz and yz. That of scalars has only one. */
enum { DC_METRIC_TERMS = 6 };

typedef struct {
    dc_rule rule;
    dc_table table;
    int terms;

    /* The caller's. */
    double *metrics; /* [matrix][point][term], with the points' weights */
    uint8_t *turns;  /* [matrix] */

    /* Private. */
    double *weighted; /* [function][sample]: the table, times the metrics */
    double *roots;    /* [function]: of the diagonal */
    int *order;       /* the chosen functions, and then the others */
    int chosen, columns;
    double *squares; /* [turn][function][point][term]: what a metric gives a diagonal entry */
    bool has_squares[DC_TURNS];
} dc_integrand;

/* An integrand in the pool, with no matrices yet. The basis must outlive it. */
dc_status dc_integrand_in(dc_pool *pool, const dc_basis *basis, bool of_derivatives, int points,
                          dc_integrand **integrand);

/* Chooses the entries that dc_integrate writes: those in the rows and columns of the chosen
 * functions, or only those in both. NULL chooses all functions, as they are at first. */
void dc_integrand_choose(dc_integrand *integrand, const bool *chosen, bool only_in_both);

/* Writes those entries of a matrix, which is stored by rows. */
void dc_integrate(dc_integrand *integrand, dc_index matrix, double *entries);

/* The same, but an entry that is only rounding error, as between the directions of an orthogonal
 * cell, becomes an exact zero. */
void dc_integrate_cleanly(dc_integrand *integrand, dc_index matrix, double *entries);

void dc_integrate_diagonal(dc_integrand *integrand, dc_index matrix, double *diagonal);

#endif
