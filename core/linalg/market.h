/* Matrices and vectors in Matrix Market's text format. Every call is collective. Rank 0 writes, and
 * takes the other ranks' lines in pieces of bounded size. */
#ifndef DC_LINALG_MARKET_H
#define DC_LINALG_MARKET_H

#include <divcurl/matrix.h>

#include <stdio.h>

/* Rows and columns that are marked in `skipped_*`, which may be NULL, are left out, and the rest
 * are numbered in order. `stream` counts on rank 0 alone. */
dc_status dc_market_matrix(FILE *stream, const char *comment, const dc_matrix *a,
                           const bool *skipped_rows, const bool *skipped_columns);

/* A dense matrix with these columns. */
dc_status dc_market_array(FILE *stream, const char *comment, int count,
                          const dc_vector *const columns[], const bool *skipped_rows);

#endif
