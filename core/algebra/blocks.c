/* Gathers a matrix's block on each patch, and inverts it with LAPACK. */
#include "algebra/blocks.h"

#include "linalg/lapack.h"

#include <math.h>
#include <string.h>

/* With a unit diagonal, a pivot below this is rounding, and its unknown depends on the others. */
static const double LEAST_PIVOT = 1e-12;

/* Rows of a product, moved to a layout that has more ghosts. */
typedef struct {
    dc_product product;
    const dc_layout *wider;
} widening;

static dc_index widened_row(void *context, dc_index i, dc_index *columns, double *values) {
    const widening *w = context;
    const dc_index length = w->product.source(w->product.context, i, columns, values);
    for (dc_index e = 0; e < length; e++)
        columns[e] = dc_layout_find(w->wider, dc_layout_global(w->product.columns, columns[e]));
    return length;
}

static dc_index unit_row(void *context, dc_index i, dc_index *columns, double *values) {
    (void)context;
    columns[0] = i;
    values[0] = 1;
    return 1;
}

/* A matrix with the row of `a` for each local index of `wanted`. If `a` is square, its columns
 * include all of those. */
static dc_status fetch_rows(dc_pool *pool, const dc_matrix *a, bool square, const dc_layout *wanted,
                            dc_matrix **copy) {
    DC_SCOPE(scratch);
    dc_layout *rows = NULL;
    dc_matrix *choice = NULL;
    DC_TRY(dc_layout_create(wanted->comm, wanted->local, 0, NULL, &rows));
    DC_ADOPT(pool, rows);
    DC_TRY(dc_matrix_create(rows, wanted, 1, unit_row, NULL, &choice));
    DC_ADOPT(&scratch, choice);
    widening w;
    DC_TRY(dc_product_in(&scratch, &scratch, choice, NULL, a, &w.product));

    DC_TRY(dc_layout_joining(pool, w.product.columns, square ? wanted : NULL, &w.wider));
    DC_TRY(dc_matrix_create(rows, w.wider, w.product.widest, widened_row, &w, copy));
    DC_ADOPT(pool, *copy);
    return DC_OK;
}

/* Lists each patch's unknowns, but for those with empty rows. */
static void list_members(dc_blocks *k, const dc_matrix *patches) {
    dc_index next = 0;
    for (dc_index p = 0; p < patches->rows->owned; p++) {
        const dc_row row = dc_row_of(patches, p);
        dc_patch patch = {.first = next, .is_interior = true};
        for (dc_index e = 0; e < row.length; e++) {
            const dc_index i = dc_row_column(&row, e);
            if (!dc_row_of(k->rows, i).length && !(k->factor && dc_row_of(k->factor, i).length))
                continue;
            k->members[next++] = i;
            patch.is_interior = patch.is_interior && i < patches->columns->owned &&
                                !dc_row_has_ghost(k->rows, i) &&
                                (!k->factor || !dc_row_has_ghost(k->factor, i));
        }
        patch.size = next - patch.first;
        if (patch.size > 0) k->patches[k->count++] = patch;
        if (patch.size > k->largest) k->largest = patch.size;
    }
}

/* Room for one block at a time. */
typedef struct {
    double *block, *previous, *scales, *work;
    int *pivots;
    dc_index *slot; /* [column of the rows]: one more than its position in the patch, or 0 */
    double *spread; /* [column of the factor]: zeros between rows */
} workspace;

/* Adds row p of G W Gᵀ, up to the diagonal. */
static void add_second_term(const dc_blocks *k, const dc_index *members, dc_index p,
                            const workspace *w, double *block_row) {
    const dc_row own = dc_row_of(k->factor, members[p]);
    for (dc_index e = 0; e < own.length; e++) {
        const dc_index j = dc_row_column(&own, e);
        w->spread[j] = dc_row_value(&own, e) * k->weights->values[j];
    }
    for (dc_index q = 0; q <= p; q++) {
        const dc_row other = dc_row_of(k->factor, members[q]);
        block_row[q] += dc_row_times(&other, w->spread);
    }
    for (dc_index e = 0; e < own.length; e++) w->spread[dc_row_column(&own, e)] = 0;
}

/* The block's lower triangle, by rows. */
static void gather(const dc_blocks *k, dc_patch patch, const workspace *w) {
    const dc_index *members = k->members + patch.first;
    const ptrdiff_t n = patch.size;
    memset(w->block, 0, (size_t)(n * n) * sizeof *w->block);
    for (dc_index p = 0; p < n; p++) {
        w->slot[k->place[members[p]]] = p + 1;
        const dc_row row = dc_row_of(k->rows, members[p]);
        for (dc_index e = 0; e < row.length; e++) {
            const dc_index slot = w->slot[dc_row_column(&row, e)];
            if (slot > 0) w->block[p * n + slot - 1] = dc_row_value(&row, e);
        }
        if (k->factor) add_second_term(k, members, p, w, w->block + p * n);
    }
    for (dc_index p = 0; p < n; p++) w->slot[k->place[members[p]]] = 0;
}

/* Overwrites the block. To Fortran, its lower triangle is an upper one. */
static dc_status invert(int size, const workspace *w, double *inverse) {
    const ptrdiff_t n = size;
    double *a = w->block;
    for (ptrdiff_t p = 0; p < n; p++) {
        const double diagonal = a[p * n + p];
        if (!(diagonal >= 0 && isfinite(diagonal)))
            return dc_fail(DC_ERROR_NUMERIC,
                           "blocks need a positive semidefinite matrix, and its diagonal has %g",
                           diagonal);
        w->scales[p] = diagonal > 0 ? 1 / sqrt(diagonal) : 0;
        for (ptrdiff_t q = 0; q <= p; q++) a[p * n + q] *= w->scales[p] * w->scales[q];
    }
    int rank = 0, info = 0;
    dpstrf_("U", &size, a, &size, w->pivots, &rank, &LEAST_PIVOT, w->work, &info, 1);
    if (rank > 0) dpotri_("U", &rank, a, &size, &info, 1);
    memset(inverse, 0, (size_t)(n * n) * sizeof *inverse);
    for (ptrdiff_t p = 0; p < rank; p++) {
        for (ptrdiff_t q = 0; q <= p; q++) {
            const ptrdiff_t i = w->pivots[p] - 1, j = w->pivots[q] - 1;
            inverse[i * n + j] = inverse[j * n + i] = a[p * n + q] * w->scales[i] * w->scales[j];
        }
    }
    return DC_OK;
}

/* Not collective. On a grid most blocks equal the one before, and share its inverse. */
static dc_status invert_all(dc_pool *pool, dc_blocks *k) {
    if (k->largest > DC_LARGEST_PATCH)
        return dc_fail(DC_ERROR_LIMIT, "a patch has %d unknowns, and the limit is %d",
                       (int)k->largest, DC_LARGEST_PATCH);
    DC_SCOPE(scratch);
    const size_t most = (size_t)k->largest;
    const workspace w = {DC_NEW(&scratch, double, most *most),
                         DC_NEW(&scratch, double, most *most),
                         DC_NEW(&scratch, double, most),
                         DC_NEW(&scratch, double, 2 * most),
                         DC_NEW(&scratch, int, most),
                         DC_NEW(&scratch, dc_index, k->rows->columns->local),
                         DC_NEW(&scratch, double, k->factor ? k->factor->columns->local : 0)};
    DC_TRY(dc_pool_status(&scratch));
    size_t used = 0, room = 0;
    for (dc_patch *patch = k->patches; patch < k->patches + k->count; patch++) {
        const size_t entries = (size_t)patch->size * (size_t)patch->size;
        gather(k, *patch, &w);
        if (patch > k->patches && patch[-1].size == patch->size &&
            memcmp(w.block, w.previous, entries * sizeof(double)) == 0) {
            patch->inverse = patch[-1].inverse;
            continue;
        }
        memcpy(w.previous, w.block, entries * sizeof(double));
        if (!DC_RESERVE(pool, k->inverses, room, used + entries)) return dc_pool_status(pool);
        DC_TRY(invert(patch->size, &w, k->inverses + used));
        patch->inverse = used;
        used += entries;
    }
    return DC_OK;
}

dc_status dc_blocks_in(dc_pool *pool, dc_parts a, const dc_matrix *patches, dc_blocks **blocks) {
    const dc_layout *unknowns = patches->columns;
    dc_blocks k = {.a = a};
    DC_TRY(fetch_rows(pool, a.matrix, true, unknowns, &k.rows));
    if (a.factor) {
        DC_TRY(fetch_rows(pool, a.factor, false, unknowns, &k.factor));
        DC_TRY(dc_spread_in(pool, a.weights, k.factor->columns, &k.weights));
        k.z = dc_vector_in(pool, k.factor->columns);
        k.z_before = dc_vector_in(pool, k.factor->columns);
    }
    k.b = dc_vector_in(pool, k.rows->columns);
    k.x = dc_vector_in(pool, k.rows->columns);
    k.x_before = dc_vector_in(pool, k.rows->columns);
    k.place = DC_NEW(pool, dc_index, unknowns->local);
    k.patches = DC_NEW(pool, dc_patch, patches->rows->owned);
    k.members = DC_NEW(pool, dc_index, patches->entries);
    k.residual = DC_NEW(pool, double, patches->widest);
    k.step = DC_NEW(pool, double, patches->widest);
    *blocks = dc_pool_copy(pool, &k, 1, sizeof k);
    DC_TRY(dc_pool_agree(pool, unknowns->comm));
    for (dc_index i = 0; i < unknowns->local; i++)
        k.place[i] = dc_layout_find(k.rows->columns, dc_layout_global(unknowns, i));
    list_members(*blocks, patches);
    return dc_agree(unknowns->comm, invert_all(pool, *blocks));
}
