/* Integrates a matrix as the products of a table's rows with the same rows times the metrics. */
#include "assembly/integrand.h"

#include "element/products.h"
#include "linalg/precision.h"

#include <math.h>

/* An entry below this share of its two diagonal ones is what rounding left of a zero. */
static const double ROUNDED_ZERO = 1e-13;

dc_status dc_integrand_in(dc_pool *pool, const dc_basis *basis, bool of_derivatives, int points,
                          dc_integrand **integrand) {
    dc_integrand *in = *integrand = DC_NEW(pool, dc_integrand, 1);
    DC_TRY(dc_pool_status(pool));
    DC_TRY(dc_rule_of(basis->cell, points, &in->rule));
    DC_TRY(dc_table_in(pool, basis, &in->rule, of_derivatives, &in->table));
    in->terms = in->table.components == 1 ? 1 : DC_METRIC_TERMS;
    in->weighted = DC_NEW(pool, double, basis->count *dc_table_length(&in->table));
    in->roots = DC_NEW(pool, double, basis->count);
    in->order = DC_NEW(pool, int, basis->count);
    in->squares = DC_NEW(pool, double,
                         (basis->turns ? DC_TURNS : 1) * basis->count * in->rule.count * in->terms);
    DC_TRY(dc_pool_status(pool));
    dc_integrand_choose(in, NULL, false);
    return DC_OK;
}

void dc_integrand_choose(dc_integrand *in, const bool *chosen, bool only_in_both) {
    const int count = in->table.basis->count;
    int listed = 0;
    for (int i = 0; i < count; i++)
        if (!chosen || chosen[i]) in->order[listed++] = i;
    in->chosen = listed;
    in->columns = only_in_both ? listed : count;
    for (int i = 0; chosen && i < count; i++)
        if (!chosen[i]) in->order[listed++] = i;
}

/* Fills the row of `weighted` for one function, and returns the function's diagonal entry. */
DC_VECTORISED static double weigh(dc_integrand *in, dc_index matrix, const double *functions,
                                  ptrdiff_t function) {
    const ptrdiff_t points = in->rule.count, length = dc_table_length(&in->table);
    const double *metrics = in->metrics + matrix * points * in->terms,
                 *samples = functions + function * length;
    double *restrict weighted = in->weighted + function * length;
    if (in->terms == 1) {
        for (ptrdiff_t q = 0; q < points; q++) weighted[q] = metrics[q] * samples[q];
    } else {
        for (ptrdiff_t q = 0; q < points; q++) {
            const double *g = metrics + DC_METRIC_TERMS * q, *v = samples + 3 * q;
            weighted[3 * q] = g[0] * v[0] + g[3] * v[1] + g[4] * v[2];
            weighted[3 * q + 1] = g[3] * v[0] + g[1] * v[1] + g[5] * v[2];
            weighted[3 * q + 2] = g[4] * v[0] + g[5] * v[1] + g[2] * v[2];
        }
    }
    double entry = 0;
    dc_dense_multiply(1, (int)length, samples, weighted, &entry);
    return entry;
}

static void square_samples(dc_integrand *in, int turn, double *square) {
    const double *v = dc_table_of(&in->table, turn);
    for (int at = 0; at < in->table.basis->count * in->rule.count; at++) {
        for (int c = 0; c < in->table.components; c++) *square++ = v[c] * v[c];
        if (in->terms > 1) {
            *square++ = 2 * v[0] * v[1];
            *square++ = 2 * v[0] * v[2];
            *square++ = 2 * v[1] * v[2];
        }
        v += in->table.components;
    }
    in->has_squares[turn] = true;
}

void dc_integrate_diagonal(dc_integrand *in, dc_index matrix, double *diagonal) {
    const int turn = in->turns[matrix], count = in->table.basis->count;
    const ptrdiff_t length = (ptrdiff_t)in->rule.count * in->terms;
    double *squares = in->squares + turn * length * count;
    if (!in->has_squares[turn]) square_samples(in, turn, squares);
    dc_dense_multiply(count, (int)length, squares, in->metrics + matrix * length, diagonal);
}

/* Writes the chosen entries that are at least `least` times the roots of their diagonal ones, and
 * zeros for the rest. */
static void integrate(dc_integrand *in, dc_index matrix, double least, double *entries) {
    const ptrdiff_t n = in->table.basis->count, length = dc_table_length(&in->table);
    const double *functions = dc_table_of(&in->table, in->turns[matrix]);
    const int *order = in->order;
    for (int at = 0; at < in->columns; at++)
        in->roots[order[at]] = sqrt(fabs(weigh(in, matrix, functions, order[at])));

    /* A tile that reaches past the end repeats the last function. */
    for (int top = 0; top < in->chosen; top += DC_TILE_ROWS) {
        const double *rows[DC_TILE_ROWS], *columns[DC_TILE_COLUMNS];
        const int height = in->chosen - top < DC_TILE_ROWS ? in->chosen - top : DC_TILE_ROWS;
        for (int r = 0; r < DC_TILE_ROWS; r++)
            rows[r] = functions + order[top + (r < height ? r : height - 1)] * length;
        for (int left = top; left < in->columns; left += DC_TILE_COLUMNS) {
            const int width =
                in->columns - left < DC_TILE_COLUMNS ? in->columns - left : DC_TILE_COLUMNS;
            for (int c = 0; c < DC_TILE_COLUMNS; c++)
                columns[c] = in->weighted + order[left + (c < width ? c : width - 1)] * length;
            double tile[DC_TILE_ROWS][DC_TILE_COLUMNS];
            dc_dense_tile((int)length, rows, columns, tile);
            for (int r = 0; r < height; r++) {
                for (int c = 0; c < width; c++) {
                    const ptrdiff_t i = order[top + r], j = order[left + c];
                    const bool is_zero = fabs(tile[r][c]) < least * in->roots[i] * in->roots[j];
                    entries[i * n + j] = entries[j * n + i] = is_zero ? 0 : tile[r][c];
                }
            }
        }
    }
}

void dc_integrate(dc_integrand *in, dc_index matrix, double *entries) {
    integrate(in, matrix, 0, entries);
}

void dc_integrate_cleanly(dc_integrand *in, dc_index matrix, double *entries) {
    integrate(in, matrix, ROUNDED_ZERO, entries);
}
