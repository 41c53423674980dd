/* A matrix that its maker multiplies by, and whose rows are stored only if someone asks.
 *
 * Without rows it serves dc_sweep and dc_matrix_apply, dc_matrix_diagonal, and the calls below.
 * All else needs dc_matrix_store first. Its products stay the maker's even then, so that no result
 * depends on what ran earlier. */
#ifndef DC_LINALG_UNSTORED_H
#define DC_LINALG_UNSTORED_H

#include "linalg/slices.h"

typedef struct {
    void *context;
    /* y += A x in x's precision. x has its ghosts, and y has room for the rows' ghosts. */
    void (*add_product)(void *context, const dc_vector *x, void *y);
    /* Collective. sizes = |A| x, for an x with its ghosts, and the rows' sums of squares. */
    dc_status (*measure_rows)(void *context, const dc_vector *x, dc_vector *sizes,
                              dc_vector *squares);
    /* Collective. The same matrix with stored rows, for a caller that destroys it. */
    dc_status (*assemble)(void *context, dc_matrix **matrix);

    const dc_vector *diagonal; /* NULL if it is not square */
    const bool *empty_rows;    /* are zero, whatever the members above give for them */
    int64_t entries;           /* that a product counts as on this rank */
} dc_unstored;

struct dc_unstored_state {
    dc_unstored maker;
    dc_index empty_count, *empty_list;
    void *product;      /* the latest */
    dc_vector *squares; /* from dc_matrix_row_sizes on */
    dc_pool pool;       /* of the stored rows */
};

/* Collective. */
dc_status dc_unstored_matrix_in(dc_pool *pool, const dc_layout *rows, const dc_layout *columns,
                                const dc_unstored *maker, dc_matrix **matrix);

/* Collective. Gives any matrix its stored rows, unless it has them. */
dc_status dc_matrix_store(const dc_matrix *a);

/* Collective. sizes = |A| x for any matrix. One that is unstored forms all its entries for this,
 * and keeps what dc_matrix_row_squares needs of them. So this must come before that. */
dc_status dc_matrix_row_sizes(const dc_matrix *a, const dc_vector *x, dc_vector *sizes);

/* For apply.c, and not collective. The first sets `product`, for an x with its ghosts. */
void dc_unstored_multiply(const dc_matrix *a, const dc_vector *x);
void dc_unstored_diagonal(const dc_matrix *a, dc_vector *diagonal);

#endif
