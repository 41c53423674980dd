/* Exact solves for the systems on which multigrid is too slow. A problem on which it is not pays
 * nothing for them. */
#include "base/comm.h"
#include "linalg/gathered.h"
#include "solver/robust/hodge.h"

/* A few minutes of one core. */
static const double MOST_OPERATIONS = 2e11;

/* A singular block can be factored once its diagonal is raised by a little more than its rounding.
 * The next share is tried if a pivot is still negative. */
static const double SHIFTS[] = {1e-13, 1e-11, 1e-9};

/* Marks the free unknowns that a help solves for. Returns whether that help is worth having. */
static bool choose_unknowns(const dc_hodge *h, const dc_hodge_system *s, dc_help help,
                            bool *chosen) {
    const dc_mesh *mesh = h->op->mesh;
    const dc_numbering *numbering = &dc_operator_space(h->op, s->degree)->numbering;
    const bool all = help == DC_EXACT_EVERYWHERE;
    if (!all && s->degree == 3) return false; /* the graph of cells knows nothing of their shapes */
    for (dc_index cell = 0; cell < mesh->cells && !all; cell++) {
        if (!h->survey->awkward[cell]) continue;
        for (int i = 0; i < numbering->per_cell; i++)
            chosen[dc_numbering_cell(numbering, cell)[i]] = true;
    }
    dc_gid count = 0, unknowns = 0;
    for (dc_index i = 0; i < s->a.diagonal->layout->owned; i++) {
        chosen[i] = (all || chosen[i]) && s->a.diagonal->values[i] > 0;
        count += chosen[i];
        unknowns += s->a.diagonal->values[i] > 0;
    }
    count = dc_count(mesh->comm, count);
    unknowns = dc_count(mesh->comm, unknowns);
    /* More than half of the unknowns cost nearly as much as all, which need no multigrid. */
    return count > 0 && (all || 2 * count <= unknowns);
}

static dc_status try_help(dc_hodge *h, dc_system system, dc_help help) {
    DC_SCOPE(scratch);
    dc_hodge_system *s = &h->systems[system];
    bool *chosen = DC_NEW(&scratch, bool, s->a.diagonal->layout->local);
    DC_TRY(dc_pool_agree(&scratch, h->op->mesh->comm));
    s->tried[help] = true;
    if (!choose_unknowns(h, s, help, chosen)) return DC_OK;
    const dc_cost before = dc_hodge_spent(h);
    DC_TRY(dc_hodge_assemble(h, system));
    dc_status status = DC_ERROR_NUMERIC;
    for (size_t i = 0; i < sizeof SHIFTS / sizeof *SHIFTS && status == DC_ERROR_NUMERIC; i++)
        status = dc_gathered_inverse_in(&h->pool, s->a.matrix, chosen,
                                        (dc_factoring){true, SHIFTS[i], MOST_OPERATIONS},
                                        &s->exact[help]);
    dc_hodge_book_setup(h, before);
    /* Without this help the solve goes on as it was. */
    return status == DC_ERROR_LIMIT || status == DC_ERROR_NUMERIC ? DC_OK : status;
}

dc_status dc_hodge_get_help(dc_hodge *h, dc_system system, bool *got) {
    dc_hodge_system *s = &h->systems[system];
    *got = false;
    if (h->own) return DC_OK; /* which is there to be measured */
    for (int help = (int)s->help + 1; help < DC_HELPS && !*got; help++) {
        if (!s->tried[help]) DC_TRY(try_help(h, system, (dc_help)help));
        *got = s->exact[help].apply != NULL;
        if (*got) s->help = (dc_help)help;
    }
    h->record.refused_help |= !*got && s->help != DC_EXACT_EVERYWHERE;
    return DC_OK;
}

void dc_hodge_drop_help(dc_hodge *h) {
    for (int system = 0; system < DC_SYSTEMS; system++) h->systems[system].help = DC_NO_HELP;
}

/* y += B (r - A y). */
static dc_status correct(dc_sweeper a, dc_map b, const dc_vector *r, dc_vector *y) {
    DC_SCOPE(scratch);
    dc_vector *rest = dc_vector_in(&scratch, y->layout), *step = dc_vector_in(&scratch, y->layout);
    DC_TRY(dc_pool_agree(&scratch, y->layout->comm));
    DC_TRY(a.sweep(a.context, y, dc_store_residual, &(dc_residual){r, rest}));
    DC_TRY(b.apply(b.context, rest, step));
    dc_vector_axpby(y, 1, step, 1);
    return DC_OK;
}

dc_status dc_hodge_precondition(void *hodge_system, const dc_vector *r, dc_vector *y) {
    const dc_hodge_system *s = hodge_system;
    const dc_map multigrid = dc_converted_map(s->multigrid), exact = s->exact[s->help];
    if (s->help == DC_NO_HELP) return multigrid.apply(multigrid.context, r, y);
    DC_TRY(exact.apply(exact.context, r, y));
    if (s->help == DC_EXACT_EVERYWHERE) return DC_OK;
    DC_TRY(correct(s->a.product, multigrid, r, y));
    return correct(s->a.product, exact, r, y); /* which keeps the preconditioner symmetric */
}
