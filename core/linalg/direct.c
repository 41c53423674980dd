/* Scales a matrix to a unit diagonal, and hands it to CHOLMOD or UMFPACK. */
#include "linalg/direct.h"

#include "base/comm.h"
#include "linalg/layout.h"
#include "linalg/scaling.h"

#include <divcurl/process.h>

#include <cholmod.h>
#include <math.h>
#include <umfpack.h>

typedef SuiteSparse_long position;

/* Of S A S, so that no choice of a pivot depends on the units of the unknowns. */
typedef struct {
    dc_vector *scales, *load; /* S, and S b */
    cholmod_common common;
    cholmod_sparse *matrix;
    cholmod_factor *cholesky;
    cholmod_dense *solution, *work[2];
    void *lu;
    double control[UMFPACK_CONTROL];
} factors;

static void finish(void *context) {
    factors *f = context;
    umfpack_dl_free_numeric(&f->lu);
    cholmod_l_free_sparse(&f->matrix, &f->common);
    cholmod_l_free_factor(&f->cholesky, &f->common);
    cholmod_l_free_dense(&f->solution, &f->common);
    for (int i = 0; i < 2; i++) cholmod_l_free_dense(&f->work[i], &f->common);
    cholmod_l_finish(&f->common);
}

static dc_status out_of_memory(void) {
    return dc_fail(DC_ERROR_LIMIT, "the sparse direct solver ran out of memory");
}

static dc_status singular(void) {
    return dc_fail(DC_ERROR_NUMERIC, "the matrix is singular or indefinite: the equations and "
                                     "boundary conditions do not determine the unknowns");
}

/* The rows of a symmetric matrix are its columns. Both libraries want them sorted. */
static dc_status copy_matrix(const dc_matrix *a, double shift, factors *f) {
    DC_SCOPE(scratch);
    const size_t n = (size_t)a->rows->owned;
    dc_index *row = DC_NEW(&scratch, dc_index, a->widest);
    DC_TRY(dc_pool_status(&scratch));
    f->matrix = cholmod_l_allocate_sparse(n, n, (size_t)a->entries + 1, false, true, 0,
                                          CHOLMOD_REAL, &f->common);
    if (!f->matrix) return out_of_memory();
    position *starts = f->matrix->p, *indices = f->matrix->i;
    double *values = f->matrix->x;
    const double *scales = f->scales->values;
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_index length = dc_matrix_row(a, i, row, values + starts[i]);
        for (dc_index k = 0; k < length; k++) {
            double *value = values + starts[i] + k;
            *value = scales[i] * *value * scales[row[k]] + (row[k] == i ? shift : 0);
            indices[starts[i] + k] = row[k];
        }
        starts[i + 1] = starts[i] + length;
    }
    return cholmod_l_sort(f->matrix, &f->common) ? DC_OK : out_of_memory();
}

/* Nested dissection takes about as long as this many operations for each entry of the matrix, and
 * in three dimensions can halve them. CHOLMOD by itself tries it only on much larger factors. */
static const double DISSECTING_OPERATIONS = 1000;

static dc_status choose_order(factors *f) {
    f->common.nmethods = 1;
    f->common.method[0].ordering = CHOLMOD_AMD;
    f->cholesky = cholmod_l_analyze(f->matrix, &f->common);
    if (f->cholesky && f->common.fl > DISSECTING_OPERATIONS * (double)f->matrix->nzmax) {
        cholmod_l_free_factor(&f->cholesky, &f->common);
        f->common.nmethods = 2; /* of which it takes the better */
        f->common.method[1].ordering = CHOLMOD_METIS;
        f->cholesky = cholmod_l_analyze(f->matrix, &f->common);
    }
    return f->cholesky ? DC_OK : out_of_memory();
}

static dc_status factor_cholesky(MPI_Comm comm, double most_operations, factors *f) {
    f->matrix->stype = 1;
    f->common.final_ll = true; /* LDLᵀ would pass over a negative pivot */
    /* The supernodal code starts OpenMP threads, which a forked process must not, and is no faster
     * on plane meshes with the reference BLAS. */
    f->common.supernodal = CHOLMOD_SIMPLICIAL;
    DC_TRY(choose_order(f));
    if (most_operations > 0 && f->common.fl > most_operations)
        return dc_fail(DC_ERROR_LIMIT,
                       "the factorisation needs %.1e operations, and the limit is %g", f->common.fl,
                       most_operations);
    DC_TRY(dc_require_memory(comm, 16 * f->common.lnz, "the Cholesky factor"));
    cholmod_l_factorize(f->matrix, f->cholesky, &f->common);
    if (f->common.status < CHOLMOD_OK) return out_of_memory();
    if (f->common.status == CHOLMOD_NOT_POSDEF) return singular();
    cholmod_l_free_sparse(&f->matrix, &f->common);
    return DC_OK;
}

static dc_status apply_cholesky(void *context, const dc_vector *b, dc_vector *x) {
    factors *f = context;
    const size_t n = f->cholesky->n;
    dc_vector_multiply(f->load, f->scales, b);
    cholmod_dense rhs = {.nrow = n, .ncol = 1, .nzmax = n, .d = n, .x = f->load->values};
    rhs.xtype = CHOLMOD_REAL;
    if (!cholmod_l_solve2(CHOLMOD_A, f->cholesky, &rhs, NULL, &f->solution, NULL, &f->work[0],
                          &f->work[1], &f->common))
        return out_of_memory();
    const double *solution = f->solution->x;
    for (size_t i = 0; i < n; i++) x->values[i] = f->scales->values[i] * solution[i];
    return DC_OK;
}

static dc_status factor_lu(factors *f) {
    const cholmod_sparse *a = f->matrix;
    const position n = (position)a->nrow;
    double *control = f->control;
    umfpack_dl_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    control[UMFPACK_ORDERING] = UMFPACK_ORDERING_METIS;
    control[UMFPACK_IRSTEP] = 0;
    void *symbolic = NULL;
    position status = umfpack_dl_symbolic(n, n, a->p, a->i, a->x, &symbolic, control, NULL);
    if (status == UMFPACK_OK)
        status = umfpack_dl_numeric(a->p, a->i, a->x, symbolic, &f->lu, control, NULL);
    umfpack_dl_free_symbolic(&symbolic);
    if (status == UMFPACK_ERROR_out_of_memory) return out_of_memory();
    return status == UMFPACK_OK ? DC_OK : singular();
}

static dc_status apply_lu(void *context, const dc_vector *b, dc_vector *x) {
    const factors *f = context;
    const cholmod_sparse *a = f->matrix;
    dc_vector_multiply(f->load, f->scales, b);
    const position status = umfpack_dl_solve(UMFPACK_At, a->p, a->i, a->x, x->values,
                                             f->load->values, f->lu, f->control, NULL);
    dc_vector_multiply(x, f->scales, x);
    return status == UMFPACK_OK ? DC_OK : out_of_memory();
}

dc_status dc_direct_factor(const dc_matrix *a, dc_factoring how, dc_pool *pool, dc_map *inverse) {
    DC_SCOPE(keep);
    factors *f = DC_NEW(&keep, factors, 1);
    DC_TRY(dc_pool_status(&keep));
    cholmod_l_start(&f->common);
    f->common.print = 0;
    dc_pool_defer(&keep, finish, f);
    DC_TRY(dc_pool_status(&keep));
    DC_TRY(dc_new_vector(&keep, a->rows, &f->scales));
    DC_TRY(dc_new_vector(&keep, a->rows, &f->load));
    DC_TRY(dc_symmetric_scales(a, f->scales));
    DC_TRY(copy_matrix(a, how.shift, f));
    DC_TRY(how.definite ? factor_cholesky(a->rows->comm, how.most_operations, f) : factor_lu(f));
    dc_pool_merge(pool, &keep);
    *inverse = (dc_map){how.definite ? apply_cholesky : apply_lu, f};
    return DC_OK;
}
