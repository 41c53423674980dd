/* The curl-curl matrix of the Whitney forms on tetrahedra, kept as its cells' parts. A cell's curl
 * is three circulations, so its part is a symmetric 3×3 matrix between them. On an irregular mesh
 * that takes a third of the assembled matrix's memory, and its product two thirds of the time. */
#ifndef DC_ROBUST_CELLWISE_H
#define DC_ROBUST_CELLWISE_H

#include "lsfem/operator.h"
#include "solver/robust/relaxation.h"

/* Collective. Whether the mesh is of tetrahedra, of which few repeat. Those that do repeat have a
 * smaller and quicker matrix in slices. */
bool dc_suits_cellwise(const dc_mesh *mesh);

/* Collective. D₁ᵀ M₂ D₁ with the operator's weight, and with empty rows for the fixed edges. It is
 * in the pool. */
dc_status dc_cellwise_curl_curl_in(dc_pool *pool, dc_operator *op, dc_smoothable *a);

#endif
