/* The robust solver. With z = L⁻¹ Gᵀ x, the system A x = r is K x + G z = r and Gᵀ x = L z, and
 * since Dᵀ K = 0 for D = D_{k-1}, it falls apart into systems with one coefficient each:
 *
 *     1.  T z = Dᵀ r,  with z orthogonal in L to T's kernel,
 *     2.  K w = r - G z,
 *     3.  T a = L z - Gᵀ w,  and then  x = w + D a.
 *
 * A contrast between the coefficients, which no point smoother for A survives, is not seen at all,
 * and multigrid copes with jumps within each one. */
#ifndef DC_ROBUST_ROBUST_H
#define DC_ROBUST_ROBUST_H

#include "solver/robust/hodge.h"

/* Collective. Aims at ‖r - A x‖₂ ≤ iteration->target; max_iterations limits each inner solve. The
 * residual is not found, so the outcome is DC_CONVERGED unless an inner solve met its limit.
 * `potential` may be NULL, or a z that solves step 1 but for the orthogonality. */
dc_status dc_robust_solve(dc_hodge *h, const dc_vector *r, const dc_vector *potential, dc_vector *x,
                          dc_iteration *iteration);

#endif
