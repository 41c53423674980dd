/* Products with A, in two sweeps: z = L⁻¹ Gᵀ x, then K x + G z. */
#include "lsfem/operator.h"

#include "linalg/dense.h"
#include "linalg/unstored.h"

/* A step on a mass matrix is far cheaper than one of a solver, and it is solved to rounding. So it
 * may take this many for each of max_iterations, and never fewer than the default allows. */
enum { MASS_STEPS_EACH = 50 };

dc_status dc_operator_solve_mass(const dc_operator *op, const dc_matrix *mass, const dc_vector *t,
                                 dc_vector *z) {
    const int usual = dc_options_integer(NULL, "max_iterations");
    dc_iteration iteration = {.target = 1e-15 * dc_vector_norm(t),
                              .max_iterations =
                                  MASS_STEPS_EACH *
                                  (op->max_iterations > usual ? op->max_iterations : usual)};
    /* With its lumped diagonal, a mass matrix's condition depends on the cells' shapes alone. */
    DC_TRY(dc_cg(dc_map_of_matrix(mass), dc_map_of_weights(op->lumped_inverse), t, z, &iteration));
    if (iteration.outcome == DC_MAX_ITERATIONS)
        return dc_fail(DC_ERROR_NUMERIC,
                       "CG on a mass matrix did not converge in %d iterations; raise "
                       "max_iterations, or use less flat cells",
                       iteration.iterations);
    return DC_OK;
}

dc_status dc_operator_divide(const dc_operator *op, const dc_vector *t, dc_vector *z) {
    if (op->consistent) return dc_operator_solve_mass(op, op->consistent, t, z);
    dc_vector_multiply(z, op->lumped_inverse, t);
    return DC_OK;
}

typedef struct {
    const dc_vector *inverse;
    dc_vector *z;
} division;

DC_VECTORISED static void divide_block(void *context, dc_index first, dc_index count,
                                       const void *product) {
    const division *d = context;
    DC_WITH_REAL(d->z, {
        const real *inverse = dc_entries(d->inverse, first), *t = product;
        real *z = dc_entries(d->z, first);
        for (dc_index i = 0; i < count; i++) z[i] = inverse[i] * t[i];
    });
}

static dc_status find_coderivative(const dc_operator *op, const dc_vector *x, dc_vector *z) {
    if (!op->consistent) {
        dc_sweep(1, &(dc_term){op->coupling_t, x}, divide_block,
                 &(division){x->singles ? op->single_inverse : op->lumped_inverse, z});
        return DC_OK;
    }
    DC_SCOPE(scratch);
    dc_vector *t = dc_vector_in(&scratch, z->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_matrix_apply(op->coupling_t, x, t);
    return dc_operator_divide(op, t, z);
}

dc_status dc_operator_sweep_stiffness(const dc_operator *op, const dc_vector *x,
                                      dc_block_consumer *consume, void *context) {
    if (!op->stiffness) return dc_cellwise_sweep(op->cellwise, x, consume, context);
    dc_sweep(1, &(dc_term){op->stiffness, x}, consume, context);
    return DC_OK;
}

dc_status dc_operator_absolute_stiffness(const dc_operator *op, const dc_vector *x, dc_vector *y) {
    if (!op->stiffness) return dc_cellwise_apply_absolute(op->cellwise, x, y);
    return dc_matrix_row_sizes(op->stiffness, x, y);
}

void dc_operator_couple(const dc_operator *op, const dc_vector *z, dc_vector *y) {
    if (op->coupling) {
        dc_matrix_apply(op->coupling, z, y);
        return;
    }
    const dc_matrix *transpose = op->coupling_t;
    for (dc_index i = 0; i < y->layout->local; i++) y->values[i] = 0;
    for (dc_index j = 0; j < z->layout->owned; j++) {
        const dc_row row = dc_row_of(transpose, j);
        const double factor = z->values[j];
        for (dc_index e = 0; e < row.length; e++)
            y->values[dc_row_column(&row, e)] += factor * dc_row_value(&row, e);
    }
    dc_vector_collect_ghosts(y);
    dc_operator_restrict(op, op->degree, y);
    *transpose->slices->work += (double)transpose->entries;
}

/* A consumer that adds a vector to the product, and hands the sum on. */
typedef struct {
    dc_vector *sum;
    dc_block_consumer *consume;
    void *context;
} addition;

static void add_block(void *context, dc_index first, dc_index count, const void *product) {
    const addition *a = context;
    dc_dense_add(count, a->sum->values + first, 1, product);
    a->consume(a->context, first, count, a->sum->values + first);
}

static dc_status sweep_without_coupling(const dc_operator *op, const dc_vector *x,
                                        const dc_vector *z, dc_block_consumer *consume,
                                        void *context) {
    DC_SCOPE(scratch);
    addition a = {dc_vector_in(&scratch, dc_operator_layout(op, op->degree)), consume, context};
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    dc_operator_couple(op, z, a.sum);
    return dc_operator_sweep_stiffness(op, x, add_block, &a);
}

dc_status dc_operator_sweep(dc_operator *op, const dc_vector *x, dc_block_consumer *consume,
                            void *context) {
    dc_vector *z = x->singles ? op->single_coderivative : op->coderivative;
    DC_TRY(find_coderivative(op, x, z));
    if (x->singles) DC_TRY(dc_operator_store_coupling(op));
    if (!op->coupling) return sweep_without_coupling(op, x, z, consume, context);
    const dc_term terms[] = {{op->stiffness, x}, {op->coupling, z}};
    dc_sweep(2, terms, consume, context);
    return DC_OK;
}

dc_status dc_operator_apply(dc_operator *op, const dc_vector *x, dc_vector *y) {
    return dc_operator_sweep(op, x, dc_store_block, y);
}

dc_status dc_operator_residual(dc_operator *op, const dc_vector *b, const dc_vector *x,
                               dc_vector *r) {
    return dc_operator_sweep(op, x, dc_store_residual, &(dc_residual){b, r});
}

static dc_status apply_operator(void *op, const dc_vector *x, dc_vector *y) {
    return dc_operator_apply(op, x, y);
}

dc_map dc_operator_map(dc_operator *op) {
    return (dc_map){apply_operator, op};
}
