/** \file
 * The measurements of the command `bench` that need the library's insides. */
#ifndef DIVCURL_BENCH_H
#define DIVCURL_BENCH_H

#include <divcurl/solve.h>

DC_BEGIN_DECLS

/** The quickest of several products with A, and of as many passes of a = b + s c over arrays too
 * long for the caches. An array counts once for each pass that reads it, and once if written. */
typedef struct {
    const char *kernel;    /**< the name of the product's kernel, a constant */
    double bytes;          /**< that a product moves */
    double seconds;        /**< that it takes */
    double cached_seconds; /**< that its arithmetic takes when all its data are in cache */
    double stream;         /**< the bytes a second of a = b + s c */
} dc_bandwidth;

/** Collective. Each rank measures its own part.
 * \param problem the problem
 * \param[out] bandwidth the figures
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_measure_bandwidth(const dc_problem *problem, dc_bandwidth *bandwidth);

/** The system K + M D L⁻¹ Dᵀ M on one rank, on the free edges or faces, as a peer takes it. */
typedef struct {
    int degree;                      /**< 1 for edges, 2 for faces */
    const dc_matrix *stiffness;      /**< K */
    const dc_matrix *mass;           /**< M */
    const dc_matrix *incidence;      /**< D */
    const dc_matrix *lumped_inverse; /**< L⁻¹ */
    const dc_matrix *to_nodes;       /**< the gradient for edges; for faces, ones at their nodes */
    const dc_matrix *node_graph;     /**< has an entry for the nodes that share a cell */
    const double (*coordinates)[3];  /**< of the nodes */
    const dc_vector *diagonal;       /**< the system's */
    const dc_vector *rhs;            /**< its right-hand side */
} dc_peer_system;

/** Another library's solver for that system. It calls `release(owner)` once it has the parts in its
 * own format, and then times its set-up and its solve. */
typedef dc_status dc_peer_solver(const dc_peer_system *system, int chebyshev_degree,
                                 void (*release)(void *), void *owner, dc_vector *x,
                                 dc_iteration *iteration, double seconds[2]);

/** How a peer fared. */
typedef struct {
    dc_iteration iteration;   /**< as it reports it */
    double seconds[2];        /**< of its set-up and of its solve */
    double relative_residual; /**< of its solution, with our operator */
} dc_peer_run;

/** For one rank. Hands a problem to a peer.
 * \param problem a problem of the lowest order, on hexahedra
 * \param solver the peer
 * \param model a mesh with the same nodes' ids, whose coordinates the peer coarsens with
 * \param chebyshev_degree of the peer's smoother
 * \param tolerance of its relative residual
 * \param[out] run how it fared
 * \return DC_ERROR_INPUT for other meshes or several ranks, or the peer's failure */
dc_status dc_measure_peer(const dc_problem *problem, dc_peer_solver *solver, const dc_mesh *model,
                          int chebyshev_degree, double tolerance, dc_peer_run *run);

/** One of the two systems into which the problem for edges splits, on one rank and on its free
 * entries: the singular K, or the nodal Laplacian. */
typedef struct {
    const dc_matrix *matrix;        /**< its matrix */
    const dc_vector *rhs;           /**< its right-hand side */
    const dc_matrix *gradient;      /**< for K, from all nodes to the free edges; else NULL */
    const double (*coordinates)[3]; /**< for K, those of all nodes */
} dc_split_system;

/** A classical multigrid, with its methods in the peer's own numbers. */
typedef struct {
    int coarsening,           /**< how it picks the coarse points */
        aggressive_levels,    /**< the levels that coarsen twice */
        relaxation,           /**< its smoother */
        interpolation,        /**< how it interpolates */
        widest_interpolation; /**< the most entries in a row of that; 0 for no limit */
    double threshold;         /**< of a strong connection */
} dc_peer_multigrid;

/** How a peer is to solve those two systems. */
typedef struct {
    bool breadth_first;          /**< the order of the unknowns; else it is our own */
    int cycle,                   /**< through the auxiliary spaces of K, by the peer's number */
        smoother,                /**< on the edges, in the same way */
        sweeps;                  /**< of that smoother */
    dc_peer_multigrid auxiliary, /**< within those spaces */
        nodal;                   /**< for the Laplacian */
} dc_split_settings;

/** Another library's solver for either system. It times its set-up and its solve. */
typedef dc_status dc_split_solver(const dc_split_system *system, const dc_split_settings *settings,
                                  dc_vector *x, dc_iteration *iteration, double seconds[2]);

/** How such a peer fared. */
typedef struct {
    dc_peer_run curl_curl,    /**< on K, with the residual that it reports */
        laplacian;            /**< on the Laplacian, in the same way */
    double relative_residual; /**< of the field that the two give, with our operator */
    double rounding;          /**< the relative residual that rounding this field alone causes */
} dc_split_run;

/** For one rank. Hands a problem to a peer as two systems. Each is solved to the tolerance, and
 * further only as far as our residual needs.
 * \param problem a problem for edges of the lowest order, with the weak right-hand side
 * \param solver the peer
 * \param settings the peer's
 * \param tolerance of the relative residual
 * \param[out] run how it fared
 * \return DC_ERROR_INPUT for other problems or several ranks, or the peer's failure */
dc_status dc_measure_split_peer(const dc_problem *problem, dc_split_solver *solver,
                                const dc_split_settings *settings, double tolerance,
                                dc_split_run *run);

/** Not collective.
 * \param solver a solver
 * \return the back end's multigrid in the paper's solver, which the solver owns; NULL if that has
 * not run */
void *dc_solver_multigrid(const dc_solver *solver);

DC_END_DECLS
#endif
