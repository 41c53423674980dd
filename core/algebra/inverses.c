/* Substitution, direct solves and the back end's multigrid, for a user's matrix. */
#include "algebra/algebra.h"
#include "base/comm.h"
#include "linalg/gathered.h"

#include <math.h>

/* As for the paper's coarse matrix: well above the rounding of a Galerkin product, and far below
 * what a cycle resolves. */
static const double DEFINITE_SHIFT = 1e-10;

typedef struct {
    const dc_matrix *a;
    bool lower;
} triangle;

static dc_status substitute(void *context, const dc_vector *b, dc_vector *x) {
    const triangle *t = context;
    const dc_index owned = t->a->rows->owned;
    for (dc_index n = 0; n < owned; n++) {
        const dc_index i = t->lower ? n : owned - 1 - n;
        const dc_row row = dc_row_of(t->a, i);
        double rest = b->values[i], diagonal = 0;
        for (dc_index e = 0; e < row.length; e++) {
            const dc_index j = dc_row_column(&row, e);
            if (j == i)
                diagonal = dc_row_value(&row, e);
            else if (j < owned)
                rest -= dc_row_value(&row, e) * x->values[j];
        }
        x->values[i] = row.length > 0 ? rest / diagonal : 0;
    }
    return DC_OK;
}

dc_status dc_substitution_in(dc_pool *pool, const dc_matrix *a, dc_map *inverse) {
    MPI_Comm comm = a->rows->comm;
    dc_gid below = 0, above = 0, lacking = 0;
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_row row = dc_row_of(a, i);
        bool has_diagonal = row.length == 0;
        for (dc_index e = 0; e < row.length; e++) {
            const dc_gid offset =
                dc_layout_global(a->columns, dc_row_column(&row, e)) - (a->rows->first + i);
            below += offset < 0;
            above += offset > 0;
            has_diagonal |= offset == 0 && dc_row_value(&row, e) != 0;
        }
        lacking += !has_diagonal;
    }
    below = dc_count(comm, below), above = dc_count(comm, above), lacking = dc_count(comm, lacking);
    if ((below > 0 && above > 0) || lacking > 0)
        return dc_fail(DC_ERROR_INPUT, "substitution needs a triangular matrix with its diagonal");
    *inverse =
        (dc_map){substitute, dc_pool_copy(pool, &(triangle){a, above == 0}, 1, sizeof(triangle))};
    return dc_pool_agree(pool, comm);
}

dc_status dc_direct_in(dc_pool *pool, const dc_matrix *a, dc_map *inverse) {
    DC_SCOPE(scratch);
    bool *chosen = DC_NEW(&scratch, bool, a->rows->owned);
    DC_TRY(dc_pool_agree(&scratch, a->rows->comm));
    dc_gid count = 0;
    for (dc_index i = 0; i < a->rows->owned; i++) count += chosen[i] = dc_row_of(a, i).length > 0;
    if (dc_count(a->rows->comm, count) > 0)
        return dc_gathered_inverse_in(pool, a, chosen, (dc_factoring){0}, inverse);
    *inverse = dc_map_of_matrix(a); /* which is zero */
    return DC_OK;
}

dc_status dc_check_equations(const dc_layout *rows, int equations) {
    return dc_agree(rows->comm, equations >= 1 && rows->owned % equations == 0
                                    ? DC_OK
                                    : dc_fail(DC_ERROR_INPUT,
                                              "a rank's %d rows are not nodes of %d equations each",
                                              (int)rows->owned, equations));
}

dc_status dc_definite_in(dc_pool *pool, const dc_matrix *a, dc_matrix **definite) {
    DC_SCOPE(scratch);
    MPI_Comm comm = a->rows->comm;
    dc_vector *raise = NULL;
    DC_TRY(dc_new_vector(&scratch, a->rows, &raise));
    dc_matrix_diagonal(a, raise);
    double least = INFINITY;
    dc_status status = DC_OK;
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const double entry = raise->values[i];
        if (entry > 0) least = fmin(least, entry);
        if (!(entry >= 0 && isfinite(entry)))
            status = dc_fail(DC_ERROR_INPUT,
                             "multigrid needs a positive semidefinite matrix, and its diagonal "
                             "has %g",
                             entry);
    }
    DC_TRY(dc_agree(comm, status));
    least = -dc_max(comm, -least);
    const double filler = isfinite(least) ? least : 1;
    for (dc_index i = 0; i < a->rows->owned; i++)
        raise->values[i] = raise->values[i] > 0 ? DEFINITE_SHIFT * raise->values[i] : filler;
    dc_matrix *diagonal = NULL;
    DC_TRY(dc_matrix_of_diagonal(raise, &diagonal));
    DC_ADOPT(&scratch, diagonal);
    DC_TRY(dc_matrix_sum(1, a, 1, diagonal, definite));
    DC_ADOPT(pool, *definite);
    return DC_OK;
}

dc_status dc_coarse_matrix_in(dc_pool *pool, dc_parts a, const dc_matrix *p, dc_matrix **coarse) {
    DC_SCOPE(scratch);
    dc_matrix *product = NULL;
    DC_TRY(dc_parts_galerkin(a, p, &product));
    DC_ADOPT(&scratch, product);
    return dc_definite_in(pool, product, coarse);
}

typedef struct {
    const dc_matrix *a;
    dc_map once;
    dc_vector *r, *second;
} two_steps;

static dc_status apply_twice(void *context, const dc_vector *b, dc_vector *x) {
    const two_steps *t = context;
    DC_TRY(t->once.apply(t->once.context, b, x));
    dc_sweep(1, &(dc_term){t->a, x}, dc_store_residual, &(dc_residual){b, t->r});
    DC_TRY(t->once.apply(t->once.context, t->r, t->second));
    dc_vector_axpby(x, 1, t->second, 1);
    return DC_OK;
}

dc_status dc_twice_in(dc_pool *pool, const dc_matrix *a, dc_map once, dc_map *twice) {
    const two_steps t = {a, once, dc_vector_in(pool, a->columns), dc_vector_in(pool, a->columns)};
    *twice = (dc_map){apply_twice, dc_pool_copy(pool, &t, 1, sizeof t)};
    return dc_pool_agree(pool, a->rows->comm);
}

typedef struct {
    const dc_backend *backend;
    void *multigrid;
    dc_vector *has_row, *b; /* has_row is 1 or 0 */
} backend_cycle;

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    const backend_cycle *c = context;
    DC_TRY(dc_agree(b->layout->comm, DC_OK)); /* the back end does not know of guards */
    dc_vector_multiply(c->b, c->has_row, b);
    if (c->multigrid) DC_TRY(c->backend->multigrid_apply(c->multigrid, c->b, x));
    dc_vector_multiply(x, c->has_row, x);
    return DC_OK;
}

dc_status dc_multigrid_in(dc_pool *pool, const dc_matrix *a, const dc_backend *backend,
                          int equations, const dc_options *options, dc_map *cycle) {
    DC_TRY(dc_check_equations(a->rows, equations));
    dc_matrix *definite = NULL;
    DC_TRY(dc_definite_in(pool, a, &definite));
    const backend_cycle parts = {backend, NULL, dc_vector_in(pool, a->rows),
                                 dc_vector_in(pool, a->rows)};
    backend_cycle *c = dc_pool_copy(pool, &parts, 1, sizeof parts);
    DC_TRY(dc_pool_agree(pool, a->rows->comm));
    *cycle = (dc_map){apply_cycle, c};
    for (dc_index i = 0; i < a->rows->owned; i++)
        c->has_row->values[i] = dc_row_of(a, i).length > 0;
    if (a->rows->global == 0) return DC_OK;
    DC_TRY(backend->multigrid_create(definite, equations, NULL, options, &c->multigrid));
    dc_pool_defer(pool, backend->multigrid_destroy, c->multigrid);
    return dc_pool_agree(pool, a->rows->comm);
}
