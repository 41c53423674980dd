/* Forms the cells' matrices from their factors, a batch of rows at a time, and sums their rows. */
#include "assembly/front.h"

#include "base/sort.h"
#include "linalg/precision.h"

#include <math.h>
#include <string.h>

/* A cell of the front, with the mesh's signs and numbers. */
typedef struct kept {
    struct kept *next; /* in the list of those that are free for another cell */
    int waiting;       /* its rows that are not summed yet */
    int *row_of;       /* [function]: its row here */
    dc_index *columns;
    double *values;
} kept;

typedef struct {
    const dc_factored *f;
    const dc_local *mass;
    const double *x;
    dc_pool *pool;
    dc_batch batch;
    double *samples[DC_TURNS]; /* of the rows' functions, with one function in each lane */
    dc_groups around;          /* [row]: its places, `cell * per_cell + function` */
    kept **of_cell, *free;
    double *sums; /* [column]: zero, but while a row is summed */
} front;

static ptrdiff_t numbers_in_batch(const dc_factored *f) {
    return (ptrdiff_t)f->rows.places * (f->terms == 1 ? 1 : 3) * DC_BATCH;
}

static void sample_rows(front *w, int turn) {
    const dc_factors *rows = &w->f->rows.of_turn[turn];
    const ptrdiff_t size = numbers_in_batch(w->f);
    w->samples[turn] = DC_NEW(w->pool, double, (rows->count / DC_BATCH + 1) * size);
    for (ptrdiff_t first = 0; first < rows->count && !w->pool->failed; first += DC_BATCH) {
        double *units = w->batch.numbers;
        for (ptrdiff_t at = 0; at < (ptrdiff_t)rows->count * DC_BATCH; at++)
            units[at] = at / DC_BATCH == first + at % DC_BATCH;
        dc_factors_sum(rows, &w->batch);
        memcpy(w->samples[turn] + first / DC_BATCH * size, w->batch.numbers,
               (size_t)size * sizeof(double));
    }
}

/* NULL if the pool has failed. */
static kept *make_room(front *w) {
    const dc_factored *f = w->f;
    kept *k = w->free;
    if (k) {
        w->free = k->next;
        return k;
    }
    const kept fresh = {.row_of = DC_NEW(w->pool, int, f->rows.space->basis.count),
                        .columns = DC_NEW(w->pool, dc_index, f->columns.count),
                        .values = DC_NEW(w->pool, double, f->rows.count * f->columns.count)};
    k = dc_pool_copy(w->pool, &fresh, 1, sizeof fresh);
    return w->pool->failed ? NULL : k;
}

static void form_matrix(front *w, dc_index cell, int turn, kept *k) {
    const dc_factored *f = w->f;
    const dc_factors *rows = &f->rows.of_turn[turn], *columns = &f->columns.of_turn[turn];
    const dc_numbering *of_rows = &f->rows.space->numbering,
                       *of_columns = &f->columns.space->numbering;
    const ptrdiff_t width = columns->count;
    double signs[DC_MAX_FUNCTIONS];
    for (int j = 0; j < width; j++) {
        k->columns[j] = dc_numbering_cell(of_columns, cell)[columns->functions[j]];
        signs[j] = dc_sign_of(dc_numbering_flips(of_columns, cell), columns->functions[j]);
    }
    for (int i = 0; i < rows->count; i++) {
        if (i % DC_BATCH == 0) {
            dc_weigh_batch(f, dc_metrics_of(f, w->mass, cell), true,
                           w->samples[turn] + i / DC_BATCH * numbers_in_batch(f), &w->batch);
            dc_factors_test(columns, &w->batch);
        }
        const int function = rows->functions[i];
        const double *lane = (const double *)w->batch.numbers + i % DC_BATCH,
                     sign = dc_sign_of(dc_numbering_flips(of_rows, cell), function);
        double *restrict row = k->values + i * width;
        for (ptrdiff_t j = 0; j < width; j++) row[j] = sign * signs[j] * lane[j * DC_BATCH];
        k->row_of[function] = i;
        k->waiting += dc_numbering_cell(of_rows, cell)[function] < of_rows->layout->owned;
    }
}

static void free_if_done(front *w, kept *k) {
    if (k->waiting > 0) return;
    k->next = w->free;
    w->free = k;
}

/* Returns the row's size. A column that several cells have is read once, and then is zero. */
static double sum_row(front *w, dc_index row, double *square) {
    const ptrdiff_t width = w->f->columns.count;
    const int per_cell = w->f->rows.space->basis.count;
    const dc_index *begin = w->around.items + w->around.starts[row],
                   *end = w->around.items + w->around.starts[row + 1];
    double *restrict sums = w->sums;
    for (const dc_index *place = begin; place < end; place++) {
        const kept *k = w->of_cell[*place / per_cell];
        const double *values = k->values + k->row_of[*place % per_cell] * width;
        for (ptrdiff_t j = 0; j < width; j++) sums[k->columns[j]] += values[j];
    }
    double size = 0, squares = 0;
    for (const dc_index *place = begin; place < end; place++) {
        kept *k = w->of_cell[*place / per_cell];
        for (ptrdiff_t j = 0; j < width; j++) {
            const double entry = sums[k->columns[j]];
            sums[k->columns[j]] = 0;
            size += fabs(entry) * (w->x ? w->x[k->columns[j]] : 1);
            squares += entry * entry;
        }
        k->waiting--;
        free_if_done(w, k);
    }
    *square = squares;
    return size;
}

static void advance(front *w, dc_index cell, dc_vector *sizes, dc_vector *squares) {
    const dc_numbering *numbering = &w->f->rows.space->numbering;
    const int turn = dc_space_turn(w->f->rows.space, cell);
    if (!w->samples[turn]) sample_rows(w, turn);
    kept *k = w->of_cell[cell] = make_room(w);
    if (w->pool->failed) return;
    form_matrix(w, cell, turn, k);
    free_if_done(w, k);
    const dc_factors *rows = &w->f->rows.of_turn[turn];
    for (int i = 0; i < rows->count; i++) {
        const dc_index row = dc_numbering_cell(numbering, cell)[rows->functions[i]];
        if (row >= numbering->layout->owned ||
            w->around.items[w->around.starts[row + 1] - 1] / numbering->per_cell != cell)
            continue;
        double square = 0;
        sizes->values[row] = sum_row(w, row, &square);
        if (squares) squares->values[row] = square;
    }
}

dc_status dc_measure_rows(const dc_factored *f, const dc_local *mass, const dc_vector *x,
                          dc_vector *sizes, dc_vector *squares) {
    DC_SCOPE(scratch);
    const dc_numbering *rows = &f->rows.space->numbering;
    const dc_index cells = rows->mesh->cells;
    front w = {
        f,
        mass,
        x ? x->values : NULL,
        &scratch,
        dc_batch_in(&scratch, f->rows.widest + f->columns.widest, sizes),
        .around = dc_group_by(&scratch, cells * rows->per_cell, rows->of_cell, rows->layout->owned),
        .of_cell = DC_NEW(&scratch, kept *, cells),
        .sums = DC_NEW(&scratch, double, f->columns.space->numbering.layout->local)};
    dc_vector_fill(sizes, 0);
    for (dc_index cell = 0; cell < cells && !scratch.failed; cell++)
        advance(&w, cell, sizes, squares);
    return dc_pool_agree(&scratch, rows->layout->comm);
}
