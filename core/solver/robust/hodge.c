#include "solver/robust/hodge.h"

#include "base/comm.h"

#include <math.h>

static dc_status iterate(dc_hodge *h, dc_system system, const dc_vector *b, const dc_vector *scales,
                         double target, dc_vector *x) {
    DC_TRY(dc_hodge_prepare(h, system));
    dc_hodge_system *s = &h->systems[system];
    dc_iteration iteration = {.target = target, .max_iterations = h->max_iterations};
    s->cg.scales = scales;
    s->preconditioner->norm = dc_vector_norm(b);
    DC_TRY(dc_cg_in(&s->cg, dc_map_of_matrix(s->matrix), dc_converted_map(s->preconditioner), b, x,
                    &iteration));
    h->iterations += iteration.iterations;
    h->exhausted |= iteration.outcome == DC_MAX_ITERATIONS;
    return DC_OK;
}

static double total(const dc_vector *x) {
    double sum = 0;
    for (dc_index i = 0; i < x->layout->owned; i++) sum += x->values[i];
    return dc_sum(x->layout->comm, sum);
}

/* Solves K w = b for faces. K = Dᵀ M₃ D with M₃ diagonal, so that is Dᵀ s = b and then D w = M₃⁻¹
 * s, and both are problems of topology, on the graph of cells. In a `closed` domain, s has a free
 * constant, which must make the net flux zero. */
static dc_status solve_by_cells(dc_hodge *h, bool closed, const dc_vector *b, double target,
                                dc_vector *w) {
    DC_SCOPE(scratch);
    const dc_operator *op = h->op;
    const dc_layout *cells = dc_operator_layout(op, 3);
    dc_vector *s = dc_vector_in(&scratch, cells), *source = dc_vector_in(&scratch, cells);
    dc_vector *mass = dc_vector_in(&scratch, cells);
    DC_TRY(dc_pool_agree(&scratch, cells->comm));
    dc_local local;
    DC_TRY(dc_operator_local_mass(op, &scratch, 3, &local));
    for (dc_index cell = 0; cell < cells->owned; cell++)
        mass->values[cell] = local.values[local.kind[cell]];

    dc_form_derivative(op->mesh, 2, b, source);
    DC_TRY(iterate(h, DC_CELLS, source, NULL, target / 4, s));
    dc_vector_fill(source, 1);
    dc_vector_divide(source, source, mass); /* the volumes, over Θ₃ */
    for (int round = 0; closed && round < 2;
         round++) { /* the second removes the first's rounding */
        const double mean = dc_vector_dot(source, s) / total(source);
        for (dc_index cell = 0; cell < cells->owned; cell++) s->values[cell] -= mean;
    }
    dc_vector_multiply(source, source, s);
    /* A residual ρ here leaves Dᵀ M₃ ρ, in which each entry appears at up to six faces. */
    DC_TRY(iterate(h, DC_CELLS, source, mass, target / 4, s));
    dc_form_derivative_transpose(op->mesh, 2, s, w);
    dc_operator_restrict(op, 2, w);
    return DC_OK;
}

dc_status dc_hodge_solve(dc_hodge *h, dc_system system, const dc_vector *b, const dc_vector *scales,
                         double target, dc_vector *x) {
    const dc_operator *op = h->op;
    if (system == DC_STIFFNESS && op->degree == 2) {
        /* With several bodies, of which some are closed, one constant would not do. */
        const bool all_essential = op->essential.complement && op->essential.count == 0;
        const int closed = op->harmonic_counts[3];
        if (closed == 0 || (closed == 1 && all_essential))
            return solve_by_cells(h, closed, b, target, x);
    }
    return iterate(h, system, b, scales, target, x);
}

void dc_hodge_weigh(const dc_hodge *h, const dc_vector *z, dc_vector *y) {
    const double *inverse = h->op->lumped_inverse->values;
    if (h->op->consistent)
        dc_matrix_apply(h->op->consistent, z, y);
    else
        for (dc_index i = 0; i < z->layout->owned; i++)
            y->values[i] = inverse[i] > 0 ? z->values[i] / inverse[i] : 0;
}

dc_status dc_hodge_remove_exact(dc_hodge *h, dc_system system, double target, double reduction,
                                dc_vector *form) {
    const dc_operator *op = h->op;
    const int degree = op->degree - (int)system;
    if (degree < 0) return DC_OK;
    DC_SCOPE(scratch);
    dc_vector *b = dc_vector_in(&scratch, dc_operator_layout(op, degree));
    dc_vector *x = dc_vector_in(&scratch, dc_operator_layout(op, degree));
    dc_vector *work = dc_vector_in(&scratch, form->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    if (system == DC_POTENTIAL) {
        dc_matrix_apply(op->coupling_t, form, b);
    } else {
        dc_hodge_weigh(h, form, work);
        dc_form_derivative_transpose(op->mesh, degree, work, b);
        dc_operator_restrict(op, degree, b);
    }
    const double norm = dc_vector_norm(b);
    if (norm <= target) return DC_OK;
    DC_TRY(dc_hodge_solve(h, system, b, NULL, fmax(target, reduction * norm), x));
    dc_form_derivative(op->mesh, degree, x, work);
    dc_vector_axpby(form, -1, work, 1);
    return DC_OK;
}
