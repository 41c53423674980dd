/* The paper's ways to get diag(A) without forming A. */
#include "lsfem/operator.h"
#include "mesh/topology.h"

#include <divcurl/plugin.h>

#include <stdlib.h>
#include <string.h>

/* Adds diag(G L⁻¹ Gᵀ). */
static void add_exact(const dc_operator *op, dc_vector *diagonal) {
    for (dc_index i = 0; i < diagonal->layout->owned; i++) {
        const dc_row row = dc_row_of(op->coupling, i);
        double sum = 0;
        for (dc_index e = 0; e < row.length; e++)
            sum += dc_row_value(&row, e) * dc_row_value(&row, e) *
                   op->lumped_inverse->values[dc_row_column(&row, e)];
        diagonal->values[i] += sum;
    }
}

/* Adds the same with diag(M_k) for M_k, which is diag(M_k)² |D| L⁻¹ 1: (4.6) and (4.7). */
static dc_status add_estimate(const dc_operator *op, dc_vector *diagonal) {
    DC_SCOPE(scratch);
    dc_vector *mass = dc_vector_in(&scratch, diagonal->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_local local;
    DC_TRY(dc_operator_local_mass(op, &scratch, op->degree, &local));
    DC_TRY(dc_assemble_diagonal(&local, false, mass));
    dc_incidence d = dc_incidence_of(op->mesh, op->degree - 1);
    for (dc_index i = 0; i < diagonal->layout->owned; i++) {
        dc_index columns[DC_MAX_SIDES];
        double signs[DC_MAX_SIDES];
        const dc_index length = dc_incidence_row(&d, i, columns, signs);
        for (dc_index e = 0; e < length; e++)
            diagonal->values[i] +=
                mass->values[i] * mass->values[i] * op->lumped_inverse->values[columns[e]];
    }
    return DC_OK;
}

/* Σ v∘Av / Σ v∘v over random vectors (Bekas, Kokiopoulou and Saad, 2007). */
static dc_status probe(dc_operator *op, long count, bool gaussian, uint64_t seed,
                       dc_vector *diagonal) {
    DC_SCOPE(scratch);
    dc_vector *v = dc_vector_in(&scratch, diagonal->layout);
    dc_vector *product = dc_vector_in(&scratch, diagonal->layout);
    dc_vector *squares = dc_vector_in(&scratch, diagonal->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_vector_fill(diagonal, 0);
    for (long stream = 1; stream <= count; stream++) {
        dc_operator_random(op, op->degree, seed, (uint64_t)stream, gaussian, v);
        DC_TRY(dc_operator_apply(op, v, product));
        for (dc_index i = 0; i < diagonal->layout->owned; i++) {
            diagonal->values[i] += v->values[i] * product->values[i];
            squares->values[i] += v->values[i] * v->values[i];
        }
    }
    dc_vector_divide(diagonal, diagonal, squares);
    return DC_OK;
}

static dc_status estimate(dc_operator *op, const char *name, const dc_options *options,
                          dc_vector *diagonal) {
    const bool gaussian = strncmp(name, "random:", 7) == 0;
    if (gaussian || strncmp(name, "random-sign:", 12) == 0) {
        const long count = strtol(strchr(name, ':') + 1, NULL, 10);
        const uint64_t seed = (uint64_t)dc_options_integer(options, "seed");
        if (count > 0) return probe(op, count, gaussian, seed, diagonal);
    }
    dc_matrix_diagonal(op->stiffness, diagonal);
    if (strcmp(name, "estimate") == 0) return add_estimate(op, diagonal);
    if (strcmp(name, "baseline") == 0)
        add_exact(op, diagonal);
    else if (strcmp(name, "stiffness-only") != 0)
        return dc_fail(DC_ERROR_INPUT, "there is no built-in diagonal '%s'", name);
    return DC_OK;
}

dc_status dc_diagonal(dc_operator *op, const char *name, const dc_options *options,
                      dc_vector *diagonal) {
    DC_TRY(estimate(op, name, options, diagonal));
    for (dc_index i = 0; i < op->fixed_count[op->degree]; i++)
        diagonal->values[op->fixed_list[op->degree][i]] = 1;
    return DC_OK;
}
