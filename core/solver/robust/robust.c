#include "solver/robust/robust.h"

#include "base/comm.h"

#include <math.h>

/* Steps 2 and 3 each get this share of the target. The solves before them get less, since what they
 * leave is outside those steps' ranges. */
static const double SHARE = 0.5, EARLY_SHARE = 0.02;

/* A residual ρ of step 3 leaves G L⁻¹ ρ in A's, so entry j counts as the norm of column j of G L⁻¹.
 * Returns the largest of these. */
static double measure_columns(const dc_operator *op, dc_vector *scales) {
    double largest = 0;
    for (dc_index j = 0; j < scales->layout->owned; j++) {
        const dc_row row = dc_row_of(op->coupling_t, j);
        double square = 0;
        for (dc_index e = 0; e < row.length; e++)
            square += dc_row_value(&row, e) * dc_row_value(&row, e);
        scales->values[j] = sqrt(square) * op->lumped_inverse->values[j];
        if (scales->values[j] > largest) largest = scales->values[j];
    }
    return dc_max(op->mesh->comm, largest);
}

dc_status dc_robust_solve(dc_hodge *h, const dc_vector *r, const dc_vector *potential, dc_vector *x,
                          dc_iteration *iteration) {
    DC_SCOPE(scratch);
    const dc_operator *op = h->op;
    const int degree = op->degree - 1;
    const dc_layout *lower = dc_operator_layout(op, degree);
    dc_vector *z = dc_vector_in(&scratch, lower), *t = dc_vector_in(&scratch, lower);
    dc_vector *scales = dc_vector_in(&scratch, lower), *work = dc_vector_in(&scratch, r->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const dc_harmonics *harmonics = NULL;
    DC_TRY(dc_hodge_harmonics(h, DC_POTENTIAL, &harmonics));
    const double target = iteration->target, largest = measure_columns(op, scales);
    h->max_iterations = iteration->max_iterations;
    h->iterations = 0;
    h->exhausted = false;

    if (potential) {
        dc_vector_copy(z, potential);
    } else {
        dc_form_derivative_transpose(op->mesh, degree, r, t);
        dc_operator_restrict(op, degree, t);
        DC_TRY(dc_hodge_solve(h, DC_POTENTIAL, t, NULL, EARLY_SHARE * target, z));
    }
    dc_sweep(1, &(dc_term){op->coupling, z}, dc_store_residual, &(dc_residual){r, work});
    DC_TRY(dc_hodge_solve(h, DC_STIFFNESS, work, NULL, SHARE * target, x));

    DC_TRY(dc_hodge_remove_exact(h, DC_GAUGE, EARLY_SHARE * target / largest, 0, z));
    dc_remove_harmonics(harmonics, false, z);
    dc_hodge_weigh(h, z, t);
    dc_sweep(1, &(dc_term){op->coupling_t, x}, dc_store_residual, &(dc_residual){t, t});
    DC_TRY(dc_hodge_solve(h, DC_POTENTIAL, t, scales, SHARE * target, z));
    dc_form_derivative(op->mesh, degree, z, work);
    dc_vector_axpby(x, 1, work, 1);

    iteration->iterations = h->iterations;
    iteration->outcome = h->exhausted ? DC_MAX_ITERATIONS : DC_CONVERGED;
    iteration->condition = NAN;
    return DC_OK;
}
