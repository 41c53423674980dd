/* CG for callers that solve many times, or need more of it than dc_cg gives. */
#ifndef DC_LINALG_KRYLOV_H
#define DC_LINALG_KRYLOV_H

#include "linalg/layout.h"

#include <divcurl/krylov.h>

typedef struct {
    dc_vector *r, *p, *z;
    /* If not NULL, the residual is measured as ‖scales ∘ r‖₂. */
    const dc_vector *scales;
    /* If not NULL, it keeps A p, and CG is flexible: it makes each direction conjugate to the last
     * one explicitly, so the preconditioner may vary, and need not be symmetric. */
    dc_vector *product;

    /* Of the latest step, which was p = z + beta p and x += alpha p. */
    double curvature;        /* p·A p */
    double rho, alpha, beta; /* rho is r·z, and zero before the first step */
    double residual;         /* by the recurrence */
    bool broke_down;         /* p had no positive curvature, and x stayed as it was */

    double smallest, largest; /* estimates of the preconditioned operator's extreme eigenvalues */
} dc_cg_state;

dc_cg_state dc_cg_state_in(dc_pool *pool, const dc_layout *layout);

/* Collective. CG one step at a time, for a caller with its own rules for stopping. The start sets x
 * to zero. To restart from the x reached, put its residual in `r` and set `rho` to zero. */
void dc_cg_start(dc_cg_state *state, const dc_vector *b, dc_vector *x);
dc_status dc_cg_step(dc_cg_state *state, dc_map a, dc_map preconditioner, dc_vector *x);

/* As dc_cg. */
dc_status dc_cg_in(dc_cg_state *state, dc_map a, dc_map preconditioner, const dc_vector *b,
                   dc_vector *x, dc_iteration *iteration);

#endif
