/* Methods 1 to 4. With A the matrix of the functional and U its minimizer, each solves
 * C A⁻¹ Cᵀ λ = C U - g by CG, and then takes A⁻¹ Cᵀ λ from U. */
#include "methods/constrained/parts.h"

#include "base/pool.h"
#include "linalg/symmetric.h"

typedef struct {
    const dc_system *fosls; /* its two vectors are the scratch space */
    dc_matrix *matrix;      /* C */
    dc_vector *defect;      /* C U - g */
    dc_pool *pool;
} constraint;

static dc_status new_vector(const constraint *c, const dc_layout *layout, dc_vector **vector) {
    DC_TRY(dc_vector_create(layout, vector));
    DC_ADOPT(c->pool, *vector);
    return dc_pool_status(c->pool);
}

/* Leaves A⁻¹ Cᵀ λ in fosls->correction. */
static dc_status respond(const constraint *c, const dc_vector *lambda) {
    const dc_system *s = c->fosls;
    dc_matrix_apply_transpose(c->matrix, lambda, s->residual);
    return s->inverse.apply(s->inverse.context, s->residual, s->correction);
}

static dc_status apply_complement(void *context, const dc_vector *x, dc_vector *y) {
    const constraint *c = context;
    DC_TRY(respond(c, x));
    dc_matrix_apply(c->matrix, c->fosls->correction, y);
    return DC_OK;
}

static dc_status solve_complement(constraint *c, const dc_vector *b, double scale, dc_vector *x,
                                  dc_progress *progress) {
    dc_iteration iteration = {.target = scale * c->fosls->controls.tolerance,
                              .max_iterations = c->fosls->controls.max_iterations};
    DC_TRY(dc_cg((dc_map){apply_complement, c}, (dc_map){0}, b, x, &iteration));
    dc_progress_add(progress, &iteration);
    return DC_OK;
}

/* The balance, tested by `test`, an expression in the unknowns of `space`. */
static dc_status test_balance(constraint *c, dc_space *space, const char *test) {
    const dc_system *s = c->fosls;
    const dc_equation equations[] = {{"balance", test}, {NULL, NULL}};
    const dc_weak_form form = {s->form.trial, space, equations, s->form.points};
    DC_TRY(dc_assemble_matrix(s->model, &form, 0, c->pool, &c->matrix));
    DC_TRY(new_vector(c, space->layout, &c->defect));
    return dc_assemble_residual(s->model, &form, c->defect);
}

/* Replaces C U = g by M C U = M g. */
static dc_status multiply(constraint *c, const dc_matrix *m) {
    const dc_vector *defect = c->defect;
    DC_TRY(new_vector(c, m->rows, &c->defect));
    dc_matrix_apply(m, defect, c->defect);
    DC_TRY(dc_matrix_product(m, c->matrix, &c->matrix));
    DC_ADOPT(c->pool, c->matrix);
    return dc_pool_status(c->pool);
}

typedef struct {
    const dc_matrix *mass;
    int size; /* of a cell's block */
} blocks;

static dc_index inverse_root_row(void *context, dc_index row, dc_index *columns, double *values) {
    const blocks *b = context;
    const int n = b->size;
    const dc_index first = row - row % n;
    double block[DC_MAX_SYMMETRIC * DC_MAX_SYMMETRIC] = {0};
    for (int i = 0; i < n; i++)
        for (dc_index k = dc_matrix_row(b->mass, first + i, columns, values); k-- > 0;)
            block[i * n + columns[k] - first] = values[k];
    (void)dc_symmetric_power(n, block, -0.5); /* a mass matrix is definite */
    for (int j = 0; j < n; j++) {
        columns[j] = first + j;
        values[j] = block[(row - first) * n + j];
    }
    return n;
}

/* W, the inverse square root of the mass matrix of discontinuous multipliers (section 3.3.1). */
static dc_status orthonormalizer(const constraint *c, dc_space *space, dc_matrix **w) {
    static const dc_equation equations[] = {{"lambda", NULL}, {NULL, NULL}};
    if (space->variables[0].element > DC_DP1)
        return dc_fail(DC_ERROR_INPUT, "Method 4 needs a discontinuous multiplier: P0 or DP1");
    dc_matrix *mass = NULL;
    DC_TRY(dc_assemble_matrix(c->fosls->model, &(dc_weak_form){space, space, equations, 3}, 0,
                              c->pool, &mass));
    blocks b = {mass, space->cell_size};
    return dc_matrix_create(space->layout, space->layout, b.size, inverse_root_row, &b, w);
}

static dc_status build_constraint(dc_model *model, const dc_constrained *method, constraint *c) {
    if (method->constraint == DC_LEAST_SQUARES) return test_balance(c, c->fosls->form.trial, NULL);
    dc_space *space = NULL;
    dc_matrix *factor = NULL;
    DC_TRY(
        dc_model_space(model, (dc_unknown[]){{"lambda", method->multiplier, false}, {0}}, &space));
    DC_TRY(test_balance(c, space, "lambda"));
    if (method->constraint == DC_GALERKIN) {
        if (!method->coarse) return DC_OK;
        DC_TRY(dc_constrained_restriction(method, space, c->pool, &factor));
    } else {
        DC_TRY(method->constraint == DC_GALERKIN_SQUARED ? dc_matrix_transpose(c->matrix, &factor)
                                                         : orthonormalizer(c, space, &factor));
        DC_ADOPT(c->pool, factor);
    }
    return multiply(c, factor);
}

/* Method 4 takes its data from Method 2, as Cᵀ g, and so finds g by a solve of its own: (21). Its
 * tolerance is relative, as g is not small. */
static dc_status recover_data(constraint *c, dc_progress *progress) {
    dc_vector *data = NULL, *image = NULL;
    DC_TRY(new_vector(c, c->matrix->rows, &data));
    DC_TRY(new_vector(c, c->matrix->rows, &image));
    dc_matrix_apply(c->matrix, c->fosls->form.trial->values, data);
    dc_vector_axpby(c->defect, 1, data, -1);
    DC_TRY(apply_complement(c, c->defect, image));
    DC_TRY(solve_complement(c, image, dc_vector_norm(image), c->defect, progress));
    dc_vector_axpby(c->defect, 1, data, -1);
    return DC_OK;
}

dc_status dc_constrain_by_schur(dc_model *model, const dc_system *fosls, dc_constrained *method,
                                dc_progress *progress) {
    DC_SCOPE(scratch);
    constraint c = {fosls, .pool = &scratch};
    dc_vector *lambda = NULL;
    DC_TRY(build_constraint(model, method, &c));
    if (method->constraint == DC_LEAST_SQUARES_SPLIT) DC_TRY(recover_data(&c, progress));
    method->first_iterations = progress->iterations;
    DC_TRY(new_vector(&c, c.matrix->rows, &lambda));
    DC_TRY(solve_complement(&c, c.defect, 1, lambda, progress));
    DC_TRY(respond(&c, lambda));
    dc_vector_axpby(fosls->form.trial->values, -1, fosls->correction, 1);
    return DC_OK;
}
