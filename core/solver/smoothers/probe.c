/* Tests what the Krylov method needs of a smoother or a preconditioner B. A failure is certain; a
 * pass is not a proof.
 *
 *     GMRES          B is not zero
 *     flexible CG    r·B r > 0
 *     CG             B is fixed, linear, symmetric and positive definite. A smoother takes x to
 *                    x + B (b - A x), and reduces every error. It may use B before the coarse
 *                    correction, where x is zero, and Bᵀ after it. */
#include "algebra/algebra.h"
#include "linalg/tridiagonal.h"
#include "solver/smoothers/parts.h"

#include <math.h>
#include <stdio.h>

enum { STEPS = 12, STREAM = 1 << 20 };

/* Loose enough for a smoother that works in single precision. */
static const double tolerance = 1e-4;

typedef struct {
    const dc_smoother *smoother;
    dc_demands demands;
    dc_map a;
    char *fault;
    bool is_pair; /* B and Bᵀ differ */
    dc_vector *u, *v, *bu, *bv, *x, *r;
} probe;

#define REPORT(p, format, ...)                                                                     \
    ((void)snprintf((p)->fault, DC_WARNING_SIZE, "the %.14s %.60s " format, (p)->smoother->kind,   \
                    (p)->smoother->type->name ? (p)->smoother->type->name : "plug-in",             \
                    __VA_ARGS__),                                                                  \
     DC_OK)

/* x = B b, as before the coarse correction or after it. */
static dc_status apply_b(const probe *p, bool before, const dc_vector *b, dc_vector *x) {
    dc_vector_fill(x, 0);
    return dc_smoother_apply(p->smoother, b, x, before || p->demands.is_whole);
}

/* A random vector in the range of A, to which every material gives about the same energy. */
static dc_status draw(const probe *p, uint64_t stream, dc_vector *b) {
    const dc_level *level = &p->smoother->level;
    if (level->matrix) {
        dc_matrix_diagonal(level->matrix, p->r);
        for (dc_index i = 0; i < b->layout->owned; i++)
            if (p->r->values[i] > 0) p->r->values[i] = 1 / p->r->values[i];
        return dc_random_load(p->a, p->r, stream, b);
    }
    DC_TRY(dc_diagonal(level->op, "baseline", NULL, p->r));
    dc_operator_random(level->op, level->form, p->demands.seed, STREAM + stream, true, p->x);
    for (dc_index i = 0; i < b->layout->owned; i++) p->x->values[i] /= sqrt(p->r->values[i]);
    return p->a.apply(p->a.context, p->x, b);
}

/* From x = B v, a smoother must give x + B (u - A x). */
static dc_status test_iteration(const probe *p) {
    dc_vector_copy(p->x, p->bv);
    DC_TRY(dc_smoother_apply(p->smoother, p->u, p->x, false));
    dc_vector_axpby(p->x, -1, p->bv, 1);
    DC_TRY(dc_level_residual(&p->smoother->level, p->u, p->bv, p->r));
    DC_TRY(apply_b(p, false, p->r, p->bv));
    dc_vector_axpby(p->x, -1, p->bv, 1);
    const double miss = dc_vector_norm(p->x), size = dc_vector_norm(p->bv);
    if (miss <= tolerance * size) return DC_OK;
    return REPORT(p,
                  "is not x + B (b - A x) for a fixed linear B: from a random x it is off by %.2g "
                  "of the step. Does it ignore x, or keep state between calls? If that is meant, "
                  "use krylov = fcg or gmres",
                  miss / size);
}

/* A preconditioner must give B u + B v for u + v. */
static dc_status test_linearity(const probe *p) {
    dc_vector_copy(p->r, p->u);
    dc_vector_axpby(p->r, 1, p->v, 1);
    DC_TRY(apply_b(p, true, p->r, p->x));
    const double size = dc_vector_norm(p->x);
    dc_vector_axpby(p->x, -1, p->bu, 1);
    dc_vector_axpby(p->x, -1, p->bv, 1);
    const double miss = dc_vector_norm(p->x);
    if (miss <= tolerance * size) return DC_OK;
    return REPORT(p,
                  "is not fixed and linear: B (u + v) is off B u + B v by %.2g of itself. If that "
                  "is meant, use krylov = fcg or gmres",
                  miss / size);
}

/* For random vectors of n entries, u·Bv is about 1/√n of u·Bu. */
static bool agree(const probe *p, double uv, double vu, double energy) {
    return fabs(uv - vu) * sqrt((double)p->u->layout->global) <= tolerance * (energy + fabs(uv));
}

/* A symmetric map for Lanczos: B itself, or of a pair the one and then the other. */
static dc_status apply_symmetric(const probe *p, const dc_vector *b, dc_vector *x) {
    DC_TRY(apply_b(p, true, b, x));
    return p->is_pair ? dc_smoother_apply(p->smoother, b, x, false) : DC_OK;
}

static dc_status report_indefinite(const probe *p, double energy) {
    return REPORT(p,
                  "is not positive definite: r.Br is %.3g for some r, so it does not reduce that "
                  "error. Check its sign, that the diagonal is positive, and that lambda bounds "
                  "the spectrum",
                  energy);
}

/* The Ritz values of CG, preconditioned by B, lie within the spectrum of B A. */
static dc_status test_spectrum(const probe *p, dc_tridiagonal *lanczos) {
    dc_vector *r = p->u, *z = p->bu, *direction = p->x;
    if (p->is_pair) DC_TRY(apply_symmetric(p, r, z));
    double rho = dc_vector_dot(r, z), beta = 0;
    const double negligible = 1e-10 * fabs(rho);
    for (int step = 0; step < STEPS && rho > negligible; step++) {
        dc_vector_axpby(direction, 1, z, beta);
        DC_TRY(p->a.apply(p->a.context, direction, z));
        const double alpha = rho / dc_vector_dot(direction, z), previous = rho;
        dc_tridiagonal_add_step(lanczos, alpha, beta);
        dc_vector_axpby(r, -alpha, z, 1);
        DC_TRY(apply_symmetric(p, r, z));
        rho = dc_vector_dot(r, z);
        beta = rho / previous;
    }
    if (lanczos->size == 0 || !(rho >= -negligible)) return report_indefinite(p, rho);
    double smallest = 0, largest = 0;
    dc_tridiagonal_extremes(lanczos, &smallest, &largest);
    if (p->demands.is_whole || !(largest > 2)) return DC_OK;
    return REPORT(p,
                  "diverges: it multiplies some error by %.3g or more, so the cycle may be "
                  "indefinite. Damp it, or raise its bound on the spectrum",
                  largest - 1);
}

static dc_status test_for_cg(probe *p, dc_tridiagonal *lanczos) {
    const double energy = fabs(dc_vector_dot(p->u, p->bu)), vu = dc_vector_dot(p->v, p->bu);
    DC_TRY(apply_b(p, true, p->v, p->bv));
    p->is_pair = !agree(p, dc_vector_dot(p->u, p->bv), vu, energy);
    DC_TRY(apply_b(p, false, p->v, p->bv));
    const double uv = dc_vector_dot(p->u, p->bv);
    DC_TRY(p->demands.is_whole ? test_linearity(p) : test_iteration(p));
    if (*p->fault) return DC_OK;
    if (agree(p, uv, vu, energy)) return test_spectrum(p, lanczos);
    return REPORT(
        p,
        "is not symmetric: for random u and v, u.Bv is %.6g and v.Bu is %.6g. CG needs "
        "steps that read the same backwards, whatever x_is_zero saves, and no inner products; "
        "krylov = fcg or gmres does not",
        uv, vu);
}

static dc_status run_tests(probe *p, dc_tridiagonal *lanczos) {
    DC_TRY(draw(p, 0, p->u));
    DC_TRY(draw(p, 1, p->v));
    if (dc_vector_norm(p->u) == 0) return DC_OK; /* there are no unknowns */
    DC_TRY(apply_b(p, true, p->u, p->bu));
    if (p->demands.krylov == DC_CG) return test_for_cg(p, lanczos);
    if (dc_vector_norm(p->bu) == 0) return REPORT(p, "%s", "gives zero for a random residual");
    const double energy = dc_vector_dot(p->u, p->bu);
    return p->demands.krylov == DC_GMRES || energy > 0 ? DC_OK : report_indefinite(p, energy);
}

dc_status dc_probe_smoother(const dc_smoother *smoother, dc_demands demands,
                            char fault[DC_WARNING_SIZE]) {
    DC_SCOPE(scratch);
    dc_operator *op = smoother->level.op;
    probe p = {smoother, demands, dc_level_map(&smoother->level), .fault = fault};
    dc_vector **work[] = {&p.u, &p.v, &p.bu, &p.bv, &p.x, &p.r};
    for (size_t i = 0; i < sizeof work / sizeof *work; i++)
        *work[i] = dc_vector_in(&scratch, smoother->level.layout);
    dc_tridiagonal lanczos = dc_tridiagonal_in(&scratch, STEPS);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const double work_before = op->work;
    DC_TRY(run_tests(&p, &lanczos));
    op->work = work_before;
    return DC_OK;
}
