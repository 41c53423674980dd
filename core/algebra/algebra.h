/* What the solvers use of this folder beyond its public header. Every call is collective. */
#ifndef DC_ALGEBRA_ALGEBRA_H
#define DC_ALGEBRA_ALGEBRA_H

#include "linalg/product.h"
#include "linalg/slices.h"

#include <divcurl/algebra.h>

/* A copy of x in the pool, on a layout that owns the same, with its ghosts. NULL gives ones. */
dc_status dc_spread_in(dc_pool *pool, const dc_vector *x, const dc_layout *layout,
                       dc_vector **spread);

/* The rows of S + G W Gᵀ, one at a time, without the columns of empty rows. The layout of the
 * columns is in `keep`, and the rest in `scratch`. */
dc_status dc_parts_rows_in(dc_pool *keep, dc_pool *scratch, dc_parts a, dc_product *rows);

/* A positive definite matrix in the pool, for a semidefinite one. The diagonal is raised a little,
 * and an empty row gets the least diagonal entry of the others. */
dc_status dc_definite_in(dc_pool *pool, const dc_matrix *a, dc_matrix **definite);

/* Pᵀ A P, made definite in that way. */
dc_status dc_coarse_matrix_in(dc_pool *pool, dc_parts a, const dc_matrix *p, dc_matrix **coarse);

/* Two steps with an approximate inverse of A, which turn a V-cycle into a W-cycle. */
dc_status dc_twice_in(dc_pool *pool, const dc_matrix *a, dc_map once, dc_map *twice);

/* Fails unless each rank's rows are whole nodes. */
dc_status dc_check_equations(const dc_layout *rows, int equations);

/* Estimates the largest eigenvalue of B A, for a positive definite B and a semidefinite A with
 * this inverse diagonal. It is 1 if A is zero. */
dc_status dc_estimate_largest(dc_map a, dc_map b, const dc_vector *inverse_diagonal, int steps,
                              double *lambda);

/* A vector in the range of A, to which every material gives about the same energy. The stream
 * tells several apart. */
dc_status dc_random_load(dc_map a, const dc_vector *inverse_diagonal, uint64_t stream,
                         dc_vector *load);

/* Not collective. The product of a row with a vector that has the matrix's ghosts. It takes several
 * sums, since each addition to one must wait for the last. */
static inline double dc_row_times(const dc_row *row, const double *x) {
    enum { SUMS = 4 };
    double sums[SUMS] = {0};
    dc_index e = 0;
    for (; e + SUMS <= row->length; e += SUMS)
        for (dc_index s = 0; s < SUMS; s++)
            sums[s] += dc_row_value(row, e + s) * x[dc_row_column(row, e + s)];
    for (; e < row->length; e++) sums[0] += dc_row_value(row, e) * x[dc_row_column(row, e)];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* Not collective. Whether a row has an entry in a column of another rank. */
static inline bool dc_row_has_ghost(const dc_matrix *a, dc_index i) {
    const dc_row row = dc_row_of(a, i);
    for (dc_index e = 0; e < row.length; e++)
        if (dc_row_column(&row, e) >= a->columns->owned) return true;
    return false;
}

/* Not collective. A sweep that changes x entry by entry keeps z = W Gᵀ x up to date, if there is a
 * G. Row i of A x is then that of S x + G z. */
static inline double dc_parts_row_times(dc_parts a, dc_index i, const dc_vector *x,
                                        const dc_vector *z) {
    const dc_row s = dc_row_of(a.matrix, i);
    if (!a.factor) return dc_row_times(&s, x->values);
    const dc_row g = dc_row_of(a.factor, i);
    return dc_row_times(&s, x->values) + dc_row_times(&g, z->values);
}

/* Not collective. Lets z follow a change of x's entry i. */
static inline void dc_parts_follow(dc_parts a, dc_index i, double change, dc_vector *z) {
    if (!a.factor) return;
    const dc_row g = dc_row_of(a.factor, i);
    for (dc_index e = 0; e < g.length; e++) {
        const dc_index j = dc_row_column(&g, e);
        z->values[j] += a.weights->values[j] * dc_row_value(&g, e) * change;
    }
}

#endif
