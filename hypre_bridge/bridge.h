/* What the wrappers of hypre share, and the operations of the back end. */
#ifndef DC_HYPRE_BRIDGE_H
#define DC_HYPRE_BRIDGE_H

#include <divcurl/backend.h>
#include <divcurl/pool.h>

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

/* hypre's numbers for its l1 relaxations, which converge on any number of ranks. On one, those of
 * Gauss-Seidel are the plain ones. */
enum {
    DC_HYPRE_L1_SYMMETRIC = 8,
    DC_HYPRE_L1_FORWARD = 13,
    DC_HYPRE_L1_BACKWARD = 14,
    DC_HYPRE_L1_JACOBI = 18
};

/* objects.c. Calls that return a status are collective, and the pool owns what they make. */

/* Not collective. Readies hypre, and clears its error flag, which is global. */
void dc_hypre_begin(void);

/* Fails if hypre has raised that flag on any rank, other than for want of convergence. */
dc_status dc_hypre_status(MPI_Comm comm, const char *work);

/* A matrix from its rows, as for dc_matrix_create. `source` is asked for each row twice. */
dc_status dc_hypre_matrix_in(dc_pool *pool, const dc_layout *rows, const dc_layout *columns,
                             dc_index widest, dc_row_source source, void *context,
                             HYPRE_ParCSRMatrix *matrix);

typedef struct {
    HYPRE_IJVector entries; /* for reading and writing */
    HYPRE_ParVector object; /* for the solvers */
    dc_index owned;
} dc_hypre_vector;

/* A vector of zeros. */
dc_status dc_hypre_vector_in(dc_pool *pool, const dc_layout *layout, dc_hypre_vector *vector);

/* Not collective. Both copy the owned values. */
void dc_hypre_write(const dc_hypre_vector *vector, const double *values);
void dc_hypre_read(const dc_hypre_vector *vector, double *values);

/* A BoomerAMG that makes one cycle, with hypre's defaults. */
dc_status dc_hypre_amg_in(dc_pool *pool, MPI_Comm comm, HYPRE_Solver *amg);

/* parameters.c. Not collective. Sets up the cycle for a matrix of this global size, as the options
 * "cycle", "coarse_degree" and "hypre.*" describe it. */
dc_status dc_hypre_configure(HYPRE_Solver amg, dc_gid size, int equations,
                             const dc_options *options);

/* aggregate.c */
dc_status dc_hypre_aggregate(const dc_graph *graph, dc_index *aggregates, dc_index *count);

#endif
