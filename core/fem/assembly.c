#include "fem/assembly.h"

#include "base/sort.h"
#include "linalg/accumulator.h"

#include <math.h>
#include <string.h>

typedef struct {
    const dc_local *local;
    dc_pattern pattern;
    int row_slots, column_slots;
    dc_groups around; /* [entity]: its places, `cell * row_slots + slot` */
    bool *follows;    /* [place]: its cell is the one before, with every column shifted by one */
    dc_index widest;
    dc_index summed;   /* the row last summed, which is in `sum` */
    dc_index previous; /* the row last asked for, if it is that row or a shift of it */
    dc_accumulator sum;
} assembler;

static void find_shifted_cells(assembler *a) {
    const dc_local *local = a->local;
    const dc_mesh *mesh = local->mesh;
    const uint16_t *row_signs = mesh->entities[local->row_degree].flipped;
    const uint16_t *column_signs = mesh->entities[local->column_degree].flipped;
    const bool *empty = a->pattern.empty_columns;
    for (dc_index cell = 1; cell < mesh->cells; cell++) {
        bool follows = local->kind[cell] == local->kind[cell - 1] &&
                       row_signs[cell] == row_signs[cell - 1] &&
                       column_signs[cell] == column_signs[cell - 1];
        const dc_index *columns = dc_mesh_cell(mesh, local->column_degree, cell);
        for (int j = 0; j < a->column_slots && follows; j++)
            follows = columns[j] == columns[j - a->column_slots] + 1 &&
                      (!empty || empty[columns[j]] == empty[columns[j] - 1]);
        memset(a->follows + (ptrdiff_t)cell * a->row_slots, follows, (size_t)a->row_slots);
    }
}

static dc_status start(assembler *a, dc_pool *pool, const dc_local *local, dc_pattern pattern) {
    const dc_mesh *mesh = local->mesh;
    const dc_entities *rows = &mesh->entities[local->row_degree];
    *a = (assembler){.local = local,
                     .pattern = pattern,
                     .row_slots = mesh->cell->count[local->row_degree],
                     .column_slots = mesh->cell->count[local->column_degree],
                     .previous = -2};
    a->around = dc_group_by(pool, mesh->cells * a->row_slots, rows->of_cell, rows->layout->owned);
    a->follows = DC_NEW(pool, bool, mesh->cells * a->row_slots);
    a->sum = dc_accumulator_in(pool, mesh->entities[local->column_degree].layout->local);
    if (!pool->failed)
        a->widest = dc_largest_group(a->around, rows->layout->owned) * a->column_slots;
    dc_accumulator_start(&a->sum, DC_NEW(pool, dc_index, a->widest),
                         DC_NEW(pool, double, a->widest));
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    find_shifted_cells(a);
    return DC_OK;
}

/* Whether the row is the one before it, with every column shifted by one. */
static bool repeats(const assembler *a, dc_index row) {
    if (row != a->previous + 1) return false;
    const dc_index *starts = a->around.starts + row, count = starts[1] - starts[0];
    const dc_index *places = a->around.items + starts[0];
    bool same = count == starts[0] - starts[-1];
    for (dc_index i = 0; i < count && same; i++)
        same = places[i] == places[i - count] + a->row_slots && a->follows[places[i]];
    return same;
}

static void sum_row(assembler *a, dc_index row) {
    const dc_local *local = a->local;
    const dc_mesh *mesh = local->mesh;
    const bool *empty = a->pattern.empty_columns;
    dc_accumulator sum = a->sum;
    sum.length = 0;
    for (dc_index at = a->around.starts[row]; at < a->around.starts[row + 1]; at++) {
        const dc_index cell = a->around.items[at] / a->row_slots;
        const int slot = a->around.items[at] % a->row_slots;
        const double sign = dc_mesh_sign(mesh, local->row_degree, cell, slot);
        const dc_index *columns = dc_mesh_cell(mesh, local->column_degree, cell);
        const double *values =
            local->values + ((ptrdiff_t)local->kind[cell] * a->row_slots + slot) * a->column_slots;
        for (int j = 0; j < a->column_slots; j++)
            if ((values[j] != 0 || a->pattern.keep_zeros) && !(empty && empty[columns[j]]))
                dc_accumulate(&sum, columns[j],
                              sign * dc_mesh_sign(mesh, local->column_degree, cell, j) * values[j]);
    }
    a->sum = sum;
    a->summed = row;
}

/* Makes `sum` hold the row, but for a shift of its columns, which is returned. */
static dc_index advance(assembler *a, dc_index row) {
    if (!repeats(a, row)) sum_row(a, row);
    a->previous = row;
    return row - a->summed;
}

static dc_index assemble_row(void *context, dc_index row, dc_index *restrict columns,
                             double *restrict values) {
    assembler *a = context;
    if (a->pattern.empty_rows && a->pattern.empty_rows[row]) return 0;
    const dc_index shift = advance(a, row), length = a->sum.length;
    for (dc_index e = 0; e < length; e++) columns[e] = a->sum.columns[e] + shift;
    memcpy(values, a->sum.values, (size_t)length * sizeof *values);
    return length;
}

dc_status dc_assemble(dc_pool *pool, const dc_local *local, dc_pattern pattern,
                      dc_matrix **matrix) {
    DC_SCOPE(scratch);
    assembler a;
    DC_TRY(start(&a, &scratch, local, pattern));
    const dc_entities *entities = local->mesh->entities;
    DC_TRY(dc_matrix_create(entities[local->row_degree].layout,
                            entities[local->column_degree].layout, a.widest, assemble_row, &a,
                            matrix));
    if (pool) DC_ADOPT(pool, *matrix);
    return DC_OK;
}

dc_status dc_assemble_diagonal(const dc_local *local, bool row_sums, dc_vector *diagonal) {
    DC_SCOPE(scratch);
    assembler a;
    DC_TRY(start(&a, &scratch, local, (dc_pattern){0}));
    double value = 0;
    for (dc_index row = 0; row < diagonal->layout->owned; row++) {
        if (advance(&a, row) == 0) {
            value = 0;
            for (dc_index e = 0; e < a.sum.length; e++)
                if (row_sums || a.sum.columns[e] == row) value += fabs(a.sum.values[e]);
        }
        diagonal->values[row] = value;
    }
    return DC_OK;
}

dc_status dc_form_mass(const dc_mesh *mesh, int degree, const dc_field *weight, int points,
                       dc_matrix **mass) {
    DC_SCOPE(scratch);
    dc_local local;
    DC_TRY(dc_local_mass(&scratch, mesh, degree, weight, points, &local));
    return dc_assemble(NULL, &local, (dc_pattern){0}, mass);
}
