/* The paper's unsmoothed prolongator P, from three components on each aggregate of nodes to edges
 * or faces. The row of a free edge (face) is its tangent (area) vector, shared equally among the
 * aggregates of its nodes, so P reproduces constant fields. */
#ifndef DC_SOLVER_PROLONGATOR_H
#define DC_SOLVER_PROLONGATOR_H

#include "lsfem/operator.h"

#include <divcurl/backend.h>

/* Three entries of P: row `row` has vectors[vector] in the columns of an aggregate. */
typedef struct {
    dc_index row, aggregate, vector;
} dc_link;

typedef struct {
    const dc_layout *fine, *aggregates, *coarse; /* `coarse` has three entries an aggregate */
    dc_index *starts;                            /* [local row]: its first link */
    dc_link *links;
    const double (*centres)[3]; /* of the owned aggregates */
    double (*vectors)[4]; /* shared by neighbouring rows where equal; the last entry is zero */
    double (*sums)[4];    /* [local aggregate]: room for a restriction */
} dc_prolongator;

/* Collective, as are all below. Results are in the pool. */
dc_status dc_prolongator_in(dc_pool *pool, const dc_operator *op, const dc_backend *backend,
                            dc_prolongator *p);

/* coarse = Pᵀ (b - A x). */
dc_status dc_restrict_residual(const dc_prolongator *p, dc_operator *op, const dc_vector *b,
                               const dc_vector *x, dc_vector *coarse);

/* x += P coarse. */
void dc_prolong(const dc_prolongator *p, const dc_vector *coarse, dc_vector *x);

/* P as an ordinary matrix. */
dc_status dc_prolongator_matrix(dc_pool *pool, const dc_prolongator *p, dc_matrix **matrix);

/* Pᵀ K P + (Gᵀ P)ᵀ L⁻¹ (Gᵀ P), with the lumped L, and with the least diagonal entry for empty
 * columns. */
dc_status dc_coarse_operator(dc_pool *pool, const dc_operator *op, const dc_prolongator *p,
                             dc_matrix **coarse);

#endif
