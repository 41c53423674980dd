/* When an operator's matrices are applied cell by cell, and not from stored rows. Calls are
 * collective. */
#ifndef DC_LSFEM_BATCHED_H
#define DC_LSFEM_BATCHED_H

#include "lsfem/operator.h"

/* Whether they should be. `varying` says that a weight varies within cells. */
bool dc_suits_batches(const dc_operator *op, bool varying);

/* What dc_assemble_with_derivative gives for the operator's forms and weight, but unstored. */
dc_status dc_operator_batched_in(dc_pool *pool, dc_operator *op, int degree, dc_sides sides,
                                 dc_matrix **matrix);

/* Makes K, Gᵀ and G in that way. */
dc_status dc_operator_batch_parts(dc_operator *op);

/* What dc_assemble_diagonal gives as the row sums of a mass matrix on hexahedra. */
dc_status dc_batched_row_sums(const dc_operator *op, int degree, const dc_local *mass,
                              dc_vector *sums);

#endif
