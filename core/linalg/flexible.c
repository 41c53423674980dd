/* Krylov methods for preconditioners that vary or are not symmetric. */
#include "linalg/krylov.h"

#include <math.h>

dc_status dc_flexible_cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                         dc_iteration *iteration) {
    DC_SCOPE(scratch);
    dc_cg_state state = dc_cg_state_in(&scratch, x->layout);
    state.product = dc_vector_in(&scratch, x->layout);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    DC_TRY(dc_cg_in(&state, a, preconditioner, b, x, iteration));
    iteration->condition = NAN; /* these coefficients are no Lanczos matrix */
    return DC_OK;
}

/* Saad's flexible GMRES: A Z = V H for an orthonormal V, and rotations keep H triangular. */
typedef struct {
    dc_map a, preconditioner;
    int restart;
    dc_vector **v, **z; /* each is made when first needed */
    double *h;          /* [step][restart + 1]: the columns of H */
    double *cosines, *sines, *rhs;
    dc_pool *pool;
} gmres;

static double *column(const gmres *g, int step) {
    return g->h + (ptrdiff_t)step * (g->restart + 1);
}

/* Adds z[j], v[j + 1] and column j. */
static dc_status extend(const gmres *g, int j) {
    const dc_layout *layout = g->v[0]->layout;
    if (!g->z[j]) {
        DC_TRY(dc_new_vector(g->pool, layout, &g->z[j]));
        DC_TRY(dc_new_vector(g->pool, layout, &g->v[j + 1]));
    }
    dc_vector *next = g->v[j + 1];
    double *h = column(g, j);
    DC_TRY(g->preconditioner.apply(g->preconditioner.context, g->v[j], g->z[j]));
    DC_TRY(g->a.apply(g->a.context, g->z[j], next));
    for (int i = 0; i <= j; i++) {
        h[i] = dc_vector_dot(g->v[i], next);
        dc_vector_axpby(next, -h[i], g->v[i], 1);
    }
    h[j + 1] = dc_vector_norm(next);
    if (h[j + 1] > 0) dc_vector_axpby(next, 1 / h[j + 1], next, 0);
    return DC_OK;
}

/* Returns false if the new direction adds nothing. */
static bool rotate(const gmres *g, int j) {
    double *h = column(g, j);
    for (int i = 0; i < j; i++) {
        const double upper = g->cosines[i] * h[i] + g->sines[i] * h[i + 1];
        h[i + 1] = g->cosines[i] * h[i + 1] - g->sines[i] * h[i];
        h[i] = upper;
    }
    const double length = hypot(h[j], h[j + 1]);
    if (!(length > 0 && isfinite(length))) return false;
    g->cosines[j] = h[j] / length;
    g->sines[j] = h[j + 1] / length;
    h[j] = length;
    g->rhs[j + 1] = -g->sines[j] * g->rhs[j];
    g->rhs[j] *= g->cosines[j];
    return true;
}

/* x += Z H⁻¹ rhs. */
static void add_correction(const gmres *g, int steps, dc_vector *x) {
    for (int j = steps - 1; j >= 0; j--) {
        const double y = g->rhs[j] / column(g, j)[j];
        for (int i = 0; i < j; i++) g->rhs[i] -= y * column(g, j)[i];
        dc_vector_axpby(x, y, g->z[j], 1);
    }
}

/* From the residual in v[0] until the iteration ends, which it tells, or must restart. */
static dc_status run_cycle(const gmres *g, dc_vector *x, dc_iteration *it, bool *ended) {
    g->rhs[0] = dc_vector_norm(g->v[0]);
    *ended = dc_iteration_ends(it, g->rhs[0]);
    if (!*ended) dc_vector_axpby(g->v[0], 1 / g->rhs[0], g->v[0], 0);
    int steps = 0;
    while (steps < g->restart && !*ended) {
        DC_TRY(extend(g, steps));
        if (rotate(g, steps)) {
            it->iterations++;
            *ended = dc_iteration_ends(it, fabs(g->rhs[++steps]));
        } else {
            it->outcome = DC_BREAKDOWN;
            *ended = true;
        }
    }
    add_correction(g, steps, x);
    return DC_OK;
}

dc_status dc_gmres(dc_map a, dc_map preconditioner, int restart, const dc_vector *b, dc_vector *x,
                   dc_iteration *iteration) {
    if (restart < 1 || !preconditioner.apply)
        return dc_fail(DC_ERROR_INPUT, "GMRES needs a preconditioner, and a restart from 1 up");
    DC_SCOPE(scratch);
    const size_t most = (size_t)restart + 1;
    const gmres g = {a,
                     preconditioner,
                     restart,
                     DC_NEW(&scratch, dc_vector *, most),
                     DC_NEW(&scratch, dc_vector *, most),
                     DC_NEW(&scratch, double, most *most),
                     DC_NEW(&scratch, double, most),
                     DC_NEW(&scratch, double, most),
                     DC_NEW(&scratch, double, most),
                     &scratch};
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    DC_TRY(dc_new_vector(&scratch, x->layout, &g.v[0]));
    dc_vector_fill(x, 0);
    iteration->iterations = 0;
    iteration->condition = NAN;
    for (bool ended = false; !ended;) {
        if (iteration->iterations > 0) DC_TRY(a.apply(a.context, x, g.v[0]));
        dc_vector_axpby(g.v[0], 1, b, -1);
        DC_TRY(run_cycle(&g, x, iteration, &ended));
    }
    return DC_OK;
}
