/* Exact solves for the systems on which multigrid is too slow. A problem on which it is not pays
 * nothing for them. */
#include "base/comm.h"
#include "linalg/gathered.h"
#include "solver/robust/hodge.h"

#include <string.h>

/* A few minutes of one core. */
static const double MOST_OPERATIONS = 2e11;

/* From this flatness on, multigrid needs several times its usual steps. A few slivers add only a
 * step each, so it also takes this share of awkward cells. */
static const double STALLING_FLATNESS = 30, STALLING_SHARE = 0.005;

/* A whole factorisation is chosen at once if it has no more operations for each row than this,
 * which take as long as the hundreds of steps that thin cells can need even with help. Meshes with
 * more rows than that are seldom so cheap, and finding out is not free. */
static const double CHEAP_OPERATIONS = 6e4;
enum { MOST_CHEAP_EDGES = 30000 };

/* Multigrid on the nodes suffers far less, and loses only where its set-up is the larger cost. */
enum { MOST_CHEAP_NODES = 3000 };

/* A singular block can be factored once its diagonal is raised by a little more than its rounding.
 * The next share is tried if a pivot is still negative. */
static const double SHIFTS[] = {1e-13, 1e-11, 1e-9};

/* Marks the unknowns of the awkward cells, and if `nodes` is not NULL, of all cells that touch
 * them. That is a vector on the nodes to work in. */
static void mark_awkward(const dc_hodge *h, int degree, dc_vector *nodes, bool *chosen) {
    const dc_mesh *mesh = h->op->mesh;
    const dc_numbering *numbering = &dc_operator_space(h->op, degree)->numbering;
    const int corners = nodes ? mesh->cell->count[0] : 0;
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        for (int i = 0; i < corners && h->survey->awkward[cell]; i++)
            nodes->values[dc_mesh_cell(mesh, 0, cell)[i]] = 1;
    if (nodes) dc_vector_update_ghosts(nodes);
    memset(chosen, false, (size_t)numbering->layout->local);
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        bool marked = h->survey->awkward[cell];
        for (int i = 0; i < corners; i++)
            marked |= nodes->values[dc_mesh_cell(mesh, 0, cell)[i]] > 0;
        for (int i = 0; i < numbering->per_cell && marked; i++)
            chosen[dc_numbering_cell(numbering, cell)[i]] = true;
    }
}

/* Unmarks the fixed unknowns, and returns the share of the free ones that is marked. */
static double keep_free(const dc_vector *diagonal, bool *chosen) {
    dc_gid count = 0, unknowns = 0;
    for (dc_index i = 0; i < diagonal->layout->owned; i++) {
        chosen[i] &= diagonal->values[i] > 0;
        count += chosen[i];
        unknowns += diagonal->values[i] > 0;
    }
    count = dc_count(diagonal->layout->comm, count);
    unknowns = dc_count(diagonal->layout->comm, unknowns);
    return count > 0 ? (double)count / (double)unknowns : 0;
}

/* Marks the free unknowns that a help solves for. Returns whether that help is worth having. */
static bool choose_unknowns(const dc_hodge *h, const dc_hodge_system *s, dc_help help,
                            dc_vector *nodes, bool *chosen) {
    if (help == DC_EXACT_EVERYWHERE) {
        memset(chosen, true, (size_t)s->a.diagonal->layout->owned);
        return keep_free(s->a.diagonal, chosen) > 0;
    }
    if (s->degree == 3) return false; /* the graph of cells knows nothing of their shapes */
    /* The cells around the awkward ones save a third of the steps. But more than half of the
     * unknowns cost nearly as much as all, which need no multigrid. */
    for (int around = 1; around >= 0; around--) {
        mark_awkward(h, s->degree, around ? nodes : NULL, chosen);
        const double share = keep_free(s->a.diagonal, chosen);
        if (share <= 0.5) return share > 0;
    }
    return false;
}

static dc_status try_help(dc_hodge *h, dc_system system, dc_help help, double most_operations) {
    DC_SCOPE(scratch);
    dc_hodge_system *s = &h->systems[system];
    dc_vector *nodes = dc_vector_in(&scratch, h->op->mesh->entities[0].layout);
    bool *chosen = DC_NEW(&scratch, bool, s->a.diagonal->layout->local);
    DC_TRY(dc_pool_agree(&scratch, h->op->mesh->comm));
    if (!choose_unknowns(h, s, help, nodes, chosen)) return DC_OK;
    const dc_cost before = dc_hodge_spent(h);
    DC_TRY(dc_hodge_assemble(h, system));
    dc_status status = DC_ERROR_NUMERIC;
    for (size_t i = 0; i < sizeof SHIFTS / sizeof *SHIFTS && status == DC_ERROR_NUMERIC; i++)
        status = dc_gathered_inverse_in(&h->pool, s->a.matrix, chosen,
                                        (dc_factoring){true, SHIFTS[i], most_operations},
                                        &s->exact[help]);
    dc_hodge_book_setup(h, before);
    /* Without this help the solve goes on as it was. */
    return status == DC_ERROR_LIMIT || status == DC_ERROR_NUMERIC ? DC_OK : status;
}

bool dc_hodge_expects_help(const dc_hodge *h) {
    const dc_mesh *mesh = h->op->mesh;
    if (h->own || h->survey->flatness < STALLING_FLATNESS) return false;
    dc_gid awkward = 0;
    for (dc_index cell = 0; cell < mesh->owned_cells; cell++) awkward += h->survey->awkward[cell];
    return (double)dc_count(mesh->comm, awkward) >=
           STALLING_SHARE * (double)mesh->entities[3].layout->global;
}

/* Factors the whole matrix if that is cheap, and asks only once. */
static dc_status try_whole_if_cheap(dc_hodge *h, dc_system system) {
    dc_hodge_system *s = &h->systems[system];
    const double rows = (double)s->a.diagonal->layout->global;
    if (s->tried_cheaply || rows > (s->degree == 1 ? MOST_CHEAP_EDGES : MOST_CHEAP_NODES))
        return DC_OK;
    s->tried_cheaply = true;
    DC_TRY(try_help(h, system, DC_EXACT_EVERYWHERE, CHEAP_OPERATIONS * rows));
    s->is_cheap = s->exact[DC_EXACT_EVERYWHERE].apply != NULL;
    return DC_OK;
}

dc_status dc_hodge_first_help(dc_hodge *h, dc_system system) {
    dc_hodge_system *s = &h->systems[system];
    if (system == DC_CELLS || !dc_hodge_expects_help(h)) return DC_OK;
    dc_help help = DC_EXACT_EVERYWHERE;
    DC_TRY(try_whole_if_cheap(h, system));
    if (s->degree == 1 && !s->is_cheap) {
        help = DC_EXACT_WHERE_AWKWARD;
        DC_TRY(try_help(h, system, help, CHEAP_OPERATIONS * (double)s->a.diagonal->layout->global));
    }
    if (s->exact[help].apply) s->help = s->first_help = help;
    return DC_OK;
}

dc_status dc_hodge_get_help(dc_hodge *h, dc_system system, bool at_any_cost, bool *got) {
    dc_hodge_system *s = &h->systems[system];
    *got = false;
    if (h->own) return DC_OK; /* which is there to be measured */
    for (int help = (int)s->help + 1; help < DC_HELPS && !*got; help++) {
        if (help == DC_EXACT_EVERYWHERE) {
            DC_TRY(try_whole_if_cheap(h, system));
            if (!s->is_cheap && !at_any_cost) break;
        }
        if (!s->tried[help] && !s->exact[help].apply)
            DC_TRY(try_help(h, system, (dc_help)help, MOST_OPERATIONS));
        s->tried[help] = true;
        *got = s->exact[help].apply != NULL;
        if (*got) s->help = (dc_help)help;
    }
    h->record.refused_help |= !*got && s->help != DC_EXACT_EVERYWHERE;
    return DC_OK;
}

void dc_hodge_drop_help(dc_hodge *h) {
    for (int system = 0; system < DC_SYSTEMS; system++)
        h->systems[system].help = h->systems[system].first_help;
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
    const dc_map exact = s->exact[s->help];
    if (s->help == DC_EXACT_EVERYWHERE) return exact.apply(exact.context, r, y);
    const dc_map multigrid = dc_converted_map(s->multigrid);
    if (s->help == DC_NO_HELP) return multigrid.apply(multigrid.context, r, y);
    DC_TRY(exact.apply(exact.context, r, y));
    DC_TRY(correct(s->a.product, multigrid, r, y));
    return correct(s->a.product, exact, r, y); /* which keeps the preconditioner symmetric */
}
