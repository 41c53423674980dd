/* Reads cells' matrices, and makes new ones from them. */
#include "assembly/local.h"

#include "linalg/dense.h"
#include "linalg/precision.h"
#include "space/derivative.h"

#include <string.h>

dc_status dc_local_integrate(dc_pool *pool, dc_local *local) {
    if (!local->integrand) return DC_OK;
    const ptrdiff_t size = (ptrdiff_t)local->rows->per_cell * local->rows->per_cell;
    local->values = DC_NEW(pool, double, local->matrices *size);
    DC_TRY(dc_pool_status(pool));
    dc_integrand_choose(local->integrand, NULL, false);
    for (dc_index matrix = 0; matrix < local->matrices; matrix++)
        dc_integrate_cleanly(local->integrand, matrix, local->values + matrix * size);
    local->integrand = NULL;
    return DC_OK;
}

void dc_local_diagonal(const dc_local *local, dc_index cell, double *diagonal) {
    const dc_index kind = local->kind[cell];
    if (local->integrand) {
        dc_integrate_diagonal(local->integrand, kind, diagonal);
        return;
    }
    const ptrdiff_t n = local->rows->per_cell, size = (local->row_of ? local->stored_rows : n) * n;
    const ptrdiff_t terms = local->factors ? local->terms : 1;
    const double *factors = local->factors ? local->factors + kind * terms : &(const double){1};
    const ptrdiff_t first = !local->factors ? kind : local->turns ? local->turns[cell] * terms : 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        const double *entry =
            local->values + first * size + (local->row_of ? local->row_of[i] : i) * n + i;
        diagonal[i] = 0;
        for (ptrdiff_t t = 0; t < terms; t++) diagonal[i] += factors[t] * entry[t * size];
    }
}

/* The derivative among a cell's functions, by rows of `upper` and columns of `lower` functions. */
typedef struct {
    int row, column;
    double value;
} derivative_entry;

typedef struct {
    int upper, lower, count;
    derivative_entry *entries;
    bool *in_range; /* [upper]: its row has an entry */
    int *packed; /* [lower]: its position among the columns that have entries, or else `height` - 1
                  */
    int height;  /* the number of those positions */
    bool has_zeros; /* some column has no entry */
} cell_derivative;

static void list_entries(const dc_space *below, const dc_space *space, cell_derivative *d) {
    const dc_derivative derivative = dc_derivative_of(below, space);
    for (int i = 0; i < d->upper; i++) {
        int columns[DC_MAX_SIDES];
        double values[DC_MAX_SIDES];
        const int length = dc_cell_derivative_row(&derivative, i, columns, values);
        d->in_range[i] = length > 0;
        for (int e = 0; e < length; e++) {
            d->entries[d->count++] = (derivative_entry){i, columns[e], values[e]};
            d->packed[columns[e]] = true;
        }
    }
    for (int j = 0; j < d->lower; j++) d->height += d->packed[j];
    d->has_zeros = d->height < d->lower;
    for (int j = 0, next = 0; j < d->lower; j++) d->packed[j] = d->packed[j] ? next++ : d->height;
    d->height += d->has_zeros;
}

/* out = Dᵀ m, in packed rows, for a square matrix m. `out` starts as zeros. */
DC_VECTORISED static void multiply_left(const cell_derivative *d, const double *m, double *out) {
    for (const derivative_entry *e = d->entries; e < d->entries + d->count; e++)
        dc_dense_add(d->upper, out + (ptrdiff_t)d->packed[e->column] * d->upper, e->value,
                     m + (ptrdiff_t)e->row * d->upper);
}

/* out = m D, for a matrix m of so many rows. `out` starts as zeros. */
static void multiply_right(const cell_derivative *d, int rows, const double *m, double *out) {
    for (ptrdiff_t i = 0; i < rows; i++)
        for (const derivative_entry *e = d->entries; e < d->entries + d->count; e++)
            out[i * d->lower + e->column] += e->value * m[i * d->upper + e->row];
}

dc_status dc_local_differentiate(dc_pool *pool, const dc_local *mass, const dc_space *below,
                                 const dc_space *space, dc_sides sides, dc_local *result) {
    DC_SCOPE(scratch);
    const int upper = space->basis.count, lower = below->basis.count;
    cell_derivative d = {
        upper, lower, .entries = DC_NEW(&scratch, derivative_entry, upper * DC_MAX_SIDES),
        .in_range = DC_NEW(&scratch, bool, upper), .packed = DC_NEW(pool, int, lower)};
    double *integrated = DC_NEW(&scratch, double, upper *upper),
           *left = DC_NEW(&scratch, double, lower *upper);
    DC_TRY(dc_pools_agree(pool, &scratch, space->mesh->comm));
    list_entries(below, space, &d);
    const int height = sides & DC_LEFT ? d.height : upper;
    const ptrdiff_t size = (ptrdiff_t)height * (sides & DC_RIGHT ? lower : upper);
    double *values = DC_NEW(pool, double, mass->matrices *size);
    DC_TRY(dc_pool_agree(pool, space->mesh->comm));

    if (mass->integrand) dc_integrand_choose(mass->integrand, d.in_range, sides == DC_BOTH_SIDES);
    for (dc_index matrix = 0; matrix < mass->matrices; matrix++) {
        if (mass->integrand) dc_integrate_cleanly(mass->integrand, matrix, integrated);
        const double *m =
            mass->integrand ? integrated : mass->values + (ptrdiff_t)matrix * upper * upper;
        double *out = values + matrix * size;
        if (sides == DC_BOTH_SIDES) memset(left, 0, (size_t)height * (size_t)upper * sizeof *left);
        if (sides & DC_LEFT) multiply_left(&d, m, sides == DC_LEFT ? out : left);
        if (sides & DC_RIGHT) multiply_right(&d, height, sides == DC_RIGHT ? m : left, out);
    }
    *result = *mass;
    if (sides & DC_LEFT) result->rows = &below->numbering;
    if (sides & DC_RIGHT) result->columns = &below->numbering;
    result->values = values;
    result->integrand = NULL;
    result->row_of = sides & DC_LEFT && d.has_zeros ? d.packed : NULL;
    result->stored_rows = height;
    return DC_OK;
}

static dc_status invert_matrices(dc_pool *pool, dc_local *local) {
    const int n = local->rows->per_cell;
    const size_t size = (size_t)n * (size_t)n;
    const dc_index cells = local->rows->mesh->cells;
    const size_t kinds = cells > 0 ? (size_t)local->kind[cells - 1] + 1 : 0;
    if (local->integrand)
        DC_TRY(dc_local_integrate(pool, local));
    else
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
