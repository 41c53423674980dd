/* Takes four rows at a time, so that each load of the vector serves them all. */
#include "element/products.h"

#include "base/lanes.h"
#include "linalg/precision.h"

enum { ROWS = 4 };

static inline __attribute__((always_inline)) void
multiply_rows(int rows, ptrdiff_t columns, const double *a, const double *x, double *y) {
    dc_lanes sums[ROWS] = {{0}};
    ptrdiff_t j = 0;
    for (; j + DC_LANES <= columns; j += DC_LANES)
        for (int i = 0; i < rows; i++)
            sums[i] += DC_LANES_AT(a + i * columns + j) * DC_LANES_AT(x + j);
    for (int i = 0; i < rows; i++) {
        double sum = (sums[i][0] + sums[i][2]) + (sums[i][1] + sums[i][3]);
        for (ptrdiff_t rest = j; rest < columns; rest++) sum += a[i * columns + rest] * x[rest];
        y[i] = sum;
    }
}

DC_VECTORISED void dc_dense_multiply(int rows, int columns, const double *a, const double *x,
                                     double *y) {
    ptrdiff_t i = 0;
    for (; i + ROWS <= rows; i += ROWS) multiply_rows(ROWS, columns, a + i * columns, x, y + i);
    for (; i < rows; i++) multiply_rows(1, columns, a + i * columns, x, y + i);
}

DC_VECTORISED void dc_dense_combine(int rows, int columns, const double *a, const double *x,
                                    double *restrict y) {
    for (int j = 0; j < columns; j++) y[j] = x[0] * a[j];
    ptrdiff_t i = 1;
    for (; i + ROWS <= rows; i += ROWS) {
        const double *row = a + i * columns;
        for (ptrdiff_t j = 0; j < columns; j++)
            y[j] += (x[i] * row[j] + x[i + 1] * row[columns + j]) +
                    (x[i + 2] * row[2 * (ptrdiff_t)columns + j] +
                     x[i + 3] * row[3 * (ptrdiff_t)columns + j]);
    }
    for (; i < rows; i++)
        for (int j = 0; j < columns; j++) y[j] += x[i] * a[i * columns + j];
}

DC_VECTORISED void dc_dense_tile(int length, const double *const rows[DC_TILE_ROWS],
                                 const double *const columns[DC_TILE_COLUMNS],
                                 double tile[DC_TILE_ROWS][DC_TILE_COLUMNS]) {
    dc_lanes sums[DC_TILE_ROWS][DC_TILE_COLUMNS] = {{{0}}};
    ptrdiff_t j = 0;
    for (; j + DC_LANES <= length; j += DC_LANES)
#pragma GCC unroll 3
        for (int r = 0; r < DC_TILE_ROWS; r++)
#pragma GCC unroll 4
            for (int c = 0; c < DC_TILE_COLUMNS; c++)
                sums[r][c] += DC_LANES_AT(rows[r] + j) * DC_LANES_AT(columns[c] + j);
#pragma GCC unroll 3
    for (int r = 0; r < DC_TILE_ROWS; r++)
#pragma GCC unroll 4
        for (int c = 0; c < DC_TILE_COLUMNS; c++)
            tile[r][c] = (sums[r][c][0] + sums[r][c][2]) + (sums[r][c][1] + sums[r][c][3]);
    for (; j < length; j++)
        for (int r = 0; r < DC_TILE_ROWS; r++)
            for (int c = 0; c < DC_TILE_COLUMNS; c++) tile[r][c] += rows[r][j] * columns[c][j];
}
