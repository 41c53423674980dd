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

/* The owned rows of P, by column. */
typedef struct {
    dc_groups of_column; /* positions in the factors' arrays */
    dc_index *row_at;
} columns_of_p;

/* A sparse row in arrays over all columns. Unlike a dc_accumulator, it adds without a branch, which
 * matters where many entries are new and many are not. */
typedef struct {
    dc_index length, *columns;
    double *sums; /* [column]: zero unless it is listed */
    bool *listed;
} whole_row;

static whole_row whole_row_in(dc_pool *pool, dc_index columns) {
    return (whole_row){0, DC_NEW(pool, dc_index, columns + 1), DC_NEW(pool, double, columns),
                       DC_NEW(pool, bool, columns)};
}

static inline void add_entry(whole_row *row, dc_index column, double value) {
    row->columns[row->length] = column;
    row->length += !row->listed[column];
    row->listed[column] = true;
    row->sums[column] += value;
}

/* Returns an entry's value, and clears it. */
static inline double take_entry(const whole_row *row, dc_index column) {
    const double value = row->sums[column];
    row->sums[column] = 0;
    row->listed[column] = false;
    return value;
}

/* Sums one row of Pᵀ A P, as far as this rank's rows of A give it, and returns its length. */
static dc_index sum_coarse_row(const factors *f, const columns_of_p *p, dc_index i, whole_row fine,
                               whole_row coarse) {
    for (dc_index at = p->of_column.starts[i]; at < p->of_column.starts[i + 1]; at++) {
        const dc_index position = p->of_column.items[at];
        const dc_row row = dc_row_of(f->a, p->row_at[position]);
        const double scale = f->values[position];
        for (dc_index e = 0; e < row.length; e++)
            add_entry(&fine, dc_row_column(&row, e), scale * dc_row_value(&row, e));
    }
    const size_t *starts = f->starts;
    const dc_index *columns = f->columns;
    const double *values = f->values;
    for (dc_index e = 0; e < fine.length; e++) {
        const dc_index j = fine.columns[e];
        const double scale = take_entry(&fine, j);
        for (size_t at = starts[j], end = starts[j + 1]; at < end; at++)
            add_entry(&coarse, columns[at], scale * values[at]);
    }
    return coarse.length;
}

dc_status dc_galerkin_product(dc_pool *pool, const dc_matrix *a, const dc_matrix *p,
                              dc_matrix **product) {
    DC_SCOPE(scratch);
    dc_product rows;
    DC_TRY(dc_product_in(&scratch, &scratch, a, NULL, p, &rows));
    const factors *f = rows.context;
    const dc_index entries = (dc_index)p->entries;
    const columns_of_p columns = {dc_group_by(&scratch, entries, f->columns, f->layout->local),
                                  DC_NEW(&scratch, dc_index, entries)};
    const whole_row fine = whole_row_in(&scratch, a->columns->local),
                    coarse = whole_row_in(&scratch, f->layout->local);
    DC_TRY(dc_pool_agree(&scratch, a->rows->comm));
    for (dc_index i = 0; i < p->rows->owned; i++)
        for (size_t at = f->starts[i]; at < f->starts[i + 1]; at++) columns.row_at[at] = i;

    dc_entry *list = NULL;
    size_t count = 0, room = 0;
    for (dc_index i = 0; i < f->layout->local; i++) {
        const dc_index length = sum_coarse_row(f, &columns, i, fine, coarse);
        if (!DC_RESERVE(&scratch, list, room, count + (size_t)length)) break;
        for (dc_index e = 0; e < length; e++)
            list[count++] = (dc_entry){dc_layout_global(f->layout, i),
                                       dc_layout_global(f->layout, coarse.columns[e]),
                                       take_entry(&coarse, coarse.columns[e])};
    }
    DC_TRY(dc_pool_agree(&scratch, a->rows->comm));
    DC_TRY(dc_matrix_from_entries(p->columns, p->columns, count, list, product));
    DC_ADOPT(pool, *product);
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
