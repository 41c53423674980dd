/* The steps of the robust solver, and how far each must go. */
#include "solver/robust/robust.h"

#include "space/complex.h"

#include <math.h>

/* Each equation may use this share of an aim, so that both together meet it. Of the aim for the
 * error it gets less, which leaves room for the effect of rounding. */
static const double SHARE = 0.4, ERROR_SHARE = 0.1;

/* A solve that prepares the data of another goes this much further, since what it leaves is outside
 * the other's range. An exact solve magnifies that part, and so needs it to be this small a share
 * of its right-hand side. */
static const double PREPARING = 0.02, BEFORE_AN_EXACT_SOLVE = 1e-10;

/* With unbalanced terms, an aim on b - A u can lie below the rounding, where CG's count is a matter
 * of chance. So it asks no row for less than ROUNDING of its terms, and no solve to reduce its
 * residual further than DEEPEST, which is well beyond the default tolerance. */
static const double ROUNDING = 1e-15, DEEPEST = 5e-12;

/* One step of a pass. */
typedef struct {
    dc_hodge *h;
    dc_equations *e;
    const dc_operator *op;
    dc_vector *r;      /* the residual of its equation */
    dc_vector *scales; /* the aims are met if ‖scales ∘ r‖₂ ≤ 1 */
} step;

/* Sets the scales that hold the equation's part of b - A u to its aim. */
static void aim_at_the_sum(const step *s, dc_equation_kind which, double aim, double field_size) {
    const dc_vector *own = s->e->scales[which].own;
    /* A residual of Gᵀ u = t leaves G L⁻¹ times itself there, so it counts as that matrix's column.
     */
    if (which == DC_CODERIVATIVE) dc_matrix_row_squares(s->op->coupling_t, s->scales);
    for (dc_index i = 0; i < own->layout->owned; i++) {
        const double column = which == DC_CODERIVATIVE
                                  ? sqrt(s->scales->values[i]) * s->op->lumped_inverse->values[i]
                                  : 1;
        const double wanted = column / (SHARE * aim),
                     most = own->values[i] / (ROUNDING * field_size);
        s->scales->values[i] = wanted < most ? wanted : most;
    }
    /* For k = 2, step 2 leaves fluxes along trees, whose curl exceeds a smooth field's by about the
     * number of cells across the mesh. Step 4 starts from that, and so may go as much deeper. */
    const double cells = (double)s->op->mesh->entities[3].layout->global;
    const double roughness = which == DC_CODERIVATIVE && s->op->degree == 2 ? cbrt(cells) : 1;
    const double depth = DEEPEST / roughness * dc_vector_scaled_norm(s->scales, s->r);
    if (depth > 1) dc_vector_axpby(s->scales, 1 / depth, s->scales, 0);
}

/* Raises each scale to at least `factor` times the given one. */
static void raise_scales(const step *s, double factor, const dc_vector *given) {
    for (dc_index i = 0; i < given->layout->owned; i++)
        if (factor * given->values[i] > s->scales->values[i])
            s->scales->values[i] = factor * given->values[i];
}

static dc_status begin_step(dc_pool *pool, dc_hodge *h, dc_equations *e, dc_equation_kind which,
                            const dc_aims *aims, const dc_vector *u, step *s) {
    const dc_equation_scales *of = &e->scales[which];
    const dc_layout *rows = of->own->layout;
    *s = (step){h, e, h->op, dc_vector_in(pool, rows), dc_vector_in(pool, rows)};
    DC_TRY(dc_pool_agree(pool, rows->comm));
    DC_TRY(dc_equations_residual(e, which, u, s->r));
    const double size = fmax(dc_equations_field_size(e, u), dc_vector_scaled_norm(of->own, s->r));
    if (size == 0) return DC_OK;

    if (isfinite(aims->shares[which])) aim_at_the_sum(s, which, aims->shares[which], size);
    raise_scales(s, 1 / (SHARE * aims->residual * size), of->own);
    raise_scales(s, of->worst_case / (ERROR_SHARE * aims->error * size), of->unit);
    dc_operator_restrict(s->op, which == DC_DERIVATIVE ? s->op->degree : s->op->degree - 1,
                         s->scales);
    return DC_OK;
}

/* Solves `system` for x, with Dᵀ of the step's residual as its load. The residual is of degree
 * `degree`, and its part that this finds is outside the range of the system `next`. */
static dc_status prepare_for(const step *s, dc_system next, int degree, dc_system system,
                             dc_vector *x) {
    DC_SCOPE(scratch);
    dc_vector *b = dc_vector_in(&scratch, x->layout), *scales = dc_vector_in(&scratch, x->layout);
    DC_TRY(dc_pool_agree(&scratch, s->op->mesh->comm));
    dc_complex_transpose(s->op->forms, degree - 1, s->r, b);
    dc_operator_restrict(s->op, degree - 1, b);
    double share = PREPARING;
    const double first = dc_vector_scaled_norm(s->scales, s->r);
    const bool is_solved = next == DC_POTENTIAL || s->op->degree == 1; /* else the trees are */
    if (is_solved && first > 1 && dc_hodge_expects_help(s->h)) DC_TRY(dc_hodge_prepare(s->h, next));
    if (s->h->systems[next].help != DC_NO_HELP && first > 1)
        share = fmin(share, BEFORE_AN_EXACT_SOLVE * first);
    dc_gather_sizes(s->op->forms, degree, s->scales, degree - 1, scales);
    dc_vector_axpby(scales, 1 / share, scales, 0);
    return dc_hodge_solve(s->h, system, b, scales, x);
}

/* Step 1. */
static dc_status move_parts_load(const step *s) {
    DC_SCOPE(scratch);
    dc_equations *e = s->e;
    const int k = s->op->degree;
    dc_vector *z = dc_vector_in(&scratch, e->t->layout), *lz = dc_vector_in(&scratch, e->t->layout);
    dc_vector *gz = dc_vector_in(&scratch, e->p->layout);
    DC_TRY(dc_pool_agree(&scratch, s->op->mesh->comm));
    DC_TRY(prepare_for(s, DC_STIFFNESS, k, DC_POTENTIAL, z));
    dc_hodge_weigh(s->h, z, lz);
    dc_vector_axpby(e->t, 1, lz, 1);

    dc_operator_couple(s->op, z, gz);
    dc_vector_axpby(e->p, -1, gz, 1);
    dc_vector_axpby(s->r, -1, gz, 1);
    dc_remove_harmonic_load(&s->h->harmonics[k], s->r, e->p); /* which no u could match */
    return DC_OK;
}

/* Sets the coefficients of the Whitney forms of a degree to 1, and the others to 0. Those are the
 * constant function's for degree 0, and its load for degree 3. */
static void fill_whitney(const dc_operator *op, int degree, dc_vector *form) {
    for (dc_index i = 0; i < form->layout->owned; i++)
        form->values[i] = i < dc_whitney_count(op->forms->spaces[degree]);
}

/* M₃⁻¹ s, for the load s on the cells for which Dᵀ s is the step's residual. */
static dc_status find_fluxes(const step *s, const dc_matrix *inverse, const dc_vector *u,
                             const dc_vector *scales, dc_vector *fluxes) {
    DC_SCOPE(scratch);
    const dc_equations *e = s->e;
    dc_vector *x = NULL;
    DC_TRY(dc_new_vector(&scratch, fluxes->layout, &x));
    if (e->p || e->passes > 0) {
        DC_TRY(e->p ? dc_hodge_load_on_cells(s->h, s->r, scales, x) : dc_equations_misfit(e, u, x));
        dc_matrix_apply(inverse, x, fluxes);
        return DC_OK;
    }
    /* The misfit is ℓ - M₃ D u, and in the first pass that needs no M₃. */
    dc_matrix_apply(inverse, e->problem->derivative_load, fluxes);
    dc_complex_derivative(s->op->forms, 2, u, x);
    dc_vector_axpby(fluxes, -1, x, e->factor);
    return DC_OK;
}

/* Step 2 for faces. K = Dᵀ M₃ D, so K w = Dᵀ s means D w = M₃⁻¹ s: a problem of topology, on the
 * graph of cells. In a piece that essential data enclose, s has a free constant, which must make
 * the net flux zero. */
static dc_status solve_by_cells(const step *s, const dc_vector *u, dc_vector *w) {
    DC_SCOPE(scratch);
    const dc_layout *cells = dc_operator_layout(s->op, DC_L2);
    dc_vector *flux = dc_vector_in(&scratch, cells), *scales = dc_vector_in(&scratch, cells);
    dc_vector *shares = dc_vector_in(&scratch, cells), *x = dc_vector_in(&scratch, cells);
    DC_TRY(dc_pool_agree(&scratch, cells->comm));
    const dc_matrix *inverse = NULL;
    const dc_trees *trees = NULL;
    DC_TRY(dc_hodge_cell_inverse(s->h, &inverse));
    DC_TRY(dc_hodge_trees(s->h, &trees));
    dc_gather_sizes(s->op->forms, 2, s->scales, 3, scales);

    DC_TRY(find_fluxes(s, inverse, u, scales, flux));
    fill_whitney(s->op, DC_L2, x);
    dc_matrix_apply(inverse, x, shares);
    dc_pieces_cancel(&trees->enclosed, shares, flux, NULL);
    dc_matrix_diagonal(inverse, x);
    dc_vector_divide(scales, scales, x);
    return dc_hodge_field_of_fluxes(s->h, flux, scales, w);
}

/* Steps 1 and 2. */
static dc_status solve_derivative(dc_hodge *h, dc_equations *e, const dc_aims *aims, dc_vector *u) {
    DC_SCOPE(scratch);
    dc_vector *w = dc_vector_in(&scratch, u->layout);
    step s;
    DC_TRY(begin_step(&scratch, h, e, DC_DERIVATIVE, aims, u, &s));
    if (e->p) DC_TRY(move_parts_load(&s));
    h->record.reached = dc_vector_scaled_norm(s.scales, s.r);
    if (h->record.reached <= 1) return DC_OK;
    DC_TRY(h->op->degree == 1 ? dc_hodge_solve(h, DC_STIFFNESS, s.r, s.scales, w)
                              : solve_by_cells(&s, u, w));
    dc_vector_axpby(u, 1, w, 1);
    return DC_OK;
}

/* Step 3. T's kernel is the constants on floating pieces for k = 1, and the gradients and harmonic
 * forms for k = 2. */
static dc_status project_on_range(const step *s) {
    DC_SCOPE(scratch);
    dc_hodge *h = s->h;
    dc_vector *y = dc_vector_in(&scratch, s->r->layout), *ly = dc_vector_in(&scratch, s->r->layout);
    dc_vector *gauge = dc_vector_in(&scratch, dc_operator_layout(s->op, 0));
    DC_TRY(dc_pool_agree(&scratch, s->op->mesh->comm));
    if (s->op->degree == 1) {
        fill_whitney(s->op, DC_H1, y);
        dc_hodge_weigh(h, y, ly);
        const dc_pieces *floating = NULL;
        DC_TRY(dc_hodge_pieces(h, 0, &floating));
        dc_pieces_cancel(floating, ly, s->r, s->e->t);
        return DC_OK;
    }
    DC_TRY(prepare_for(s, DC_POTENTIAL, 1, DC_GAUGE, gauge));
    dc_complex_derivative(s->op->forms, 0, gauge, y);
    dc_hodge_weigh(h, y, ly);
    dc_vector_axpby(s->r, -1, ly, 1);
    dc_vector_axpby(s->e->t, -1, ly, 1);
    dc_remove_harmonic_load(&h->harmonics[1], s->r, s->e->t);
    return DC_OK;
}

/* Steps 3 and 4. */
static dc_status solve_coderivative(dc_hodge *h, dc_equations *e, const dc_aims *aims,
                                    dc_vector *u) {
    DC_SCOPE(scratch);
    dc_vector *a = dc_vector_in(&scratch, e->t->layout), *da = dc_vector_in(&scratch, u->layout);
    step s;
    DC_TRY(begin_step(&scratch, h, e, DC_CODERIVATIVE, aims, u, &s));
    DC_TRY(project_on_range(&s));
    DC_TRY(dc_hodge_solve(h, DC_POTENTIAL, s.r, s.scales, a));
    dc_complex_derivative(h->op->forms, h->op->degree - 1, a, da);
    dc_vector_axpby(u, 1, da, 1);
    return DC_OK;
}

dc_status dc_robust_pass(dc_hodge *h, dc_equations *e, const dc_aims *aims, dc_vector *u,
                         double *left) {
    DC_TRY(solve_derivative(h, e, aims, u));
    const double reached = h->record.reached;
    DC_TRY(solve_coderivative(h, e, aims, u));
    *left = ERROR_SHARE * aims->error * (reached + h->record.reached);
    return DC_OK;
}

dc_status dc_robust_make_consistent(dc_hodge *h, dc_equations *e, const dc_aims *aims,
                                    const dc_vector *u) {
    DC_SCOPE(scratch);
    step s;
    if (e->p) {
        DC_TRY(begin_step(&scratch, h, e, DC_DERIVATIVE, aims, u, &s));
        DC_TRY(move_parts_load(&s));
    }
    DC_TRY(begin_step(&scratch, h, e, DC_CODERIVATIVE, aims, u, &s));
    return project_on_range(&s);
}
