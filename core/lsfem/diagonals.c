/* The paper's ways to get diag(A) without forming A. A is K plus the add-on term G L⁻¹ Gᵀ, and only
 * the latter's diagonal is not at hand. */
#include "lsfem/diagonals.h"

#include "lsfem/operator.h"

#include <divcurl/plugin.h>

#include <stdlib.h>
#include <string.h>

/* Adds diag(G L⁻¹ Gᵀ). */
static dc_status add_exact(const dc_operator *op, dc_vector *diagonal) {
    for (dc_index i = 0; i < diagonal->layout->owned; i++) {
        const dc_row row = dc_row_of(op->coupling, i);
        double sum = 0;
        for (dc_index e = 0; e < row.length; e++)
            sum += dc_row_value(&row, e) * dc_row_value(&row, e) *
                   op->lumped_inverse->values[dc_row_column(&row, e)];
        diagonal->values[i] += sum;
    }
    return DC_OK;
}

/* Adds the same with diag(M_k) for M_k, which is diag(M_k)² |D| L⁻¹ 1: (4.6) and (4.7). */
static dc_status add_estimate(const dc_operator *op, dc_vector *diagonal) {
    DC_SCOPE(scratch);
    dc_vector *mass = dc_vector_in(&scratch, diagonal->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_local local;
    DC_TRY(dc_operator_local_mass(op, &scratch, op->degree, &local));
    DC_TRY(dc_assemble_diagonal(&local, false, mass));
    dc_derivative d =
        dc_derivative_of(op->forms->spaces[op->degree - 1], op->forms->spaces[op->degree]);
    for (dc_index i = 0; i < diagonal->layout->owned; i++) {
        dc_index columns[DC_MAX_SIDES];
        double signs[DC_MAX_SIDES];
        const dc_index length = dc_derivative_row(&d, i, columns, signs);
        for (dc_index e = 0; e < length; e++)
            diagonal->values[i] +=
                mass->values[i] * mass->values[i] * op->lumped_inverse->values[columns[e]];
    }
    return DC_OK;
}

/* One of the built-in diagonals. */
typedef struct {
    const char *name; /* one that ends in a colon is followed by the number of random vectors */
    dc_status (*add)(const dc_operator *op, dc_vector *diagonal); /* to diag(K); may be NULL */
    dc_diagonal_traits traits;
    bool gaussian; /* its random vectors are Gaussian, and not ±1 */
    bool whole;    /* they estimate the diagonal of all of A, and not of the add-on term alone */
} estimator;

static const estimator estimators[] = {
    {"baseline", .add = add_exact, .traits.quality = DC_DIAGONAL_EXACT},
    {"estimate", .add = add_estimate, .traits.quality = DC_DIAGONAL_CLOSE},
    {"stiffness-only", .traits.bound_from_stiffness = true},
    {"random:", .traits.is_random = true, .gaussian = true},
    {"random-sign:", .traits.is_random = true},
    {"random-whole:", .traits.is_random = true, .gaussian = true, .whole = true},
    {"random-sign-whole:", .traits.is_random = true, .whole = true},
};

/* NULL if there is none. `vectors` is the number that ends a random one's name. */
static const estimator *find_estimator(const char *name, long *vectors) {
    for (size_t i = 0; i < sizeof estimators / sizeof *estimators; i++) {
        const estimator *e = &estimators[i];
        const size_t length = strlen(e->name);
        if (strncmp(name, e->name, length) != 0) continue;
        char *end = NULL;
        *vectors = strtol(name + length, &end, 10);
        if (e->traits.is_random ? *vectors > 0 && !*end : !name[length]) return e;
    }
    return NULL;
}

const dc_diagonal_traits *dc_built_in_diagonal(const char *name) {
    long vectors = 0;
    const estimator *e = find_estimator(name, &vectors);
    return e ? &e->traits : NULL;
}

/* The add-on term, with room for the two vectors of degree k - 1 on the way. */
typedef struct {
    const dc_operator *op;
    dc_vector *load, *coderivative;
} add_on;

static dc_status apply_add_on(void *context, const dc_vector *x, dc_vector *y) {
    const add_on *term = context;
    dc_matrix_apply(term->op->coupling_t, x, term->load);
    DC_TRY(dc_operator_divide(term->op, term->load, term->coderivative));
    dc_matrix_apply(term->op->coupling, term->coderivative, y);
    return DC_OK;
}

/* Adds Σ v∘Bv / Σ v∘v over random vectors v, which estimates diag(B) (Bekas, Kokiopoulou and Saad,
 * 2007). B is the add-on term, or A. */
static dc_status add_random(dc_operator *op, const estimator *e, long vectors, uint64_t seed,
                            dc_vector *diagonal) {
    DC_SCOPE(scratch);
    const dc_layout *layout = diagonal->layout, *lower = dc_operator_layout(op, op->degree - 1);
    dc_vector *v = dc_vector_in(&scratch, layout), *product = dc_vector_in(&scratch, layout);
    dc_vector *sums = dc_vector_in(&scratch, layout), *squares = dc_vector_in(&scratch, layout);
    add_on term = {op, dc_vector_in(&scratch, lower), dc_vector_in(&scratch, lower)};
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const dc_map b = e->whole ? dc_operator_map(op) : (dc_map){apply_add_on, &term};
    for (long stream = 1; stream <= vectors; stream++) {
        dc_operator_random(op, op->degree, seed, (uint64_t)stream, e->gaussian, v);
        DC_TRY(b.apply(b.context, v, product));
        for (dc_index i = 0; i < layout->owned; i++) {
            sums->values[i] += v->values[i] * product->values[i];
            squares->values[i] += v->values[i] * v->values[i];
        }
    }
    for (dc_index i = 0; i < layout->owned; i++)
        if (squares->values[i] > 0) diagonal->values[i] += sums->values[i] / squares->values[i];
    return DC_OK;
}

dc_status dc_diagonal(dc_operator *op, const char *name, const dc_options *options,
                      dc_vector *diagonal) {
    long vectors = 0;
    const estimator *e = find_estimator(name, &vectors);
    if (!e) return dc_fail(DC_ERROR_INPUT, "there is no built-in diagonal '%s'", name);
    DC_TRY(dc_operator_store_coupling(op));
    if (e->whole)
        dc_vector_fill(diagonal, 0);
    else
        dc_matrix_diagonal(op->stiffness, diagonal);
    if (e->add) DC_TRY(e->add(op, diagonal));
    if (e->traits.is_random)
        DC_TRY(add_random(op, e, vectors, (uint64_t)dc_options_integer(options, "seed"), diagonal));
    for (dc_index i = 0; i < op->forms->fixed_count[op->degree]; i++)
        diagonal->values[op->forms->fixed_list[op->degree][i]] = 1;
    return DC_OK;
}
