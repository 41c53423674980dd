/* The matrix Dᵀ M D of the Whitney forms on tetrahedra, kept as its cells' parts. A cell's curl is
 * three circulations, so its part is a symmetric 3×3 matrix between them; its divergence is one sum
 * of fluxes, and its part a number. On an irregular mesh that takes a third of the assembled
 * matrix's memory or less, and its product two thirds of the time. Every call is collective. */
#ifndef DC_LSFEM_CELLWISE_H
#define DC_LSFEM_CELLWISE_H

#include "linalg/slices.h"

#include <divcurl/operator.h>

typedef struct dc_cellwise dc_cellwise;

/* Whether the mesh is of tetrahedra, of which few repeat. Those that do repeat have a smaller and
 * quicker matrix in slices. */
bool dc_suits_cellwise(const dc_mesh *mesh);

/* For edges (degree 1) or faces (2), with the operator's weight, and with empty rows for the fixed
 * ones. It is in the pool, and its products count as the operator's work. */
dc_status dc_cellwise_in(dc_pool *pool, dc_operator *op, int degree, dc_cellwise **cellwise);

/* As dc_sweep, with a dc_cellwise as the context. For edges, x may be in single precision. */
dc_status dc_cellwise_sweep(void *cellwise, const dc_vector *x, dc_block_consumer *consume,
                            void *with);

/* y = |A| x, with the absolute values of the entries that the assembled matrix would have. */
dc_status dc_cellwise_apply_absolute(const dc_cellwise *cellwise, const dc_vector *x, dc_vector *y);

/* Not collective. For edges, the diagonal. */
const dc_vector *dc_cellwise_diagonal(const dc_cellwise *cellwise);

/* Not collective. About the entries of this rank's rows, were they assembled. */
dc_gid dc_cellwise_entries(const dc_cellwise *cellwise);

#endif
