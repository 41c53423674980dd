/* Puts a maker's functions behind a dc_matrix. */
#include "linalg/unstored.h"

#include <string.h>

static void release_rows(void *state) {
    if (state) dc_pool_release(&((struct dc_unstored_state *)state)->pool);
}

dc_status dc_unstored_matrix_in(dc_pool *pool, const dc_layout *rows, const dc_layout *columns,
                                const dc_unstored *maker, dc_matrix **matrix) {
    dc_matrix *a = DC_NEW(pool, dc_matrix, 1);
    struct dc_slices *s = DC_NEW(pool, struct dc_slices, 1);
    const struct dc_unstored_state parts = {
        *maker, .empty_list = DC_NEW(pool, dc_index, rows->owned),
        .product = DC_NEW(pool, double, rows->local + DC_SLICE_HEIGHT),
        .squares = dc_vector_in(pool, rows)};
    struct dc_unstored_state *u = dc_pool_copy(pool, &parts, 1, sizeof parts);
    dc_pool_defer(pool, release_rows, u);
    dc_vector *operand = dc_vector_in(pool, columns);
    DC_TRY(dc_pool_agree(pool, rows->comm));
    for (dc_index i = 0; i < rows->owned; i++)
        if (maker->empty_rows[i]) u->empty_list[u->empty_count++] = i;
    *s = (struct dc_slices){.operand = operand, .unstored = u};
    *a = (dc_matrix){.rows = rows, .columns = columns, .entries = maker->entries, .slices = s};
    *matrix = a;
    return DC_OK;
}

dc_status dc_matrix_store(const dc_matrix *a) {
    struct dc_slices *s = a->slices;
    struct dc_unstored_state *u = s->unstored;
    if (!u || s->blocks) return DC_OK;
    dc_matrix *stored = NULL, *same = (dc_matrix *)a; /* whose meaning does not change */
    DC_TRY(u->maker.assemble(u->maker.context, &stored));
    stored->slices->work = s->work;
    *s = *stored->slices;
    s->unstored = u;
    same->widest = stored->widest;
    same->entries = stored->entries;
    DC_ADOPT(&u->pool, stored);
    return DC_OK;
}

static void clear_empty_rows(const struct dc_unstored_state *u, dc_vector *y) {
    for (dc_index i = 0; i < u->empty_count; i++) y->values[u->empty_list[i]] = 0;
}

dc_status dc_matrix_row_sizes(const dc_matrix *a, const dc_vector *x, dc_vector *sizes) {
    const struct dc_unstored_state *u = a->slices->unstored;
    if (!u) {
        dc_matrix_apply_absolute(a, false, x, sizes);
        return DC_OK;
    }
    DC_TRY(u->maker.measure_rows(u->maker.context, dc_matrix_operand(a, x), sizes, u->squares));
    clear_empty_rows(u, sizes);
    clear_empty_rows(u, u->squares);
    return DC_OK;
}

void dc_unstored_multiply(const dc_matrix *a, const dc_vector *x) {
    const struct dc_unstored_state *u = a->slices->unstored;
    DC_WITH_REAL(x, {
        real *y = u->product;
        memset(y, 0, (size_t)a->rows->local * sizeof *y);
        u->maker.add_product(u->maker.context, x, y);
        for (dc_index i = 0; i < u->empty_count; i++) y[u->empty_list[i]] = 0;
    });
}

void dc_unstored_diagonal(const dc_matrix *a, dc_vector *diagonal) {
    const struct dc_unstored_state *u = a->slices->unstored;
    dc_vector_copy(diagonal, u->maker.diagonal);
    clear_empty_rows(u, diagonal);
}
