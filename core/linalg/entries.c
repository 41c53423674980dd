/* Matrices from lists of entries with global indices. */
#include "base/comm.h"
#include "base/sort.h"
#include "linalg/accumulator.h"
#include "linalg/slices.h"

/* The given entries, followed by those that other ranks sent. */
typedef struct {
    const dc_entry *given, *received;
    dc_index given_count;
    dc_groups by_row;
    const dc_layout *columns;
    dc_accumulator sum;
} entry_rows;

static const dc_entry *entry_at(const entry_rows *e, dc_index i) {
    return i < e->given_count ? &e->given[i] : &e->received[i - e->given_count];
}

static dc_index sum_entries(void *context, dc_index row, dc_index *columns, double *values) {
    entry_rows *e = context;
    dc_accumulator_start(&e->sum, columns, values);
    for (dc_index at = e->by_row.starts[row]; at < e->by_row.starts[row + 1]; at++) {
        const dc_entry *entry = entry_at(e, e->by_row.items[at]);
        dc_accumulate(&e->sum, dc_layout_find(e->columns, entry->column), entry->value);
    }
    return e->sum.length;
}

static dc_status check_entries(const dc_layout *rows, const dc_layout *columns, size_t count,
                               const dc_entry *entries) {
    if (count > DC_INDEX_MAX / 2)
        return dc_fail(DC_ERROR_LIMIT, "a rank can assemble 2^30 matrix entries, not %zu", count);
    for (const dc_entry *e = entries; e < entries + count; e++)
        if (e->row < 0 || e->row >= rows->global || e->column < 0 || e->column >= columns->global)
            return dc_fail(DC_ERROR_INPUT, "entry (%lld, %lld) is outside the matrix",
                           (long long)e->row, (long long)e->column);
    return DC_OK;
}

static dc_status send_to_owners(const dc_layout *rows, size_t count, const dc_entry *entries,
                                dc_pool *pool, dc_delivery *delivery) {
    size_t leaving = 0;
    for (size_t i = 0; i < count; i++) leaving += !dc_layout_owns(rows, entries[i].row);
    dc_entry *sent = DC_NEW(pool, dc_entry, leaving);
    int *owners = DC_NEW(pool, int, leaving);
    for (size_t i = 0, n = 0; n < leaving && !pool->failed; i++) {
        if (dc_layout_owns(rows, entries[i].row)) continue;
        owners[n] = dc_layout_owner(rows, entries[i].row);
        sent[n++] = entries[i];
    }
    return dc_deliver(rows->comm, leaving, owners, sent, sizeof *sent, pool, delivery);
}

dc_status dc_matrix_from_entries(const dc_layout *rows, const dc_layout *columns, size_t count,
                                 const dc_entry *entries, dc_matrix **matrix) {
    DC_TRY(dc_agree(rows->comm, check_entries(rows, columns, count, entries)));
    DC_SCOPE(scratch);
    DC_SCOPE(keep);
    dc_delivery received;
    DC_TRY(send_to_owners(rows, count, entries, &scratch, &received));
    entry_rows e = {.given = entries, .received = received.items, .given_count = (dc_index)count};
    const dc_index total = e.given_count + received.count;
    dc_index *row_of = DC_NEW(&scratch, dc_index, total);
    dc_gid *ghosts = DC_NEW(&scratch, dc_gid, total);
    DC_TRY(dc_pool_agree(&scratch, rows->comm));

    size_t ghost_count = 0;
    for (dc_index i = 0; i < total; i++) {
        const dc_entry *entry = entry_at(&e, i);
        const bool mine = dc_layout_owns(rows, entry->row);
        row_of[i] = mine ? (dc_index)(entry->row - rows->first) : -1;
        if (mine && !dc_layout_owns(columns, entry->column)) ghosts[ghost_count++] = entry->column;
    }
    DC_TRY(dc_layout_covering(rows->comm, columns->owned, ghosts, ghost_count, &keep, &e.columns));
    e.by_row = dc_group_by(&scratch, total, row_of, rows->owned);
    e.sum = dc_accumulator_in(&scratch, e.columns->local);
    DC_TRY(dc_pool_agree(&scratch, rows->comm));

    const dc_index widest = dc_largest_group(e.by_row, rows->owned);
    DC_TRY(dc_matrix_create(rows, e.columns, widest, sum_entries, &e, matrix));
    dc_pool_merge(&(*matrix)->pool, &keep);
    return DC_OK;
}

/* Lists the entries of scale A, or of its transpose, and returns the end of the list. */
static dc_entry *list_entries(const dc_matrix *a, double scale, bool transposed, dc_entry *list) {
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_row row = dc_row_of(a, i);
        for (dc_index e = 0; e < row.length; e++) {
            const dc_gid r = a->rows->first + i;
            const dc_gid c = dc_layout_global(a->columns, dc_row_column(&row, e));
            *list++ =
                (dc_entry){transposed ? c : r, transposed ? r : c, scale * dc_row_value(&row, e)};
        }
    }
    return list;
}

dc_status dc_matrix_transpose(const dc_matrix *a, dc_matrix **transpose) {
    DC_SCOPE(scratch);
    dc_entry *entries = DC_NEW(&scratch, dc_entry, a->entries);
    DC_TRY(dc_pool_agree(&scratch, a->rows->comm));
    list_entries(a, 1, true, entries);
    return dc_matrix_from_entries(a->columns, a->rows, (size_t)a->entries, entries, transpose);
}

dc_status dc_matrix_sum(double alpha, const dc_matrix *a, double beta, const dc_matrix *b,
                        dc_matrix **sum) {
    if (a->rows->global != b->rows->global || a->columns->global != b->columns->global)
        return dc_fail(DC_ERROR_INPUT, "matrices of different sizes cannot be added");
    DC_SCOPE(scratch);
    const size_t count = (size_t)(a->entries + b->entries);
    dc_entry *entries = DC_NEW(&scratch, dc_entry, count);
    DC_TRY(dc_pool_agree(&scratch, a->rows->comm));
    list_entries(b, beta, false, list_entries(a, alpha, false, entries));
    return dc_matrix_from_entries(a->rows, a->columns, count, entries, sum);
}
