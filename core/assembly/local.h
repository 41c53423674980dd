/* The matrices of single cells, in the orientation of the cell's type. Consecutive cells with the
 * same shape and weight are of one kind, and share theirs. */
#ifndef DC_ASSEMBLY_LOCAL_H
#define DC_ASSEMBLY_LOCAL_H

#include "assembly/integrand.h"
#include "space/space.h"

typedef struct {
    const dc_numbering *rows, *columns;
    const dc_index *kind; /* [cell] */

    /* [matrix][row][column]. Without `factors`, each kind has its own matrix. */
    dc_index matrices;
    double *values;

    /* An affine cell with a constant weight has a sum of a few matrices of the reference cell:
     * those from turn * terms on, times factors[kind][term]. */
    int terms; /* 1 or DC_METRIC_TERMS */
    const double *factors;
    const uint8_t *turns; /* [cell], or NULL if all are 0 */

    /* If not NULL, it has the kinds' matrices, and there are no `values` yet. That is only so
     * beyond the lowest order. */
    dc_integrand *integrand;

    /* If not NULL, a matrix has only `stored_rows` rows, and these are their positions. The last is
     * zero, and stands for all rows that are. */
    const int *row_of;
    int stored_rows;
} dc_local;

/* Not collective. Gives the matrices their `values`, in the pool, if they have none yet. */
dc_status dc_local_integrate(dc_pool *pool, dc_local *local);

static inline bool dc_local_row_is_zero(const dc_local *local, int row) {
    return local->row_of && local->row_of[row] == local->stored_rows - 1;
}

/* A row of a cell's matrix, which must have its values. If it has to be summed, that is in `room`.
 */
static inline const double *dc_local_row(const dc_local *local, dc_index cell, int row,
                                         double *restrict room) {
    const ptrdiff_t width = local->columns->per_cell;
    const ptrdiff_t size = (local->row_of ? local->stored_rows : local->rows->per_cell) * width;
    if (local->row_of) row = local->row_of[row];
    if (!local->factors) return local->values + local->kind[cell] * size + row * width;
    const double *f = local->factors + (ptrdiff_t)local->kind[cell] * local->terms;
    const double *term =
        local->values + (local->turns ? local->turns[cell] : 0) * local->terms * size + row * width;
    if (local->terms == 1) {
        for (ptrdiff_t j = 0; j < width; j++) room[j] = f[0] * term[j];
        return room;
    }
    for (ptrdiff_t j = 0; j < width; j++) {
        double sum = f[0] * term[j];
        for (int t = 1; t < DC_METRIC_TERMS; t++) sum += f[t] * term[t * size + j];
        room[j] = sum;
    }
    return room;
}

/* The diagonal of a cell's square matrix. */
void dc_local_diagonal(const dc_local *local, dc_index cell, double *diagonal);

/* Collective. The matrices (Θ φ_i, φ_j), in the pool, or those of the derivatives. Entries that are
 * only rounding error, as between the directions of an orthogonal cell, become exact zeros. */
dc_status dc_local_mass(dc_pool *pool, const dc_space *space, const dc_field *weight, int points,
                        dc_local *mass);
dc_status dc_local_stiffness(dc_pool *pool, const dc_space *space, const dc_field *weight,
                             int points, dc_local *stiffness);

/* Collective. Dᵀ M, M D or Dᵀ M D, for the mass matrices M of `space` and the derivative D from the
 * space `below`. */
typedef enum { DC_LEFT = 1, DC_RIGHT = 2, DC_BOTH_SIDES = 3 } dc_sides;
dc_status dc_local_differentiate(dc_pool *pool, const dc_local *mass, const dc_space *below,
                                 const dc_space *space, dc_sides sides, dc_local *result);

/* Collective. The inverse of each cell's mass matrix of scalar functions. */
dc_status dc_local_inverse(dc_pool *pool, const dc_local *local, dc_local *inverse);

#endif
