/* The product of two distributed matrices, row by row (Gustavson, 1978). */
#include "linalg/product.h"

#include "base/comm.h"
#include "base/sort.h"
#include "linalg/accumulator.h"
#include "linalg/slices.h"

#include <math.h>

/* A, and in CSR the rows of B for all of A's local columns, with the product's column numbers. */
typedef struct {
    const dc_matrix *a;
    const dc_vector *weights;
    const dc_layout *layout;
    size_t *starts;
    dc_index *columns;
    double *values;
    dc_accumulator sum;
} factors;

/* Sends each owned row of B to the ranks that have it as a ghost in `inner`. */
static dc_status fetch_rows(const dc_layout *inner, const dc_matrix *b, dc_pool *pool,
                            dc_delivery *fetched) {
    const dc_halo_side *shared = &inner->halo->shared;
    size_t count = 0;
    for (dc_index i = 0; i < shared->starts[shared->peers]; i++)
        count += (size_t)dc_row_of(b, shared->items[i]).length;
    dc_entry *entries = DC_NEW(pool, dc_entry, count);
    int *readers = DC_NEW(pool, int, count);
    size_t n = 0;
    for (int p = 0; p < shared->peers && !pool->failed; p++) {
        for (dc_index i = shared->starts[p]; i < shared->starts[p + 1]; i++) {
            const dc_row row = dc_row_of(b, shared->items[i]);
            for (dc_index e = 0; e < row.length; e++, n++) {
                readers[n] = shared->ranks[p];
                entries[n] = (dc_entry){i - shared->starts[p],
                                        dc_layout_global(b->columns, dc_row_column(&row, e)),
                                        dc_row_value(&row, e)};
            }
        }
    }
    DC_TRY(dc_deliver(inner->comm, count, readers, entries, sizeof *entries, pool, fetched));

    /* A row travels as its place in the message, and becomes a ghost's position here. */
    const dc_halo_side *ghosts = &inner->halo->ghosts;
    entries = fetched->items;
    for (int p = 0; p < ghosts->peers; p++)
        for (dc_index i = fetched->starts[ghosts->ranks[p]];
             i < fetched->starts[ghosts->ranks[p] + 1]; i++)
            entries[i].row = ghosts->items[ghosts->starts[p] + entries[i].row];
    return DC_OK;
}

static void fill_rows(factors *f, const dc_matrix *b, const dc_entry *fetched, dc_index count) {
    size_t *next = f->starts + 1;
    for (dc_index i = 0; i < b->rows->owned; i++) next[i + 1] = (size_t)dc_row_of(b, i).length;
    for (dc_index i = 0; i < count; i++) next[fetched[i].row + 1]++;
    for (dc_index i = 0; i < f->a->columns->local; i++) next[i + 1] += next[i];

    for (dc_index i = 0; i < b->rows->owned; i++) {
        dc_index *columns = f->columns + next[i];
        const dc_index length = dc_matrix_row(b, i, columns, f->values + next[i]);
        for (dc_index e = 0; e < length; e++)
            columns[e] = dc_layout_find(f->layout, dc_layout_global(b->columns, columns[e]));
        next[i] += (size_t)length;
    }
    for (const dc_entry *e = fetched; e < fetched + count; e++) {
        f->columns[next[e->row]] = dc_layout_find(f->layout, e->column);
        f->values[next[e->row]++] = e->value;
    }
}

static dc_index multiply_row(void *context, dc_index i, dc_index *columns, double *values) {
    const factors *f = context;
    dc_accumulator sum = f->sum;
    dc_accumulator_start(&sum, columns, values);
    const dc_row row = dc_row_of(f->a, i);
    for (dc_index e = 0; e < row.length; e++) {
        const dc_index j = dc_row_column(&row, e);
        const double scale = dc_row_value(&row, e) * (f->weights ? f->weights->values[j] : 1);
        for (size_t at = f->starts[j]; at < f->starts[j + 1]; at++)
            dc_accumulate(&sum, f->columns[at], scale * f->values[at]);
    }
    return sum.length;
}

dc_status dc_product_in(dc_pool *keep, dc_pool *scratch, const dc_matrix *a, const dc_vector *w,
                        const dc_matrix *b, dc_product *product) {
    MPI_Comm comm = a->rows->comm;
    DC_TRY(dc_agree(comm, a->columns->owned == b->rows->owned
                              ? DC_OK
                              : dc_fail(DC_ERROR_INPUT, "the factors' sizes do not match")));
    dc_delivery delivery;
    DC_TRY(fetch_rows(a->columns, b, scratch, &delivery));
    const dc_entry *fetched = delivery.items;
    const dc_index own_ghosts = b->columns->local - b->columns->owned;
    const size_t needed = (size_t)own_ghosts + (size_t)delivery.count;
    dc_gid *ghosts = DC_NEW(scratch, dc_gid, needed);
    factors f = {.a = a,
                 .weights = w,
                 .starts = DC_NEW(scratch, size_t, a->columns->local + 2),
                 .columns = DC_NEW(scratch, dc_index, b->entries + delivery.count),
                 .values = DC_NEW(scratch, double, b->entries + delivery.count)};
    DC_TRY(dc_pool_agree(scratch, comm));

    for (dc_index g = 0; g < own_ghosts; g++) ghosts[g] = b->columns->ghosts[g];
    for (dc_index i = 0; i < delivery.count; i++) ghosts[own_ghosts + i] = fetched[i].column;
    DC_TRY(dc_layout_covering(comm, b->columns->owned, ghosts, needed, keep, &f.layout));
    f.sum = dc_accumulator_in(scratch, f.layout->local);
    factors *kept = dc_pool_copy(scratch, &f, 1, sizeof f);
    DC_TRY(dc_pool_agree(scratch, comm));
    fill_rows(&f, b, fetched, delivery.count);

    const double widest = fmin(a->widest * dc_max(comm, b->widest), f.layout->local);
    *product = (dc_product){f.layout, (dc_index)widest, multiply_row, kept};
    return DC_OK;
}

dc_status dc_matrix_product(const dc_matrix *a, const dc_matrix *b, dc_matrix **product) {
    DC_SCOPE(scratch);
    DC_SCOPE(keep);
    dc_product rows;
    DC_TRY(dc_product_in(&keep, &scratch, a, NULL, b, &rows));
    DC_TRY(
        dc_matrix_create(a->rows, rows.columns, rows.widest, rows.source, rows.context, product));
    dc_pool_merge(&(*product)->pool, &keep);
    return DC_OK;
}
