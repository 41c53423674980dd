/* Reads cells' matrices, and makes new ones from them. */
#include "assembly/local.h"

#include "linalg/dense.h"
#include "space/derivative.h"

#include <string.h>

double dc_local_entry(const dc_local *local, dc_index cell, int row, int column) {
    const ptrdiff_t width = local->columns->per_cell, size = local->rows->per_cell * width;
    const double *entry = local->values + row * width + column;
    if (!local->factors) return entry[local->kind[cell] * size];
    entry += (local->turns ? local->turns[cell] : 0) * local->terms * size;
    double sum = 0;
    for (int t = 0; t < local->terms; t++)
        sum += local->factors[(ptrdiff_t)local->kind[cell] * local->terms + t] * entry[t * size];
    return sum;
}

/* A row of the derivative among a cell's functions. */
typedef struct {
    int length, columns[DC_MAX_SIDES];
    double values[DC_MAX_SIDES];
} derivative_row;

/* out = Dᵀ m, for a matrix m of `upper` rows and `width` columns. */
static void apply_transpose(const derivative_row *d, int upper, int lower, int width,
                            const double *m, double *out) {
    memset(out, 0, (size_t)lower * (size_t)width * sizeof *out);
    for (ptrdiff_t i = 0; i < upper; i++)
        for (int e = 0; e < d[i].length; e++)
            dc_dense_add(width, out + (ptrdiff_t)d[i].columns[e] * width, d[i].values[e],
                         m + i * width);
}

static void transpose(int rows, int columns, const double *m, double *out) {
    for (ptrdiff_t i = 0; i < rows; i++)
        for (ptrdiff_t j = 0; j < columns; j++) out[j * rows + i] = m[i * columns + j];
}

dc_status dc_local_differentiate(dc_pool *pool, const dc_local *mass, const dc_space *below,
                                 const dc_space *space, dc_sides sides, dc_local *result) {
    DC_SCOPE(scratch);
    const int upper = space->basis.count, lower = below->basis.count;
    const ptrdiff_t size = (ptrdiff_t)lower * (sides == DC_BOTH_SIDES ? lower : upper);
    double *values = DC_NEW(pool, double, mass->matrices *size);
    double *left = DC_NEW(&scratch, double, lower *upper),
           *right = DC_NEW(&scratch, double, lower *upper);
    derivative_row *d = DC_NEW(&scratch, derivative_row, upper);
    DC_TRY(dc_pools_agree(pool, &scratch, space->mesh->comm));
    const dc_derivative derivative = dc_derivative_of(below, space);
    for (int i = 0; i < upper; i++)
        d[i].length = dc_cell_derivative_row(&derivative, i, d[i].columns, d[i].values);

    for (ptrdiff_t matrix = 0; matrix < mass->matrices; matrix++) {
        double *out = values + matrix * size;
        apply_transpose(d, upper, lower, upper, mass->values + matrix * upper * upper,
                        sides == DC_LEFT ? out : left);
        if (sides == DC_LEFT) continue;
        transpose(lower, upper, left, sides == DC_RIGHT ? out : right); /* M is symmetric */
        if (sides == DC_BOTH_SIDES) apply_transpose(d, upper, lower, lower, right, out);
    }
    *result = *mass;
    if (sides & DC_LEFT) result->rows = &below->numbering;
    if (sides & DC_RIGHT) result->columns = &below->numbering;
    result->values = values;
    return DC_OK;
}

static dc_status invert_matrices(dc_pool *pool, dc_local *local) {
    const int n = local->rows->per_cell;
    const size_t size = (size_t)n * (size_t)n;
    const dc_index cells = local->rows->mesh->cells;
    const size_t kinds = cells > 0 ? (size_t)local->kind[cells - 1] + 1 : 0;
    local->values =
        dc_pool_copy(pool, local->values, (size_t)local->matrices * size, sizeof(double));
    double *factors =
        local->factors ? dc_pool_copy(pool, local->factors, kinds, sizeof(double)) : NULL;
    DC_TRY(dc_pool_status(pool));
    for (size_t kind = 0; kind < kinds && factors; kind++) factors[kind] = 1 / factors[kind];
    local->factors = factors;
    for (size_t matrix = 0; matrix < (size_t)local->matrices; matrix++) {
        double *values = local->values + matrix * size;
        if (values[0] == 0) continue; /* a turn that no cell has */
        DC_TRY(dc_dense_invert(n, values));
    }
    return DC_OK;
}

dc_status dc_local_inverse(dc_pool *pool, const dc_local *local, dc_local *inverse) {
    *inverse = *local;
    return dc_agree(local->rows->mesh->comm, invert_matrices(pool, inverse));
}
