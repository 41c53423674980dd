/* The back end: BoomerAMG's cycle, on a copy of the matrix that has no units. */
#include "bridge.h"

#include "solver/parameters.h"

#include <divcurl/hypre.h>
#include <divcurl/process.h>

#include <math.h>

/* hypre's direct solve neither pivots nor notices a singular matrix. So the diagonal is raised by
 * this share of itself, which just outweighs the rounding of a row. */
static const double SHIFT = 1e-14;

/* hypre aborts when it finds no memory. Its levels take about four times the matrix. */
static const double BYTES_AN_ENTRY = 48;

/* hypre gets R A and R b, for a diagonal R. A row that is coupled to no other is a fixed unknown,
 * in no unit, and R makes its diagonal 1. R is one number for all the others, so R A is symmetric.
 */
typedef struct {
    const dc_matrix *a;
    double *factors, *work; /* R, and room for R b */
    HYPRE_ParCSRMatrix matrix;
    dc_hypre_vector b, x;
    HYPRE_Solver amg; /* NULL if there are no rows on any rank */
    dc_pool pool;
} multigrid;

/* Collective. Finds R. */
static dc_status find_factors(multigrid *m) {
    DC_SCOPE(scratch);
    const dc_matrix *a = m->a;
    MPI_Comm comm = a->rows->comm;
    dc_index *columns = DC_NEW(&scratch, dc_index, a->widest);
    double *values = DC_NEW(&scratch, double, a->widest);
    bool *coupled = DC_NEW(&scratch, bool, a->rows->owned), finite = true;
    DC_TRY(dc_pool_agree(&scratch, comm));
    double most = 0;
    for (dc_index i = 0; i < a->rows->owned; i++) {
        double diagonal = 0;
        for (dc_index e = dc_matrix_row(a, i, columns, values); e-- > 0;) {
            if (columns[e] == i) diagonal = values[e];
            coupled[i] |= columns[e] != i && values[e] != 0;
            finite &= isfinite(values[e]) != 0;
        }
        m->factors[i] = diagonal > 0 ? 1 / diagonal : 0;
        finite &= isfinite(m->factors[i]) != 0;
        coupled[i] &= diagonal > 0;
        if (coupled[i]) most = fmax(most, diagonal);
    }
    if (dc_count(comm, !finite) > 0)
        return dc_fail(DC_ERROR_NUMERIC, "multigrid's matrix has entries beyond the range of "
                                         "numbers; choose other units");
    most = dc_max(comm, most);
    for (dc_index i = 0; i < a->rows->owned; i++)
        if (coupled[i]) m->factors[i] = 1 / most;
    return DC_OK;
}

/* A row of R A without its zeros. One that has no positive diagonal takes no part. */
static dc_index scaled_row(void *context, dc_index row, dc_index *columns, double *values) {
    const multigrid *m = context;
    if (m->factors[row] == 0) {
        columns[0] = row;
        values[0] = 1;
        return 1;
    }
    const dc_index length = dc_matrix_row(m->a, row, columns, values);
    dc_index kept = 0;
    for (dc_index e = 0; e < length; e++) {
        double value = m->factors[row] * values[e];
        if (value == 0) continue;
        if (columns[e] == row) value += SHIFT * value;
        columns[kept] = columns[e];
        values[kept++] = value;
    }
    return kept;
}

static dc_status set_up(dc_pool *pool, multigrid *m, int equations, const dc_options *options) {
    const dc_matrix *a = m->a;
    MPI_Comm comm = a->rows->comm;
    HYPRE_Solver amg = NULL;
    dc_hypre_begin();
    DC_TRY(dc_hypre_amg_in(pool, comm, &amg));
    DC_TRY(dc_agree(comm, dc_hypre_configure(amg, a->rows->global, equations, options)));
    if (a->rows->global == 0) return DC_OK;
    DC_TRY(dc_require_memory(comm, BYTES_AN_ENTRY * (double)a->entries, "hypre's multigrid"));
    DC_TRY(find_factors(m));
    DC_TRY(dc_hypre_matrix_in(pool, a->rows, a->columns, a->widest + 1, scaled_row, m, &m->matrix));
    DC_TRY(dc_hypre_vector_in(pool, a->rows, &m->b));
    DC_TRY(dc_hypre_vector_in(pool, a->rows, &m->x));
    HYPRE_BoomerAMGSetup(amg, m->matrix, m->b.object, m->x.object);
    m->amg = amg;
    return dc_hypre_status(comm, "BoomerAMG's set-up");
}

static dc_status create(const dc_matrix *a, int equations, const double (*positions)[3],
                        const dc_options *options, void **result) {
    (void)positions; /* BoomerAMG leaves each level where it is */
    DC_SCOPE(keep);
    DC_TRY(dc_check_node_rows(a, equations));
    const multigrid parts = {a, DC_NEW(&keep, double, a->rows->owned),
                             .work = DC_NEW(&keep, double, a->rows->owned)};
    multigrid *m = dc_pool_copy(&keep, &parts, 1, sizeof parts);
    DC_TRY(dc_pool_agree(&keep, a->rows->comm));
    DC_TRY(set_up(&keep, m, equations, options));
    m->pool = dc_pool_take(&keep);
    *result = m;
    return DC_OK;
}

/* With no tolerance to test, a cycle takes no norm and cannot fail. */
static dc_status apply(void *context, const dc_vector *b, dc_vector *x) {
    const multigrid *m = context;
    if (!m->amg) return DC_OK;
    for (dc_index i = 0; i < m->b.owned; i++) m->work[i] = m->factors[i] * b->values[i];
    dc_hypre_write(&m->b, m->work);
    HYPRE_ParVectorSetConstantValues(m->x.object, 0);
    HYPRE_BoomerAMGSolve(m->amg, m->matrix, m->b.object, m->x.object);
    dc_hypre_read(&m->x, x->values);
    return DC_OK;
}

static void destroy(void *context) {
    multigrid *m = context;
    if (m) dc_pool_release(&m->pool);
}

const dc_backend *dc_hypre_backend(void) {
    static const dc_backend backend = {"hypre", dc_hypre_aggregate, create, apply, destroy, dc_cg};
    return &backend;
}
