/* Chooses a smoother, sets it up, and decides whether to probe it. */
#include "solver/smoothers/parts.h"

#include <divcurl/process.h>

#include <math.h>
#include <string.h>

/* A polynomial has a form in single precision. Work with factors is not counted as products. */
typedef enum { POLYNOMIAL, SWEEPS, FACTORS } family;

static const struct built_in {
    dc_smoother_type type;
    dc_smoother_setup *setup;
    dc_uses uses;
    family family;
} built_ins[] = {
    {{"chebyshev", .apply = dc_step_polynomial}, dc_setup_chebyshev, DC_USES_LAMBDA, POLYNOMIAL},
    {{"chebyshev4", .apply = dc_step_polynomial}, dc_setup_chebyshev4, DC_USES_LAMBDA, POLYNOMIAL},
    {{"jacobi", .apply = dc_step_polynomial}, dc_setup_jacobi, DC_USES_LAMBDA, POLYNOMIAL},
    {{"l1-jacobi", .apply = dc_step_polynomial}, dc_setup_l1_jacobi, DC_USES_OPERATOR, POLYNOMIAL},
    {{"gauss-seidel", .apply = dc_step_gauss_seidel},
     dc_setup_gauss_seidel,
     DC_USES_DIAGONAL,
     SWEEPS},
    {{"hiptmair", .apply = dc_step_hiptmair}, dc_setup_hiptmair, DC_USES_LAMBDA, SWEEPS},
    {{"patch", .apply = dc_step_factored}, dc_setup_patch, DC_USES_DIAGONAL, FACTORS},
    {{"ilu", .apply = dc_step_factored}, dc_setup_ilu, DC_USES_DIAGONAL, FACTORS},
};

static const struct built_in *find_built_in(const char *name) {
    for (size_t i = 0; i < sizeof built_ins / sizeof *built_ins; i++)
        if (strcmp(name, built_ins[i].type.name) == 0) return &built_ins[i];
    return NULL;
}

typedef struct {
    dc_pool *pool;
    dc_smoother *smoother;
    const dc_options *options;
} creation;

static dc_status create_plugin(void *context) {
    const creation *c = context;
    dc_smoother *s = c->smoother;
    if (!s->type->apply) return dc_fail(DC_ERROR_PLUGIN, "it has no operation apply");
    if (!s->type->create) return s->state = &s->level, DC_OK;
    DC_TRY(s->type->create(&s->level, c->options, &s->state));
    if (s->type->destroy) dc_pool_defer(c->pool, s->type->destroy, s->state);
    return dc_pool_status(c->pool);
}

/* A type of NULL is in the shared object that the smoother's kind names as a setting. */
static dc_status set_up_plugin(dc_pool *pool, dc_method *method, const void *type, void *context,
                               dc_smoother *s) {
    if (!type) DC_TRY(dc_load_plugin(pool, method, s->kind, &type));
    s->type = type;
    s->is_plugin = true;
    s->level.context = context;
    DC_TRY(dc_level_in(pool, method, DC_USES_LAMBDA, &s->level));
    return dc_call_plugin(s->level.layout->comm, s->kind, s->type->name, create_plugin,
                          &(creation){pool, s, method->options});
}

static dc_status set_up_built_in(dc_pool *pool, dc_method *method, const struct built_in *built_in,
                                 dc_smoother *s) {
    s->type = &built_in->type;
    s->is_polynomial = built_in->family == POLYNOMIAL;
    method->uncounted |= built_in->family == FACTORS;
    DC_TRY(dc_level_in(pool, method, built_in->uses, &s->level));
    const dc_status status = built_in->setup(pool, &s->level, method->options, &s->state);
    if (status == DC_OK) return DC_OK;
    return dc_fail(status, "the smoother %s failed: %s", s->type->name, dc_error_message());
}

/* The built-in smoothers are symmetric by construction. They are definite if the diagonal is
 * positive and lambda, as they stretch it, bounds the spectrum, as it does with these settings. */
static bool is_known_to_be_safe(const dc_smoother *s, const dc_method *method) {
    const dc_options *options = method->options;
    const dc_diagonal_traits traits = dc_level_choices_of(method).traits;
    const bool has_bound = !isnan(s->level.lambda);
    if (s->is_plugin || (has_bound && traits.bound_from_stiffness)) return false;
    return traits.quality >= (has_bound ? DC_DIAGONAL_CLOSE : DC_DIAGONAL_EXACT) &&
           dc_options_real(options, "interval_boost") >= dc_options_real(NULL, "interval_boost") &&
           dc_options_real(options, "eigen_steps") >= dc_options_real(NULL, "eigen_steps") &&
           dc_options_real(options, "damping") <= dc_options_real(NULL, "damping");
}

static dc_status check(const dc_smoother *s, bool is_whole, dc_method *method) {
    const dc_options *options = method->options;
    const bool automatic = dc_options_is(options, "probe", "auto");
    if (automatic ? is_known_to_be_safe(s, method) : dc_options_is(options, "probe", "never"))
        return DC_OK;
    const double start = dc_seconds();
    const dc_demands demands = {method->krylov, is_whole,
                                (uint64_t)dc_options_integer(options, "seed")};
    char fault[DC_WARNING_SIZE] = "";
    DC_TRY(dc_probe_smoother(s, demands, fault));
    method->probe_seconds += dc_seconds() - start;
    if (!fault[0]) return DC_OK;
    /* The paper counts iterations with diagonals that make its smoother indefinite. */
    if (automatic ? s->is_plugin : dc_options_is(options, "probe", "always"))
        return dc_fail(DC_ERROR_PLUGIN, "%s (probe = warn runs it all the same)", fault);
    if (!method->warning[0]) memcpy(method->warning, fault, sizeof fault);
    return DC_OK;
}

static dc_status choose_precision(dc_pool *pool, const dc_method *method, dc_smoother *s) {
    const dc_operator *op = s->level.op;
    if (!method->allows_single || !s->is_polynomial || op->consistent ||
        !dc_options_is(method->options, "precision", "single"))
        return DC_OK;
    /* Where A has a kernel so has the coarse matrix, whose solver would magnify the rounding. */
    if (op->harmonic_counts[op->degree] > 0) return DC_OK;
    dc_polynomial *p = s->state;
    s->single = dc_suits_single(p->weights) && dc_suits_single(op->lumped_inverse);
    if (s->single) *p = dc_polynomial_in_single(pool, p);
    return dc_pool_agree(pool, op->mesh->comm);
}

dc_status dc_smoother_in(dc_pool *pool, dc_method *method, dc_level where, dc_smoother *s) {
    const dc_plugins *plugins = &method->given->plugins;
    const struct built_in *built_in =
        plugins->smoother ? NULL : find_built_in(dc_options_text(method->options, "smoother"));
    /* A stored matrix has no potentials, and the rest of Hiptmair's smoother is Chebyshev's. */
    if (built_in && built_in->setup == dc_setup_hiptmair && where.matrix)
        built_in = find_built_in("chebyshev");
    *s = (dc_smoother){where, .kind = "smoother"};
    DC_TRY(built_in ? set_up_built_in(pool, method, built_in, s)
                    : set_up_plugin(pool, method, plugins->smoother, plugins->smoother_context, s));
    DC_TRY(check(s, false, method));
    /* With an indefinite smoother, CG's count would hang on the rounding. */
    return is_known_to_be_safe(s, method) ? choose_precision(pool, method, s) : DC_OK;
}

dc_status dc_preconditioner_in(dc_pool *pool, dc_method *method, dc_smoother *s) {
    const dc_composition *given = method->given;
    *s = (dc_smoother){dc_finest_level(method->op), .kind = "preconditioner"};
    DC_TRY(set_up_plugin(pool, method, given->preconditioner, given->preconditioner_context, s));
    return check(s, true, method);
}

typedef struct {
    const dc_smoother *smoother;
    const dc_vector *b;
    dc_vector *x;
    bool x_is_zero;
} application;

static dc_status apply_plugin(void *context) {
    const application *a = context;
    const dc_smoother *s = a->smoother;
    DC_TRY(s->type->apply(s->state, a->b, a->x, a->x_is_zero));
    const double *inverse = s->level.inverse_diagonal->values;
    for (dc_index i = 0; i < a->x->layout->owned; i++)
        if (inverse[i] == 0) a->x->values[i] = 0; /* it is fixed */
    if (isfinite(dc_vector_local_dot(a->x, a->x))) return DC_OK;
    return dc_fail(DC_ERROR_NUMERIC, "it left a NaN or an overflow in x");
}

dc_status dc_smoother_apply(const dc_smoother *s, const dc_vector *b, dc_vector *x,
                            bool x_is_zero) {
    if (x_is_zero && !s->is_polynomial) dc_vector_fill(x, 0);
    if (!s->is_plugin) return s->type->apply(s->state, b, x, x_is_zero);
    const dc_status status = dc_call_plugin(x->layout->comm, s->kind, s->type->name, apply_plugin,
                                            &(application){s, b, x, x_is_zero});
    if (status != DC_OK) dc_vector_fill(x, 0); /* a back end's CG may take another step with it */
    return status;
}
