/* Harmonic forms. The mesh's cohomology says how many there are, and each is what remains of a
 * random form without its part that is not closed, its exact part, and the ones found before. */
#include "solver/robust/hodge.h"

#include <math.h>

enum { MOST_HARMONICS = 256, ROUNDS = 3, ITERATIONS = 1000 };
static const double REDUCTION = 1e-7; /* of each round */

void dc_remove_harmonics(const dc_harmonics *harmonics, bool is_load, dc_vector *x) {
    dc_vector **along = is_load ? harmonics->weighted : harmonics->forms;
    dc_vector **measures = is_load ? harmonics->forms : harmonics->weighted;
    for (int i = 0; i < harmonics->count; i++)
        dc_vector_axpby(x, -dc_vector_dot(measures[i], x), along[i], 1);
}

/* The residual is formed from the factors Dᵀ M D, which keeps it in the system's range even when
 * the form is closed to rounding already. */
static dc_status make_closed(dc_hodge *h, dc_system system, dc_vector *form) {
    DC_SCOPE(scratch);
    dc_operator *op = h->op;
    const int degree = op->degree - (int)system;
    dc_vector *derivative = dc_vector_in(&scratch, dc_operator_layout(op, degree + 1));
    dc_vector *weighted = dc_vector_in(&scratch, dc_operator_layout(op, degree + 1));
    dc_vector *b = dc_vector_in(&scratch, form->layout), *x = dc_vector_in(&scratch, form->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const dc_matrix *mass = NULL;
    DC_TRY(dc_operator_mass(op, degree + 1, &mass));
    dc_form_derivative(op->mesh, degree, form, derivative);
    dc_matrix_apply(mass, derivative, weighted);
    dc_form_derivative_transpose(op->mesh, degree, weighted, b);
    dc_operator_restrict(op, degree, b);
    DC_TRY(dc_hodge_solve(h, system, b, NULL, REDUCTION * dc_vector_norm(b), x));
    dc_vector_axpby(form, -1, x, 1);
    return DC_OK;
}

static dc_status find_next(dc_hodge *h, dc_system system, dc_harmonics *found) {
    dc_operator *op = h->op;
    const int degree = op->degree - (int)system;
    dc_vector *form = dc_vector_in(&h->pool, dc_operator_layout(op, degree));
    dc_vector *weighted = dc_vector_in(&h->pool, dc_operator_layout(op, degree));
    DC_TRY(dc_pool_agree(&h->pool, op->mesh->comm));
    dc_operator_random(op, degree, 0, (uint64_t)found->count, true, form);
    for (int round = 0; round < ROUNDS; round++) {
        DC_TRY(make_closed(h, system, form));
        DC_TRY(dc_hodge_remove_exact(h, (dc_system)(system + 1), 0, REDUCTION, form));
        dc_remove_harmonics(found, false, form);
    }
    const dc_matrix *mass = NULL;
    DC_TRY(dc_operator_mass(op, op->degree, &mass));
    if (system == DC_STIFFNESS)
        dc_matrix_apply(mass, form, weighted);
    else
        dc_hodge_weigh(h, form, weighted);
    const double norm = sqrt(dc_vector_dot(form, weighted));
    if (h->exhausted || !(norm > 0))
        return dc_fail(DC_ERROR_NUMERIC,
                       "the solves for the domain's harmonic fields did not converge");
    dc_vector_axpby(form, 1 / norm, form, 0);
    dc_vector_axpby(weighted, 1 / norm, weighted, 0);
    found->forms[found->count] = form;
    found->weighted[found->count++] = weighted;
    return DC_OK;
}

dc_status dc_hodge_harmonics(dc_hodge *h, dc_system system, const dc_harmonics **harmonics) {
    dc_harmonics *found = &h->harmonics[system];
    *harmonics = found;
    if (found->found) return DC_OK;
    const int count = h->op->harmonic_counts[h->op->degree - (int)system];
    if (count > MOST_HARMONICS)
        return dc_fail(DC_ERROR_LIMIT, "the domain has %d harmonic fields, and the limit is %d",
                       count, MOST_HARMONICS);
    *found = (dc_harmonics){.forms = DC_NEW(&h->pool, dc_vector *, count),
                            .weighted = DC_NEW(&h->pool, dc_vector *, count)};
    DC_TRY(dc_pool_agree(&h->pool, h->op->mesh->comm));
    h->max_iterations = ITERATIONS;
    h->exhausted = false;
    const dc_cost before = dc_hodge_spent(h);
    while (found->count < count) DC_TRY(find_next(h, system, found));
    dc_hodge_book_setup(h, before);
    found->cost = h->setup;
    found->found = true;
    return DC_OK;
}
