/* Matrices of high order that are applied from their cells' factors, a batch of cells at a time.
 * Where no two cells are alike, that takes a small part of the time and memory of stored rows. */
#ifndef DC_ASSEMBLY_BATCHES_H
#define DC_ASSEMBLY_BATCHES_H

#include "assembly/local.h"

#include <divcurl/matrix.h>

/* Dᵀ M, M D or Dᵀ M D, for the mass matrix M of `space` and the derivative D from `below`. All that
 * it points to must outlive the matrix. assembly/factored.h says which elements will do. */
typedef struct {
    const dc_space *below, *space;
    dc_sides sides;
    const dc_field *weight;
    int points;
    const bool *empty_rows;
} dc_derived_mass;

/* Collective. The matrix, in the pool, with no stored rows (linalg/unstored.h). */
dc_status dc_batched_matrix_in(dc_pool *pool, const dc_derived_mass *what, dc_matrix **matrix);

#endif
