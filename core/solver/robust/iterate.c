/* CG on one system of the Hodge decomposition. It ends at its aim, where rounding takes over, or
 * when it is so slow that a stronger preconditioner is the better way on. */
#include "solver/robust/hodge.h"

#include <float.h>
#include <math.h>

/* Progress is judged every REVIEW steps, which is about what a whole solve takes on a good mesh. It
 * is too slow if it leads to more than BUDGET steps, which leaves a margin to the default limit.
 * But up to PATIENCE steps, over several passes if need be, take far less time than a large
 * factorisation. */
enum { REVIEW = 30, BUDGET = 120, PATIENCE = 400 };

/* On a singular system CG diverges once only the part of b outside the range is left. The caller
 * then does better to start again from the true residual, if the solve has gained a factor of GAIN.
 * But the residual also rises for a while whenever CG finds a small eigenvalue, by up to the root
 * of the contrast. So divergence takes a rise of STEEP_RISE, or one of RISE from a value that is
 * within NEAR times of the rounding in A x. */
static const double GAIN = 10, RISE = 10, STEEP_RISE = 1e4, NEAR = 100;

/* A residual within this factor of the aim is within its margin, and so the first rise is the end.
 */
static const double ALMOST = 2;

/* Where no help can be had, a solve that meets max_iterations with this gain is not a failure: the
 * next pass goes on from there. Ten digits then take at most five passes. */
static const double STEADY_GAIN = 100;

/* The iterate with the least residual so far. */
typedef struct {
    double residual;
    bool is_current; /* else it is in x */
    dc_vector *x;
} best_iterate;

static void keep_best(const dc_cg_state *cg, const dc_vector *x, best_iterate *best) {
    if (cg->broke_down) return;
    if (cg->residual < best->residual) {
        best->residual = cg->residual;
        best->is_current = true;
    } else if (best->is_current) {
        dc_vector_copy(best->x, x);
        dc_vector_axpby(best->x, -cg->alpha, cg->p, 1);
        best->is_current = false;
    }
}

static bool diverges(dc_hodge_system *s, const dc_vector *x, double first, double least) {
    if (first < GAIN * least) return false;
    if (least <= ALMOST && s->cg.residual > least) return true;
    if (s->cg.broke_down || s->cg.residual > STEEP_RISE * least) return true;
    if (s->cg.residual < RISE * least) return false;
    dc_vector *terms = s->cg.z; /* which is free between steps */
    dc_vector_multiply(terms, s->a.diagonal, x);
    return least <= NEAR * DBL_EPSILON * dc_vector_scaled_norm(s->cg.scales, terms);
}

/* Whether the progress so far points to more steps than a limit. */
static bool points_beyond(int limit, int steps, double first, double least) {
    return steps * log(first) > limit * log(first / least);
}

static dc_status iterate(dc_hodge *h, dc_system system, const dc_vector *b, const dc_vector *scales,
                         dc_vector *x) {
    DC_SCOPE(scratch);
    dc_hodge_system *s = &h->systems[system];
    dc_hodge_record *record = &h->record;
    s->cg.scales = scales;
    s->cg.product = h->flexible ? dc_vector_in(&scratch, x->layout) : NULL;
    dc_cg_start(&s->cg, b, x);
    const double first = s->cg.residual, norm = dc_vector_norm(b);
    best_iterate best = {first, true, dc_vector_in(&scratch, x->layout)};
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));

    int steps = 0;
    while (s->cg.residual > 1 && steps < h->max_iterations) {
        if (s->multigrid) s->multigrid->norm = norm * s->cg.residual / first;
        DC_TRY(dc_cg_step(&s->cg, dc_map_of_sweeper(&s->a.product),
                          (dc_map){dc_hodge_precondition, s}, x));
        steps++;
        keep_best(&s->cg, x, &best);
        if (s->cg.residual <= 1 || diverges(s, x, first, best.residual)) break;
        if (!s->cg.broke_down &&
            (steps % REVIEW != 0 || !points_beyond(BUDGET, steps, first, best.residual)))
            continue;
        const bool hopeless =
            s->cg.broke_down || points_beyond(PATIENCE, steps, first, best.residual);
        bool got = false;
        DC_TRY(dc_hodge_get_help(h, system, hopeless, &got));
        record->got_help |= got;
        if (got || s->cg.broke_down || s->help == DC_EXACT_EVERYWHERE) break;
    }
    if (!best.is_current) dc_vector_copy(x, best.x);
    if (system != DC_CELLS) record->iterations += steps; /* those are tens of times smaller */
    if (steps > record->longest) record->longest = steps;
    record->reached = best.residual;
    if (best.residual > 1 && steps == h->max_iterations) {
        const bool steady = record->refused_help && first >= STEADY_GAIN * best.residual;
        record->unfinished |= steady;
        record->exhausted |= !steady;
    }
    return DC_OK;
}

dc_status dc_hodge_solve(dc_hodge *h, dc_system system, dc_vector *b, const dc_vector *scales,
                         dc_vector *x) {
    h->record.reached = dc_vector_scaled_norm(scales, b);
    if (h->record.reached <= 1) { /* which may spare the whole set-up */
        dc_vector_fill(x, 0);
        return DC_OK;
    }
    DC_TRY(dc_hodge_prepare(h, system));
    const dc_hodge_system *s = &h->systems[system];
    if (s->degree != 1) {
        const dc_pieces *pieces = NULL;
        DC_TRY(dc_hodge_pieces(h, s->degree, &pieces));
        dc_pieces_cancel(pieces, s->a.diagonal, b, NULL);
    }
    return iterate(h, system, b, scales, x);
}

dc_status dc_hodge_reduce(dc_hodge *h, dc_system system, dc_vector *b, double factor,
                          dc_vector *x) {
    DC_SCOPE(scratch);
    dc_vector *scales = dc_vector_in(&scratch, b->layout);
    DC_TRY(dc_pool_agree(&scratch, b->layout->comm));
    DC_TRY(dc_hodge_prepare(h, system));
    const double *diagonal = h->systems[system].a.diagonal->values;
    for (dc_index i = 0; i < b->layout->owned; i++)
        scales->values[i] = diagonal[i] > 0 ? 1 / sqrt(diagonal[i]) : 0;
    const double first = dc_vector_scaled_norm(scales, b);
    if (first > 0) dc_vector_axpby(scales, 1 / (factor * first), scales, 0);
    return dc_hodge_solve(h, system, b, scales, x);
}
