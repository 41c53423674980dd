#include "linalg/krylov.h"

#include "base/comm.h"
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

/* Takes a step, and returns this rank's part of the new residual's squared norm. */
static double advance(double alpha, const dc_vector *p, const dc_vector *product,
                      const dc_vector *scales, dc_vector *x, dc_vector *r) {
    double square = 0;
    const double *scale = scales ? scales->values : NULL;
#pragma omp simd reduction(+ : square)
    for (dc_index i = 0; i < x->layout->owned; i++) {
        x->values[i] += alpha * p->values[i];
        r->values[i] -= alpha * product->values[i];
        const double scaled = scale ? scale[i] * r->values[i] : r->values[i];
        square += scaled * scaled;
    }
    return square;
}

void dc_cg_start(dc_cg_state *s, const dc_vector *b, dc_vector *x) {
    dc_vector_copy(s->r, b);
    dc_vector_fill(x, 0);
    s->residual = sqrt(dc_sum(x->layout->comm, advance(0, b, b, s->scales, x, s->r)));
    s->rho = 0;
    s->broke_down = false;
}

dc_status dc_cg_step(dc_cg_state *s, dc_map a, dc_map preconditioner, dc_vector *x) {
    if (preconditioner.apply)
        DC_TRY(preconditioner.apply(preconditioner.context, s->r, s->z));
    else
        dc_vector_copy(s->z, s->r);
    const double previous = s->rho;
    s->rho = dc_vector_dot(s->r, s->z);
    if (previous == 0)
        s->beta = 0;
    else
        s->beta = s->product ? -dc_vector_dot(s->z, s->product) / s->curvature : s->rho / previous;
    dc_vector_axpby(s->p, 1, s->z, s->beta);

    dc_vector *product = s->product ? s->product : s->z; /* z has served */
    DC_TRY(a.apply(a.context, s->p, product));
    s->curvature = dc_vector_dot(s->p, product);
    s->alpha = s->rho / s->curvature;
    s->broke_down = !(s->curvature > 0) || s->alpha == 0 || !isfinite(s->alpha);
    if (!s->broke_down)
        s->residual =
            sqrt(dc_sum(x->layout->comm, advance(s->alpha, s->p, product, s->scales, x, s->r)));
    return DC_OK;
}

dc_status dc_cg_in(dc_cg_state *s, dc_map a, dc_map preconditioner, const dc_vector *b,
                   dc_vector *x, dc_iteration *it) {
    DC_SCOPE(scratch);
    dc_tridiagonal lanczos = dc_tridiagonal_in(&scratch, it->max_iterations);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    dc_cg_start(s, b, x);
    for (it->iterations = 0; !dc_iteration_ends(it, s->residual); it->iterations++) {
        DC_TRY(dc_cg_step(s, a, preconditioner, x));
        if (s->broke_down) {
            it->outcome = DC_BREAKDOWN;
            break;
        }
        dc_tridiagonal_add_step(&lanczos, s->alpha, s->beta);
    }
    dc_tridiagonal_extremes(&lanczos, &s->smallest, &s->largest);
    it->condition = s->largest / s->smallest;
    return DC_OK;
}

dc_cg_state dc_cg_state_in(dc_pool *pool, const dc_layout *layout) {
    return (dc_cg_state){.r = dc_vector_in(pool, layout),
                         .p = dc_vector_in(pool, layout),
                         .z = dc_vector_in(pool, layout)};
}

dc_status dc_cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                dc_iteration *iteration) {
    DC_SCOPE(scratch);
    dc_cg_state state = dc_cg_state_in(&scratch, x->layout);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    return dc_cg_in(&state, a, preconditioner, b, x, iteration);
}

dc_status dc_lanczos(dc_map a, const dc_vector *weights, const dc_vector *start, int steps,
                     double *smallest, double *largest) {
    return dc_preconditioned_lanczos(a, dc_map_of_weights(weights), start, steps, smallest,
                                     largest);
}

dc_status dc_preconditioned_lanczos(dc_map a, dc_map b, const dc_vector *start, int steps,
                                    double *smallest, double *largest) {
    DC_SCOPE(scratch);
    dc_cg_state state = dc_cg_state_in(&scratch, start->layout);
    dc_vector *x = dc_vector_in(&scratch, start->layout);
    DC_TRY(dc_pool_agree(&scratch, start->layout->comm));
    /* Past this residual the Krylov space is invariant, and further steps would be noise. */
    dc_iteration iteration = {.target = 1e-12 * dc_vector_norm(start), .max_iterations = steps};
    DC_TRY(dc_cg_in(&state, a, b, start, x, &iteration));
    *smallest = state.smallest;
    *largest = state.largest;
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
    for (int step = 0; (step < steps) && *largest > 0; step++) {
        dc_vector_axpby(x, 1 / *largest, y, 0);
        DC_TRY(a.apply(a.context, x, y));
        dc_vector_multiply(y, weights, y);
        *largest = dc_vector_norm(y);
    }
    return DC_OK;
}
