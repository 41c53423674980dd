/* Small spanning trees that cover the graph of cells and free faces, each within a rank. Along a
 * tree, fluxes and potentials follow by sums alone. Only what passes between trees needs a solve,
 * on a graph that is tens of times smaller.
 *
 * One tree for all cells would need no solve. But it would funnel the flux of whole regions through
 * single faces, and the solve that has to spread it again would lose digits and steps. */
#ifndef DC_ROBUST_TREES_H
#define DC_ROBUST_TREES_H

#include "lsfem/operator.h"
#include "solver/robust/pieces.h"

/* Joins a cell to the next one towards its tree's root. */
typedef struct {
    dc_index cell, parent;
    dc_index face; /* the local coefficient of the Whitney form between them */
    float sign;    /* of the flux that leaves `cell` */
} dc_branch;

typedef struct {
    const dc_layout *layout; /* of the trees; its ghosts are those of the ghost cells */
    const dc_index *of;      /* [local cell]: its tree */
    const dc_index *roots;   /* [owned tree]: a cell */
    dc_index branch_count;
    const dc_branch *branches; /* a cell's comes after its parent's */

    dc_matrix *laplacian; /* of the graph of trees, in which each face between two is a link */
    dc_pieces pieces;     /* the sets of trees that essential data enclose */
    dc_pieces enclosed;   /* the same, by the owned coefficients of degree 3 */
} dc_trees;

/* Collective. All is in the pool. */
dc_status dc_trees_in(dc_pool *pool, const dc_operator *op, dc_trees *trees);

#endif
