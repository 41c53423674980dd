/* Sums each row from its cells. On a grid line, a row that repeats the one before is not summed. */
#include "assembly/matrix.h"

#include "base/comm.h"
#include "base/sort.h"
#include "linalg/precision.h"

#include <math.h>
#include <string.h>

enum { AHEAD = 16 }; /* places, which take about as long to sum as a load from memory */

typedef struct {
    dc_local local; /* with its values */
    dc_pattern pattern;
    int row_slots, column_slots;
    dc_groups around; /* [coefficient]: its places, `cell * row_slots + slot` */
    bool *follows;    /* [place]: its cell is the one before, with every column shifted by one */
    bool any_follows;
    dc_index places, widest;   /* in `around`; of a row */
    dc_index summed;           /* the row last summed */
    dc_index previous;         /* the row last asked for, if it is that row or a shift of it */
    dc_index length, *columns; /* of that row */
    double *values;
    double *sums; /* [column]: zero, but while a row is summed */
    bool *listed; /* [column]: it is in the row that is being summed, or is always left out */
    double *room; /* for a row of a cell's matrix */
} assembler;

static bool has_signs_of_previous(const dc_numbering *numbering, dc_index cell) {
    const uint16_t *flips = dc_numbering_flips(numbering, cell);
    bool same = true;
    for (int word = 0; word < numbering->words; word++)
        same &= flips[word] == flips[word - numbering->words];
    return same;
}

static void find_shifted_cells(assembler *a) {
    const dc_local *local = &a->local;
    const bool *empty = a->pattern.empty_columns;
    for (dc_index cell = 1; cell < local->rows->mesh->cells; cell++) {
        if (local->kind[cell] != local->kind[cell - 1]) continue;
        bool follows =
            has_signs_of_previous(local->rows, cell) && has_signs_of_previous(local->columns, cell);
        const dc_index *columns = dc_numbering_cell(local->columns, cell);
        for (int j = 0; j < a->column_slots && follows; j++)
            follows = columns[j] == columns[j - a->column_slots] + 1 &&
                      (!empty || empty[columns[j]] == empty[columns[j] - 1]);
        a->any_follows |= follows;
        if (follows)
            memset(a->follows + (ptrdiff_t)cell * a->row_slots, true, (size_t)a->row_slots);
    }
}

static dc_status start(assembler *a, dc_pool *pool, const dc_local *local, dc_pattern pattern) {
    const dc_numbering *rows = local->rows;
    const dc_mesh *mesh = rows->mesh;
    *a = (assembler){.local = *local,
                     .pattern = pattern,
                     .row_slots = rows->per_cell,
                     .column_slots = local->columns->per_cell,
                     .previous = -2};
    a->around = dc_group_by(pool, mesh->cells * a->row_slots, rows->of_cell, rows->layout->owned);
    a->follows = DC_NEW(pool, bool, mesh->cells * a->row_slots);
    const dc_index columns = local->columns->layout->local;
    a->sums = DC_NEW(pool, double, columns);
    a->listed = pattern.empty_columns
                    ? dc_pool_copy(pool, pattern.empty_columns, (size_t)columns, sizeof(bool))
                    : DC_NEW(pool, bool, columns);
    a->room = DC_NEW(pool, double, a->column_slots);
    if (a->around.starts) {
        a->widest = dc_largest_group(a->around, rows->layout->owned) * a->column_slots;
        a->places = a->around.starts[rows->layout->owned];
    }
    a->columns = DC_NEW(pool, dc_index, a->widest + 1);
    a->values = DC_NEW(pool, double, a->widest);
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    DC_TRY(dc_agree(mesh->comm, dc_local_integrate(pool, &a->local)));
    find_shifted_cells(a);
    return DC_OK;
}

/* Whether the row is the one before it, with every column shifted by one. */
static bool repeats(const assembler *a, dc_index row) {
    if (!a->any_follows || row != a->previous + 1) return false;
    const dc_index *starts = a->around.starts + row, count = starts[1] - starts[0];
    const dc_index *places = a->around.items + starts[0];
    bool same = count == starts[0] - starts[-1];
    for (dc_index i = 0; i < count && same; i++)
        same = places[i] == places[i - count] + a->row_slots && a->follows[places[i]];
    return same;
}

/* Starts to load what later rows will read of their cells. Off a grid, the cells around an entity
 * lie far enough apart to miss the nearest caches. */
static inline __attribute__((always_inline)) void prefetch_cells(const dc_local *local,
                                                                 const dc_numbering *columns,
                                                                 const dc_index *places,
                                                                 unsigned row_slots) {
    const unsigned later = (unsigned)places[2 * AHEAD] / row_slots,
                   sooner = (unsigned)places[AHEAD] / row_slots;
    __builtin_prefetch(local->kind + later);
    __builtin_prefetch(dc_numbering_cell(columns, (dc_index)later));
    enum { LINE = 8 }; /* the doubles in a line of the cache */
    const int count = local->factors ? local->terms : columns->per_cell;
    const double *numbers = local->factors
                                ? local->factors + (ptrdiff_t)local->kind[sooner] * count
                                : dc_local_row(local, (dc_index)sooner,
                                               (int)((unsigned)places[AHEAD] % row_slots), NULL);
    for (int i = 0; i < count - 1; i += LINE) __builtin_prefetch(numbers + i);
    __builtin_prefetch(numbers + count - 1);
}

/* Sums a row of cells' matrices of the given size. No branch asks whether a column is new to the
 * row, since off a grid that cannot be guessed. */
static inline __attribute__((always_inline)) void sum_cells(assembler *a, dc_index row,
                                                            int row_slots, int slots) {
    static const double signs[2] = {1, -1};
    const dc_numbering rows = dc_numbering_with(a->local.rows, row_slots),
                       of_columns = dc_numbering_with(a->local.columns, slots);
    dc_local local = a->local;
    local.rows = &rows;
    local.columns = &of_columns;
    const double dropped = a->pattern.keep_zeros ? -1 : 0;
    double *restrict sums = a->sums;
    bool *restrict listed = a->listed;
    dc_index *restrict found = a->columns;
    ptrdiff_t length = 0;
    const dc_index *place = a->around.items + a->around.starts[row],
                   *end = a->around.items + a->around.starts[row + 1];
    const bool prefetches = !a->any_follows && a->around.starts[row + 1] < a->places - 2 * AHEAD;
    for (; place < end; place++) {
        if (prefetches) prefetch_cells(&local, &of_columns, place, (unsigned)row_slots);
        const dc_index cell = (dc_index)((unsigned)*place / (unsigned)row_slots);
        const int slot = *place - cell * row_slots;
        if (dc_local_row_is_zero(&local, slot) && !a->pattern.keep_zeros) continue;
        const dc_index *columns = dc_numbering_cell(&of_columns, cell);
        const uint16_t *flips = dc_numbering_flips(&of_columns, cell);
        const unsigned all_if_flipped = 0U - dc_is_flipped(dc_numbering_flips(&rows, cell), slot);
        double room[DC_MAX_ENTITIES];
        const double *values =
            dc_local_row(&local, cell, slot, slots <= DC_MAX_ENTITIES ? room : a->room);
        unsigned bits = 0;
#pragma GCC unroll 6
        for (int j = 0; j < slots; j++, bits >>= 1) {
            if (j % DC_SIGNS_A_WORD == 0) bits = flips[j / DC_SIGNS_A_WORD] ^ all_if_flipped;
            if (fabs(values[j]) <= dropped) continue;
            const dc_index column = columns[j];
            sums[column] += signs[bits & 1] * values[j];
            found[length] = column;
            length += !listed[column];
            listed[column] = true;
        }
    }
    for (ptrdiff_t e = 0; e < length; e++) {
        a->values[e] = sums[found[e]];
        sums[found[e]] = 0;
        listed[found[e]] = false;
    }
    a->length = (dc_index)length;
    a->summed = row;
}

/* The compiler unrolls the loops for a tetrahedron's 4 nodes or faces and its 6 edges. */
DC_VECTORISED static void sum_row(assembler *a, dc_index row) {
    const int rows = a->row_slots, columns = a->column_slots;
    if (rows == 4 && columns == 4)
        sum_cells(a, row, 4, 4);
    else if (rows == 4 && columns == 6)
        sum_cells(a, row, 4, 6);
    else if (rows == 6 && columns == 4)
        sum_cells(a, row, 6, 4);
    else if (rows == 6 && columns == 6)
        sum_cells(a, row, 6, 6);
    else
        sum_cells(a, row, rows, columns);
}

/* Makes the assembler hold the row, but for a shift of its columns, which is returned. */
static dc_index advance(assembler *a, dc_index row) {
    if (!repeats(a, row)) sum_row(a, row);
    a->previous = row;
    return row - a->summed;
}

static dc_index assemble_row(void *context, dc_index row, dc_index *restrict columns,
                             double *restrict values) {
    assembler *a = context;
    if (a->pattern.empty_rows && a->pattern.empty_rows[row]) {
        columns[0] = row;
        values[0] = a->pattern.empty_diagonal;
        return values[0] != 0;
    }
    const dc_index shift = advance(a, row), length = a->length;
    for (dc_index e = 0; e < length; e++) columns[e] = a->columns[e] + shift;
    memcpy(values, a->values, (size_t)length * sizeof *values);
    return length;
}

dc_status dc_assemble(dc_pool *pool, const dc_local *local, dc_pattern pattern,
                      dc_matrix **matrix) {
    DC_SCOPE(scratch);
    assembler a;
    DC_TRY(start(&a, &scratch, local, pattern));
    DC_TRY(dc_matrix_create(local->rows->layout, local->columns->layout, a.widest, assemble_row, &a,
                            matrix));
    if (pool) DC_ADOPT(pool, *matrix);
    return DC_OK;
}

/* Whether nothing can cancel in an entry, as in the mass matrix of a simplex's corners. A row's sum
 * is then that of the cells' rows. */
static bool is_positive(const dc_local *local) {
    const dc_numbering *n = local->rows;
    if (!local->factors || local->terms > 1 || local->turns ||
        n->per_cell != n->mesh->cell->count[0] || n->per_entity[0] != 1)
        return false;
    for (int i = 0; i < n->per_cell * n->per_cell; i++)
        if (local->values[i] < 0) return false;
    return true;
}

static void sum_positive_rows(const dc_local *local, dc_vector *sums) {
    const int n = local->rows->per_cell;
    double of_reference[DC_MAX_NODES] = {0};
    for (int i = 0; i < n * n; i++) of_reference[i / n] += local->values[i];
    for (dc_index cell = 0; cell < local->rows->mesh->cells; cell++)
        for (int i = 0; i < n; i++)
            sums->values[dc_numbering_cell(local->rows, cell)[i]] +=
                local->factors[local->kind[cell]] * of_reference[i];
}

static dc_status sum_rows(const dc_local *local, dc_vector *sums) {
    if (dc_count(sums->layout->comm, !is_positive(local)) == 0) {
        sum_positive_rows(local, sums);
        return DC_OK;
    }
    DC_SCOPE(scratch);
    assembler a;
    DC_TRY(start(&a, &scratch, local, (dc_pattern){0}));
    double sum = 0;
    for (dc_index row = 0; row < sums->layout->owned; row++) {
        if (advance(&a, row) == 0) {
            sum = 0;
            for (dc_index e = 0; e < a.length; e++) sum += fabs(a.values[e]);
        }
        sums->values[row] = sum;
    }
    return DC_OK;
}

dc_status dc_assemble_diagonal(const dc_local *local, bool row_sums, dc_vector *diagonal) {
    for (dc_index i = 0; i < diagonal->layout->local; i++) diagonal->values[i] = 0;
    if (row_sums) return sum_rows(local, diagonal);
    DC_SCOPE(scratch);
    double *entries = DC_NEW(&scratch, double, local->rows->per_cell);
    DC_TRY(dc_pool_agree(&scratch, diagonal->layout->comm));
    for (dc_index cell = 0; cell < local->rows->mesh->cells; cell++) {
        if (cell == 0 || local->kind[cell] != local->kind[cell - 1])
            dc_local_diagonal(local, cell, entries);
        const dc_index *rows = dc_numbering_cell(local->rows, cell);
        for (int i = 0; i < local->rows->per_cell; i++) diagonal->values[rows[i]] += entries[i];
    }
    return DC_OK;
}

dc_status dc_assemble_mass(const dc_space *space, const dc_field *weight, int points,
                           const bool *fixed, dc_matrix **mass) {
    DC_SCOPE(scratch);
    dc_local local;
    DC_TRY(dc_local_mass(&scratch, space, weight, points, &local));
    return dc_assemble(NULL, &local, (dc_pattern){.empty_rows = fixed}, mass);
}

dc_status dc_assemble_stiffness(const dc_space *space, const dc_field *weight, int points,
                                const bool *fixed, dc_matrix **stiffness) {
    DC_SCOPE(scratch);
    dc_local local;
    DC_TRY(dc_local_stiffness(&scratch, space, weight, points, &local));
    return dc_assemble(NULL, &local, (dc_pattern){.empty_rows = fixed}, stiffness);
}
