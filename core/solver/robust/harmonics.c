/* Harmonic forms. The mesh's cohomology says how many there are, and each is what remains of a
 * random form without its part that is not closed, its exact part, and the ones found before. */
#include "solver/robust/hodge.h"
#include "space/complex.h"

#include <math.h>

/* Each field costs several solves and two vectors. */
enum { MOST_HARMONICS = 256 };

/* Each round removes the unwanted parts by this factor in the residual. The third thus starts from
 * about the rounding, and sees even the modes that leave the least residual. From then on, a round
 * that changes the form by less than SETTLED is the last. */
static const double REDUCTION = 1e-7, SETTLED = 1e-7;
enum { LEAST_ROUNDS = 3, MOST_ROUNDS = 12 };

void dc_remove_harmonics(const dc_harmonics *harmonics, dc_vector *form) {
    for (int i = 0; i < harmonics->count; i++)
        dc_vector_axpby(form, -dc_vector_dot(harmonics->weighted[i], form), harmonics->forms[i], 1);
}

void dc_remove_harmonic_load(const dc_harmonics *harmonics, dc_vector *load, dc_vector *source) {
    for (int i = 0; i < harmonics->count; i++) {
        const double part = dc_vector_dot(harmonics->forms[i], load);
        dc_vector_axpby(load, -part, harmonics->weighted[i], 1);
        if (source) dc_vector_axpby(source, -part, harmonics->weighted[i], 1);
    }
}

void dc_hodge_weigh(const dc_hodge *h, const dc_vector *z, dc_vector *y) {
    const double *inverse = h->op->lumped_inverse->values;
    if (h->op->consistent)
        dc_matrix_apply(h->op->consistent, z, y);
    else
        for (dc_index i = 0; i < z->layout->owned; i++)
            y->values[i] = inverse[i] > 0 ? z->values[i] / inverse[i] : 0;
}

/* y = W form, for the matrix W that weighs the forms of a degree in the operator. */
static dc_status weigh(dc_hodge *h, int degree, const dc_vector *form, dc_vector *y) {
    if (degree < h->op->degree) {
        dc_hodge_weigh(h, form, y);
        return DC_OK;
    }
    const dc_matrix *mass = NULL;
    DC_TRY(dc_operator_mass(h->op, degree, &mass));
    dc_matrix_apply(mass, form, y);
    return DC_OK;
}

/* Finds the potential x, of degree 0 or 1, whose derivative is nearest to the form. */
static dc_status fit_potential(dc_hodge *h, int degree, const dc_vector *form, dc_vector *x) {
    DC_SCOPE(scratch);
    const dc_operator *op = h->op;
    dc_vector *load = dc_vector_in(&scratch, form->layout), *b = dc_vector_in(&scratch, x->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    DC_TRY(weigh(h, degree + 1, form, load));
    DC_TRY(dc_transpose_exactly(op->forms, degree, load, b));
    const dc_system system = degree == op->degree       ? DC_STIFFNESS
                             : degree == op->degree - 1 ? DC_POTENTIAL
                                                        : DC_GAUGE;
    return dc_hodge_reduce(h, system, b, REDUCTION, x);
}

static dc_status make_closed(dc_hodge *h, int degree, dc_vector *form) {
    DC_SCOPE(scratch);
    const dc_operator *op = h->op;
    dc_vector *derivative = dc_vector_in(&scratch, dc_operator_layout(op, degree + 1));
    dc_vector *scales = dc_vector_in(&scratch, dc_operator_layout(op, 3));
    dc_vector *open_part = dc_vector_in(&scratch, form->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_complex_derivative(op->forms, degree, form, derivative);
    if (degree == 1) {
        DC_TRY(fit_potential(h, degree, derivative, open_part));
    } else {
        const double norm = dc_vector_norm(derivative);
        dc_vector_fill(scales, norm > 0 ? 1 / (REDUCTION * norm) : 0);
        DC_TRY(dc_hodge_field_of_fluxes(h, derivative, scales, open_part));
    }
    dc_vector_axpby(form, -1, open_part, 1);
    return DC_OK;
}

static dc_status remove_exact_part(dc_hodge *h, int degree, dc_vector *form) {
    DC_SCOPE(scratch);
    dc_vector *potential = dc_vector_in(&scratch, dc_operator_layout(h->op, degree - 1));
    dc_vector *exact_part = dc_vector_in(&scratch, form->layout);
    DC_TRY(dc_pool_agree(&scratch, h->op->mesh->comm));
    DC_TRY(fit_potential(h, degree - 1, form, potential));
    dc_complex_derivative(h->op->forms, degree - 1, potential, exact_part);
    dc_vector_axpby(form, -1, exact_part, 1);
    return DC_OK;
}

/* Adds one more form to those found, unless its solves fail. */
static dc_status find_next(dc_hodge *h, int degree, dc_harmonics *found, bool *settled) {
    DC_SCOPE(scratch);
    const dc_layout *layout = dc_operator_layout(h->op, degree);
    dc_vector *form = dc_vector_in(&h->pool, layout), *weighted = dc_vector_in(&h->pool, layout);
    dc_vector *change = dc_vector_in(&scratch, layout);
    DC_TRY(dc_pools_agree(&h->pool, &scratch, layout->comm));
    dc_operator_random(h->op, degree, 0, (uint64_t)found->count, true, form);
    *settled = false;
    for (int round = 1; round <= MOST_ROUNDS && !*settled && !h->record.exhausted; round++) {
        h->record.got_help = h->record.unfinished = false;
        dc_vector_copy(change, form);
        DC_TRY(make_closed(h, degree, form));
        DC_TRY(remove_exact_part(h, degree, form));
        dc_remove_harmonics(found, form);
        dc_vector_axpby(change, -1, form, 1);
        const bool whole = !h->record.got_help && !h->record.unfinished && !h->record.exhausted;
        *settled = round >= LEAST_ROUNDS && whole &&
                   dc_vector_norm(change) < SETTLED * dc_vector_norm(form);
    }
    if (!*settled) return DC_OK;
    DC_TRY(weigh(h, degree, form, weighted));
    const double norm = sqrt(dc_vector_dot(form, weighted));
    dc_vector_axpby(form, 1 / norm, form, 0);
    dc_vector_axpby(weighted, 1 / norm, weighted, 0);
    found->forms[found->count] = form;
    found->weighted[found->count++] = weighted;
    return DC_OK;
}

dc_status dc_hodge_harmonics(dc_hodge *h, int degree, const dc_harmonics **harmonics) {
    dc_harmonics *found = &h->harmonics[degree];
    *harmonics = found;
    if (found->found && found->longest <= h->max_iterations) return DC_OK;
    const int count = h->op->harmonic_counts[degree];
    if (count > MOST_HARMONICS)
        return dc_fail(DC_ERROR_LIMIT, "the domain has %d harmonic fields, and the limit is %d",
                       count, MOST_HARMONICS);
    *found = (dc_harmonics){.forms = DC_NEW(&h->pool, dc_vector *, count),
                            .weighted = DC_NEW(&h->pool, dc_vector *, count)};
    DC_TRY(dc_pool_agree(&h->pool, h->op->mesh->comm));
    h->record = (dc_hodge_record){0};
    dc_hodge_drop_help(h);
    const dc_cost before = dc_hodge_spent(h);
    bool settled = true;
    while (settled && found->count < count) DC_TRY(find_next(h, degree, found, &settled));
    dc_hodge_book_setup(h, before);
    found->longest = h->record.longest;
    found->cost = h->setup;
    found->found = settled;
    return DC_OK;
}
