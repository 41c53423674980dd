/* FOSLL* (Cai, Manteuffel, McCormick and Ruge, 2001) for
 *
 *     -∇·A∇p + b·∇p + c p = f,     p = 0 on Dirichlet sides,     n·A∇p = 0 on Neumann sides.
 *
 * With this written as a first-order system L u = f, it solves (L* x, L* v) = (f, v) for dual
 * unknowns x. Then L* x is the best approximation of u in L2. */
#ifndef DC_METHODS_FOSLL_H
#define DC_METHODS_FOSLL_H

#include "fem/systems/system.h"

typedef struct {
    bool two_stage; /* else the extended method */
    dc_family element;
    dc_tags neumann;
    bool measure_factor;

    int sweeps;    /* through both stages; more than one if c ≠ 0 */
    double factor; /* of a multigrid cycle on the dual system, if it was measured */
} dc_fosll;

/* Reads A, b, c and f from the model, where it has them, and gives it p, u = √A ∇p, and
 * `slack`, a row of L* x that is zero for the exact solution. */
dc_status dc_fosll_solve(dc_model *model, const dc_controls *controls, dc_fosll *fosll,
                         dc_progress *progress);

#endif
