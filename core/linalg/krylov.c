#include <divcurl/krylov.h>

#include "base/comm.h"
#include "linalg/layout.h"
#include "linalg/tridiagonal.h"

#include <math.h>

static dc_status apply_matrix(void *context, const dc_vector *x, dc_vector *y) {
    dc_matrix_apply(context, x, y);
    return DC_OK;
}

static dc_status apply_weights(void *context, const dc_vector *x, dc_vector *y) {
    dc_vector_multiply(y, context, x);
    return DC_OK;
}

dc_map dc_map_of_matrix(const dc_matrix *a) {
    return (dc_map){apply_matrix, (void *)a};
}

dc_map dc_map_of_weights(const dc_vector *weights) {
    return (dc_map){apply_weights, (void *)weights};
}

const char *dc_outcome_name(dc_outcome outcome) {
    static const char *const names[] = {"converged", "max-iterations", "breakdown", "stagnated"};
    return names[outcome];
}

bool dc_iteration_ends(dc_iteration *it, double residual) {
    it->residual = residual;
    if (it->history) it->history[it->iterations] = residual;
    it->outcome = residual <= it->target ? DC_CONVERGED
                  : isfinite(residual)   ? DC_MAX_ITERATIONS
                                         : DC_BREAKDOWN;
    return it->outcome != DC_MAX_ITERATIONS || it->iterations >= it->max_iterations;
}

/* CG, which also gives the Lanczos matrix of the preconditioned operator. */
static dc_status iterate(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                         dc_iteration *it, double extremes[2]) {
    DC_SCOPE(scratch);
    dc_vector *r = dc_vector_in(&scratch, x->layout), *p = dc_vector_in(&scratch, x->layout);
    dc_vector *z = dc_vector_in(&scratch, x->layout); /* also holds A p */
    dc_tridiagonal lanczos = dc_tridiagonal_in(&scratch, it->max_iterations);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    dc_vector_copy(r, b);
    dc_vector_fill(x, 0);

    double rho = 0;
    for (it->iterations = 0; !dc_iteration_ends(it, dc_vector_norm(r)); it->iterations++) {
        if (preconditioner.apply)
            DC_TRY(preconditioner.apply(preconditioner.context, r, z));
        else
            dc_vector_copy(z, r);
        const double previous = rho;
        rho = dc_vector_dot(r, z);
        const double beta = it->iterations > 0 ? rho / previous : 0;
        dc_vector_axpby(p, 1, z, beta);
        DC_TRY(a.apply(a.context, p, z));
        const double curvature = dc_vector_dot(p, z), alpha = rho / curvature;
        if (!(curvature > 0) || alpha == 0 || !isfinite(alpha)) {
            it->outcome = DC_BREAKDOWN;
            break;
        }
        for (dc_index i = 0; i < x->layout->owned; i++) {
            x->values[i] += alpha * p->values[i];
            r->values[i] -= alpha * z->values[i];
        }
        dc_tridiagonal_add_step(&lanczos, alpha, beta);
    }
    dc_tridiagonal_extremes(&lanczos, &extremes[0], &extremes[1]);
    it->condition = extremes[1] / extremes[0];
    return DC_OK;
}

dc_status dc_cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                dc_iteration *iteration) {
    double extremes[2];
    return iterate(a, preconditioner, b, x, iteration, extremes);
}

dc_status dc_lanczos(dc_map a, const dc_vector *weights, const dc_vector *start, int steps,
                     double *smallest, double *largest) {
    DC_SCOPE(scratch);
    dc_vector *x = dc_vector_in(&scratch, start->layout);
    DC_TRY(dc_pool_agree(&scratch, start->layout->comm));
    /* Past this residual the Krylov space is invariant, and further steps would be noise. */
    dc_iteration iteration = {.target = 1e-12 * dc_vector_norm(start), .max_iterations = steps};
    double extremes[2];
    DC_TRY(iterate(a, dc_map_of_weights(weights), start, x, &iteration, extremes));
    *smallest = extremes[0];
    *largest = extremes[1];
    return DC_OK;
}

dc_status dc_power_method(dc_map a, const dc_vector *weights, const dc_vector *start, int steps,
                          double *largest) {
    DC_SCOPE(scratch);
    dc_vector *x = dc_vector_in(&scratch, start->layout),
              *y = dc_vector_in(&scratch, start->layout);
    DC_TRY(dc_pool_agree(&scratch, start->layout->comm));
    dc_vector_copy(y, start);
    *largest = dc_vector_norm(y);
    for (int step = 0; step<steps && * largest> 0; step++) {
        dc_vector_axpby(x, 1 / *largest, y, 0);
        DC_TRY(a.apply(a.context, x, y));
        dc_vector_multiply(y, weights, y);
        *largest = dc_vector_norm(y);
    }
    return DC_OK;
}
