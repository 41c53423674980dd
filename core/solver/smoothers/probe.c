/* Tests what CG needs of a smoother. It must take x to x + B (b - A x), for one symmetric B, and
 * the eigenvalues of B A must lie between 0 and 2. A failure is certain; a pass is not a proof. */
#include "base/comm.h"
#include "linalg/tridiagonal.h"
#include "solver/smoothers/parts.h"

#include <math.h>
#include <stdio.h>

enum { STEPS = 12, STREAM = 1 << 20 };

/* Loose enough for a smoother that works in single precision. */
static const double tolerance = 1e-4;

typedef struct {
    dc_smoother *smoother;
    dc_operator *op;
    dc_vector *u, *v, *bu, *bv, *x, *r;
} probe;

#define REPORT(p, format, ...)                                                                     \
    ((void)snprintf((p)->smoother->warning, DC_WARNING_SIZE, "the smoother %.60s " format,         \
                    (p)->smoother->type->name ? (p)->smoother->type->name : "plug-in",             \
                    __VA_ARGS__),                                                                  \
     DC_OK)

static dc_status apply_b(const probe *p, const dc_vector *b, dc_vector *x) {
    dc_vector_fill(x, 0);
    return dc_smoother_apply(p->smoother, b, x, true);
}

/* A random vector in the range of A, to which every material gives about the same energy. */
static dc_status draw(const probe *p, uint64_t seed, uint64_t stream, dc_vector *b) {
    DC_TRY(dc_diagonal(p->op, "baseline", NULL, p->r));
    dc_operator_random(p->op, p->op->degree, seed, STREAM + stream, true, p->x);
    for (dc_index i = 0; i < b->layout->owned; i++) p->x->values[i] /= sqrt(p->r->values[i]);
    return dc_operator_apply(p->op, p->x, b);
}

/* From x = B v, the smoother must give x + B (u - A x). */
static dc_status test_iteration(const probe *p) {
    dc_vector_copy(p->x, p->bv);
    DC_TRY(dc_smoother_apply(p->smoother, p->u, p->x, false));
    dc_vector_axpby(p->x, -1, p->bv, 1);
    DC_TRY(dc_operator_residual(p->op, p->u, p->bv, p->r));
    DC_TRY(apply_b(p, p->r, p->bv));
    dc_vector_axpby(p->x, -1, p->bv, 1);
    const double miss = dc_vector_norm(p->x), size = dc_vector_norm(p->bv);
    if (miss <= tolerance * size) return DC_OK;
    return REPORT(p,
                  "is not x + B (b - A x) for a fixed linear B: from a random x it is off by %.2g "
                  "of the step. Does it ignore x, misuse x_is_zero, or keep state between calls?",
                  miss / size);
}

/* For random vectors of n entries, u·Bv is about 1/√n of u·Bu. */
static dc_status test_symmetry(const probe *p, double uv, double vu, double energy) {
    if (fabs(uv - vu) * sqrt((double)p->u->layout->global) <= tolerance * energy) return DC_OK;
    return REPORT(p,
                  "is not symmetric: for random u and v, u.Bv is %.6g and v.Bu is %.6g. Its steps "
                  "must read the same backwards, as a forward sweep and then a backward one do, "
                  "and not depend on inner products",
                  uv, vu);
}

/* The Ritz values of CG, preconditioned by B, lie within the spectrum of B A. */
static dc_status test_spectrum(const probe *p, dc_tridiagonal *lanczos) {
    dc_vector *r = p->u, *z = p->bu, *direction = p->x;
    double rho = dc_vector_dot(r, z), beta = 0;
    const double negligible = 1e-10 * fabs(rho);
    for (int step = 0; step < STEPS && rho > negligible; step++) {
        dc_vector_axpby(direction, 1, z, beta);
        DC_TRY(dc_operator_apply(p->op, direction, z));
        const double alpha = rho / dc_vector_dot(direction, z), previous = rho;
        dc_tridiagonal_add_step(lanczos, alpha, beta);
        dc_vector_axpby(r, -alpha, z, 1);
        DC_TRY(apply_b(p, r, z));
        rho = dc_vector_dot(r, z);
        beta = rho / previous;
    }
    if (lanczos->size == 0 || !(rho >= -negligible))
        return REPORT(p,
                      "is not positive definite: r.Br is %.3g for some r, so it does not reduce "
                      "that error. Check its sign, that the diagonal is positive, and that lambda "
                      "bounds the spectrum",
                      rho);
    double smallest = 0, largest = 0;
    dc_tridiagonal_extremes(lanczos, &smallest, &largest);
    if (!(largest > 2)) return DC_OK;
    return REPORT(p,
                  "diverges: it multiplies some error by %.3g or more, so the cycle may be "
                  "indefinite. Damp it, or raise its bound on the spectrum",
                  largest - 1);
}

static dc_status run_tests(const probe *p, uint64_t seed, dc_tridiagonal *lanczos) {
    DC_TRY(draw(p, seed, 0, p->u));
    DC_TRY(draw(p, seed, 1, p->v));
    if (dc_vector_norm(p->u) == 0) return DC_OK; /* there are no unknowns */
    DC_TRY(apply_b(p, p->u, p->bu));
    DC_TRY(apply_b(p, p->v, p->bv));
    const double uv = dc_vector_dot(p->u, p->bv), vu = dc_vector_dot(p->v, p->bu);
    const double energy = fabs(dc_vector_dot(p->u, p->bu));
    const char *warning = p->smoother->warning;
    DC_TRY(test_iteration(p));
    if (!*warning) DC_TRY(test_symmetry(p, uv, vu, energy + fabs(uv)));
    return *warning ? DC_OK : test_spectrum(p, lanczos);
}

dc_status dc_probe_smoother(dc_smoother *smoother, uint64_t seed) {
    DC_SCOPE(scratch);
    dc_operator *op = smoother->level.op;
    probe p = {.smoother = smoother, .op = op};
    dc_vector **work[] = {&p.u, &p.v, &p.bu, &p.bv, &p.x, &p.r};
    for (size_t i = 0; i < sizeof work / sizeof *work; i++)
        *work[i] = dc_vector_in(&scratch, smoother->level.layout);
    dc_tridiagonal lanczos = dc_tridiagonal_in(&scratch, STEPS);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const double before = dc_operator_applications(op);
    DC_TRY(run_tests(&p, seed, &lanczos));
    const int64_t entries =
        op->stiffness->entries + op->coupling->entries + op->coupling_t->entries;
    op->work -= (dc_operator_applications(op) - before) * (double)entries;
    return DC_OK;
}
