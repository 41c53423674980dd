/* What only the benchmark needs of Trilinos. */
#ifndef DC_BRIDGE_BENCH_H
#define DC_BRIDGE_BENCH_H

#include <divcurl/krylov.h>

DC_BEGIN_DECLS

/* The system K + M D L⁻¹ Dᵀ M on one rank, on the free edges or faces, and what ML coarsens it
 * with. */
typedef struct {
    int degree;
    const dc_matrix *stiffness, *mass, *incidence, *lumped_inverse;
    const dc_matrix *to_nodes;   /* the gradient for edges; for faces, ones at their nodes */
    const dc_matrix *node_graph; /* has an entry for the nodes that share a cell */
    const double (*coordinates)[3];
    const dc_vector *diagonal, *rhs;
} dc_peer_system;

/* Solves it with ML's own EdgeMatrixFreePreconditioner or FaceMatrixFreePreconditioner and AztecOO.
 * `seconds` are those of the set-up and of the solve, once the parts are in Epetra's format.
 * `release(owner)` is called then, to free the parts. */
dc_status dc_peer_solve(const dc_peer_system *system, int chebyshev_degree, void (*release)(void *),
                        void *owner, dc_vector *x, dc_iteration *iteration, double seconds[2]);

/* This rank's rows on each level of a multigrid from the back end; returns the number of levels. */
int dc_ml_level_rows(void *multigrid, int most, int rows[]);

DC_END_DECLS
#endif
