/* Gauss rules on the reference cells. */
#ifndef DC_FEM_QUADRATURE_H
#define DC_FEM_QUADRATURE_H

#include <divcurl/forms.h>

enum { DC_MAX_POINTS = DC_MAX_QUADRATURE * DC_MAX_QUADRATURE * DC_MAX_QUADRATURE };

typedef struct {
    int count;
    double xi[DC_MAX_POINTS][3];
    double weights[DC_MAX_POINTS]; /* they sum to the reference cell's measure */
} dc_rule;

/* The product rule with `points` along each axis, exact to degree 2 points - 1. A simplex is a
 * collapsed cube, with Gauss–Jacobi points that absorb the collapse. */
dc_status dc_rule_of(const dc_cell_type *cell, int points, dc_rule *rule);

#endif
