/* CG for callers that solve many times, or need more of it than dc_cg gives. */
#ifndef DC_LINALG_KRYLOV_H
#define DC_LINALG_KRYLOV_H

#include "linalg/layout.h"

#include <divcurl/krylov.h>

typedef struct {
    dc_vector *r, *p, *z;
    /* If not NULL, the residual is measured as ‖scales ∘ r‖₂. */
    const dc_vector *scales;
    /* If positive, CG stops as stagnated once r·z is this many times its least value. On a singular
     * system it diverges from where only the part of b outside the range is left. */
    double growth;
    double smallest, largest; /* estimates of the preconditioned operator's extreme eigenvalues */
} dc_cg_state;

dc_cg_state dc_cg_state_in(dc_pool *pool, const dc_layout *layout);

/* As dc_cg. */
dc_status dc_cg_in(dc_cg_state *state, dc_map a, dc_map preconditioner, const dc_vector *b,
                   dc_vector *x, dc_iteration *iteration);

#endif
