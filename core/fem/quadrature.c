#include "fem/quadrature.h"

#include "linalg/lapack.h"

#include <math.h>

/* The Gauss rule for the weight (1 - x)^alpha on [0, 1]: its points are the eigenvalues of the
 * Jacobi polynomials' recurrence matrix (Golub and Welsch, 1969). */
static void gauss_jacobi(int n, int alpha, double points[], double weights[]) {
    double off[DC_MAX_QUADRATURE], vectors[DC_MAX_QUADRATURE * DC_MAX_QUADRATURE];
    double work[2 * DC_MAX_QUADRATURE];
    for (int i = 0; i < n; i++) {
        const double s = 2 * i + alpha, t = s + 2;
        points[i] = alpha == 0 ? 0 : -alpha * alpha / (s * t);
        off[i] = 2 * (i + 1) * (i + 1 + alpha) / (t * sqrt(t * t - 1));
    }
    int info = 0;
    dstev_("V", &n, points, off, vectors, &n, work, &info, 1);
    for (int i = 0; i < n; i++) {
        const double first = vectors[(ptrdiff_t)i * n];
        points[i] = (points[i] + 1) / 2;
        weights[i] = first * first / (alpha + 1);
    }
}

dc_status dc_rule_of(const dc_cell_type *cell, int points, dc_rule *rule) {
    if (points < 1 || points > DC_MAX_QUADRATURE)
        return dc_fail(DC_ERROR_INPUT, "quadrature takes 1 to %d points along an axis, not %d",
                       DC_MAX_QUADRATURE, points);
    double x[3][DC_MAX_QUADRATURE], w[3][DC_MAX_QUADRATURE];
    rule->count = 1;
    for (int a = 0; a < cell->dimension; a++) {
        gauss_jacobi(points, cell->simplex ? cell->dimension - 1 - a : 0, x[a], w[a]);
        rule->count *= points;
    }
    for (int q = 0; q < rule->count; q++) {
        double left = 1; /* of the simplex, along the next axis */
        rule->weights[q] = 1;
        rule->xi[q][0] = rule->xi[q][1] = rule->xi[q][2] = 0;
        for (int a = 0, digits = q; a < cell->dimension; a++, digits /= points) {
            rule->xi[q][a] = left * x[a][digits % points];
            rule->weights[q] *= w[a][digits % points];
            if (cell->simplex) left -= rule->xi[q][a];
        }
    }
    return DC_OK;
}
