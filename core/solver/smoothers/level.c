/* A level: its matrix, and the diagonal and the eigenvalue estimate that a smoother is built on. */
#include "algebra/algebra.h"
#include "base/comm.h"
#include "solver/smoothers/parts.h"

#include <math.h>

dc_level dc_finest_level(const dc_operator *op) {
    return (dc_level){.form = op->degree, .equations = 1};
}

dc_map dc_level_map(const dc_level *level) {
    return level->matrix ? dc_map_of_matrix(level->matrix) : dc_operator_map(level->op);
}

static dc_status sweep_operator(void *op, const dc_vector *x, dc_block_consumer *consume,
                                void *with) {
    return dc_operator_sweep(op, x, consume, with);
}

dc_sweeper dc_sweeper_of_level(const dc_level *level) {
    if (level->matrix) return dc_sweeper_of_matrix(level->matrix);
    return (dc_sweeper){sweep_operator, level->op};
}

dc_status dc_level_residual(const dc_level *level, const dc_vector *b, const dc_vector *x,
                            dc_vector *r) {
    const dc_sweeper a = dc_sweeper_of_level(level);
    return a.sweep(a.context, x, dc_store_residual, &(dc_residual){b, r});
}

dc_status dc_level_parts(const dc_level *level, dc_parts *parts) {
    const dc_operator *op = level->op;
    if (level->matrix)
        *parts = (dc_parts){.matrix = level->matrix};
    else
        *parts = dc_lumped_parts(op);
    if (level->matrix || !op->consistent) return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "it needs the rows of A, which consistent lumping makes dense");
}

dc_status dc_level_matrix(const dc_level *level, dc_matrix **matrix) {
    dc_parts parts;
    DC_TRY(dc_level_parts(level, &parts));
    return parts.factor ? dc_parts_assemble(parts, matrix) : dc_matrix_copy(parts.matrix, matrix);
}

/* Inverts the free entries, and finds whether all are positive. */
static dc_status invert(const dc_operator *op, dc_vector *diagonal, dc_vector *inverse,
                        bool *positive) {
    const bool *fixed = op->forms->fixed[op->degree];
    dc_status status = DC_OK;
    dc_gid negative = 0;
    for (dc_index i = 0; i < diagonal->layout->owned; i++) {
        const double entry = diagonal->values[i] = fixed[i] ? 1 : diagonal->values[i];
        inverse->values[i] = fixed[i] ? 0 : 1 / entry;
        negative += entry < 0;
        if (entry == 0 || !isfinite(entry))
            status = dc_fail(DC_ERROR_NUMERIC, "the diagonal is %g at a free entry", entry);
    }
    *positive = dc_count(op->mesh->comm, negative) == 0;
    return dc_agree(op->mesh->comm, status);
}

typedef struct {
    const dc_diagonal_type *type;
    const dc_method *method;
    dc_vector *diagonal;
} estimation;

static dc_status estimate(void *context) {
    const estimation *e = context;
    const dc_method *m = e->method;
    if (!e->type->estimate) return dc_fail(DC_ERROR_PLUGIN, "it has no operation estimate");
    return e->type->estimate(m->op, m->options, m->given->plugins.diagonal_context, e->diagonal);
}

dc_level_choices dc_level_choices_of(const dc_method *method) {
    const dc_options *options = method->options;
    dc_level_choices choices = {.name = dc_options_text(options, "diagonal"),
                                .eigen_steps = dc_options_integer(options, "eigen_steps"),
                                .seed = (uint64_t)dc_options_integer(options, "seed")};
    const dc_diagonal_traits *traits =
        method->given->plugins.diagonal ? NULL : dc_built_in_diagonal(choices.name);
    choices.is_built_in = traits != NULL;
    if (traits) choices.traits = *traits;
    if (!dc_options_is(options, "eigen_operator", "auto"))
        choices.traits.bound_from_stiffness = dc_options_is(options, "eigen_operator", "stiffness");
    return choices;
}

static dc_status plugin_diagonal(dc_method *method, dc_vector *diagonal) {
    DC_SCOPE(scratch);
    const void *type = method->given->plugins.diagonal;
    if (!type) DC_TRY(dc_load_plugin(&scratch, method, "diagonal", &type));
    estimation e = {type, method, diagonal};
    return dc_call_plugin(diagonal->layout->comm, "diagonal", e.type->name, estimate, &e);
}

/* For the operator's A, by the settings. */
static dc_status measure_operator(dc_method *method, dc_uses uses, dc_vector *diagonal,
                                  dc_vector *inverse, double *lambda) {
    dc_operator *op = method->op;
    const dc_level_choices choices = dc_level_choices_of(method);
    DC_TRY(choices.is_built_in ? dc_diagonal(op, choices.name, method->options, diagonal)
                               : plugin_diagonal(method, diagonal));
    bool positive = false;
    DC_TRY(invert(op, diagonal, inverse, &positive));
    if (uses < DC_USES_LAMBDA) return DC_OK;

    DC_SCOPE(scratch);
    const dc_map a =
        choices.traits.bound_from_stiffness ? dc_map_of_matrix(op->stiffness) : dc_operator_map(op);
    dc_vector *start = NULL;
    DC_TRY(dc_new_vector(&scratch, diagonal->layout, &start));
    dc_operator_random(op, op->degree, choices.seed, 0, false, start);
    /* Lanczos needs a positive diagonal. */
    if (!positive || choices.traits.is_random)
        return dc_power_method(a, inverse, start, choices.eigen_steps, lambda);
    /* So scaled, the start has an even share of every eigenvector, whatever the materials. */
    for (dc_index i = 0; i < start->layout->owned; i++)
        start->values[i] = inverse->values[i] > 0 ? start->values[i] / sqrt(inverse->values[i]) : 0;
    double smallest = 0;
    return dc_lanczos(a, inverse, start, choices.eigen_steps, &smallest, lambda);
}

/* For a stored matrix, whose empty rows count as fixed. */
static dc_status measure_matrix(const dc_method *method, const dc_matrix *a, dc_uses uses,
                                dc_vector *diagonal, dc_vector *inverse, double *lambda) {
    dc_matrix_diagonal(a, diagonal);
    for (dc_index i = 0; i < a->rows->owned; i++)
        inverse->values[i] = diagonal->values[i] > 0 ? 1 / diagonal->values[i] : 0;
    if (uses == DC_USES_LAMBDA)
        DC_TRY(dc_estimate_largest(dc_map_of_matrix(a), dc_map_of_weights(inverse), inverse,
                                   dc_options_integer(method->options, "eigen_steps"), lambda));
    for (dc_index i = 0; i < a->rows->owned; i++)
        if (inverse->values[i] == 0) diagonal->values[i] = 1;
    return DC_OK;
}

dc_status dc_level_in(dc_pool *pool, dc_method *method, dc_uses uses, dc_level *level) {
    DC_TRY(dc_operator_store_coupling(method->op));
    dc_operator *op = level->op = method->op;
    const dc_matrix *a = level->matrix;
    level->layout = a ? a->columns : dc_operator_layout(op, op->degree);
    dc_vector *diagonal = dc_vector_in(pool, level->layout),
              *inverse = dc_vector_in(pool, level->layout);
    level->diagonal = diagonal;
    level->inverse_diagonal = inverse;
    level->lambda = NAN;
    level->backend = method->backend;
    DC_TRY(dc_pool_agree(pool, op->mesh->comm));
    if (uses < DC_USES_DIAGONAL) return DC_OK;
    return a ? measure_matrix(method, a, uses, diagonal, inverse, &level->lambda)
             : measure_operator(method, uses, diagonal, inverse, &level->lambda);
}
