/* Why a method converges as it does: the spectrum of the preconditioned operator, the two-grid
 * factor, and what the smoother leaves of an error. */
#include "algebra/algebra.h"
#include "linalg/gathered.h"
#include "linalg/lapack.h"
#include "solver/solver.h"

#include <math.h>

/* Random vectors that no diagonal and no probe uses. */
enum { STREAM = 1 << 21 };

/* Where a new direction is no longer than this share of B A v, the Krylov space is invariant. It is
 * above the rounding of a cycle in single precision. */
static const double INVARIANT = 1e-5;

/* The split of an error is good to about this. */
static const double SPLIT_ACCURACY = 1e-8;

/* Some ten seconds. A larger coarse matrix gets no two-grid factor. */
static const double MOST_OPERATIONS = 2e10;

/* An error to which every unknown gives about the same energy. */
static dc_status draw_error(const dc_task *t, dc_vector *error) {
    DC_SCOPE(scratch);
    dc_operator *op = t->method.op;
    dc_vector *diagonal = NULL;
    DC_TRY(dc_new_vector(&scratch, error->layout, &diagonal));
    DC_TRY(dc_diagonal(op, "baseline", NULL, diagonal));
    dc_operator_random(op, op->degree, (uint64_t)dc_options_integer(t->method.options, "seed"),
                       STREAM, true, error);
    for (dc_index i = 0; i < error->layout->owned; i++)
        if (error->values[i] != 0) error->values[i] /= sqrt(diagonal->values[i]);
    return DC_OK;
}

/* Arnoldi's method for B A in A's inner product. For a symmetric B it is Lanczos's. */
typedef struct {
    int steps;
    dc_vector *v[DC_RITZ_VALUES + 1], *av[DC_RITZ_VALUES + 1];
    double h[DC_RITZ_VALUES][DC_RITZ_VALUES + 1]; /* by columns */
} arnoldi;

/* Makes v[j] orthonormal to those before it, and gives its length in between, or 0. */
static dc_status orthonormalise(dc_operator *op, arnoldi *k, int j, double *length) {
    double removed = 0;
    /* A good B leaves little of B A v, and one pass would then leave its rounding. */
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < j; i++) {
            const double share = dc_vector_dot(k->av[i], k->v[j]);
            dc_vector_axpby(k->v[j], -share, k->v[i], 1);
            k->h[j - 1][i] += share;
            removed += share * share;
        }
    }
    DC_TRY(dc_operator_apply(op, k->v[j], k->av[j]));
    const double square = dc_vector_dot(k->v[j], k->av[j]);
    *length = square > INVARIANT * INVARIANT * removed && isfinite(square) ? sqrt(square) : 0;
    if (*length == 0) return DC_OK;
    dc_vector_axpby(k->v[j], 1 / *length, k->v[j], 0);
    dc_vector_axpby(k->av[j], 1 / *length, k->av[j], 0);
    return DC_OK;
}

static dc_status find_ritz_values(const dc_task *t, dc_converted *b, double ritz[][2], int *count) {
    DC_SCOPE(scratch);
    dc_operator *op = t->method.op;
    arnoldi k = {0};
    for (int j = 0; j <= DC_RITZ_VALUES; j++) {
        k.v[j] = dc_vector_in(&scratch, t->cycle->smoother.level.layout);
        k.av[j] = dc_vector_in(&scratch, t->cycle->smoother.level.layout);
    }
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    double length = 0;
    DC_TRY(draw_error(t, k.v[0]));
    DC_TRY(orthonormalise(op, &k, 0, &length));
    const dc_map map = dc_converted_map(b);
    for (; k.steps < DC_RITZ_VALUES && length > 0; k.steps++) {
        const int j = k.steps;
        b->norm = dc_vector_norm(k.av[j]);
        DC_TRY(map.apply(map.context, k.av[j], k.v[j + 1]));
        dc_remove_harmonics(&t->solver->hodge.harmonics[op->degree], k.v[j + 1]);
        DC_TRY(orthonormalise(op, &k, j + 1, &length));
        k.h[j][j + 1] = length;
    }

    const int one = 1, stride = DC_RITZ_VALUES + 1;
    double real_parts[DC_RITZ_VALUES], imaginary_parts[DC_RITZ_VALUES], work[DC_RITZ_VALUES + 1];
    int info = k.steps == 0;
    for (int j = 0; j < k.steps; j++) info |= !isfinite(k.h[j][j]);
    if (info == 0)
        dhseqr_("E", "N", &k.steps, &one, &k.steps, k.h[0], &stride, real_parts, imaginary_parts,
                work, &one, work, &stride, &info, 1, 1);
    *count = info == 0 ? k.steps : 0;
    for (int j = 0; j < *count; j++) {
        ritz[j][0] = real_parts[j];
        ritz[j][1] = t->method.krylov == DC_CG ? 0 : imaginary_parts[j]; /* which is rounding */
    }
    return DC_OK;
}

/* The spectral radius of I - B A, for the cycle B with an exact coarse solve. */
static dc_status find_two_grid_factor(const dc_task *t, double *factor) {
    DC_SCOPE(scratch);
    dc_map exact;
    const dc_status status =
        dc_gathered_inverse_in(&scratch, t->cycle->hierarchy->matrix, NULL,
                               (dc_factoring){true, 0, MOST_OPERATIONS}, &exact);
    if (status == DC_ERROR_LIMIT || status == DC_ERROR_NUMERIC) return DC_OK;
    DC_TRY(status);
    dc_converted *two_grid = NULL;
    double ritz[DC_RITZ_VALUES][2];
    int count = 0;
    DC_TRY(dc_cycle_with_in(&scratch, t->cycle, exact, &two_grid));
    DC_TRY(find_ritz_values(t, two_grid, ritz, &count));
    for (int j = 0; j < count; j++) *factor = fmax(*factor, hypot(1 - ritz[j][0], ritz[j][1]));
    return DC_OK;
}

/* The weighted L2 norms of e's projection D a on the derivatives of potentials, and of the rest. */
static dc_status split_error(const dc_task *t, const dc_vector *e, double *of_potentials,
                             double *rest) {
    DC_SCOPE(scratch);
    dc_hodge *hodge = &t->solver->hodge;
    dc_operator *op = hodge->op;
    const dc_layout *lower = dc_operator_layout(op, op->degree - 1);
    dc_vector *load = dc_vector_in(&scratch, lower), *a = dc_vector_in(&scratch, lower);
    dc_vector *part = dc_vector_in(&scratch, e->layout),
              *weighted = dc_vector_in(&scratch, e->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const dc_matrix *mass = NULL;
    DC_TRY(dc_operator_mass(op, op->degree, &mass));
    dc_matrix_apply(op->coupling_t, e, load);
    do {
        hodge->record = (dc_hodge_record){0};
        DC_TRY(dc_hodge_reduce(hodge, DC_POTENTIAL, load, SPLIT_ACCURACY, a));
    } while (hodge->record.got_help);
    dc_complex_derivative(op->forms, op->degree - 1, a, part);
    dc_matrix_apply(mass, part, weighted);
    *of_potentials = sqrt(dc_vector_dot(part, weighted));
    dc_vector_axpby(part, 1, e, -1);
    dc_matrix_apply(mass, part, weighted);
    *rest = sqrt(dc_vector_dot(part, weighted));
    return DC_OK;
}

/* Potentials' derivatives are gradients among the edges, and solenoidal among the faces. */
static dc_status follow_error(const dc_task *t, dc_findings *findings) {
    DC_SCOPE(scratch);
    const dc_smoother *smoother = &t->cycle->smoother;
    const dc_layout *layout = smoother->level.layout;
    dc_vector *e = dc_vector_in(&scratch, layout),
              *x = dc_work_vector_in(&scratch, layout, smoother->single),
              *zero = dc_work_vector_in(&scratch, layout, smoother->single);
    DC_TRY(dc_pool_agree(&scratch, layout->comm));
    const bool edges = t->method.op->degree == DC_HCURL;
    double *of_potentials = edges ? findings->gradient : findings->solenoidal,
           *rest = edges ? findings->solenoidal : findings->gradient;
    const int usual = dc_options_integer(NULL, "max_iterations");
    if (t->max_iterations < usual) t->solver->hodge.max_iterations = usual; /* for the splits */
    DC_TRY(draw_error(t, e));
    const double size = dc_vector_norm(e);
    if (size == 0) return DC_OK;
    dc_vector_axpby(e, 1 / size, e, 0);
    dc_vector_copy(x, e);
    for (int j = 0; j <= DC_SMOOTHINGS; j++) {
        if (j > 0) DC_TRY(dc_smoother_apply(smoother, zero, x, false));
        dc_vector_copy(e, x);
        if (!isfinite(dc_vector_norm(e))) return DC_OK;
        DC_TRY(split_error(t, e, &of_potentials[j], &rest[j]));
    }
    for (int j = DC_SMOOTHINGS; j >= 0; j--) {
        of_potentials[j] = of_potentials[0] > 0 ? of_potentials[j] / of_potentials[0] : 0;
        rest[j] = rest[0] > 0 ? rest[j] / rest[0] : 0;
    }
    findings->smoothings = DC_SMOOTHINGS;
    return DC_OK;
}

dc_status dc_explain(const dc_task *t) {
    dc_findings *findings = &t->solver->findings;
    DC_TRY(find_ritz_values(t, t->cycle->preconditioner, findings->ritz, &findings->ritz_count));
    if (!t->cycle->hierarchy) return DC_OK;
    DC_TRY(find_two_grid_factor(t, &findings->two_grid_factor));
    return follow_error(t, findings);
}
