/** \file
 * What the solvers need from an algebraic multigrid and Krylov library. A bridge to one fills this
 * table, and divcurl/backends.h has those of this build. */
#ifndef DIVCURL_BACKEND_H
#define DIVCURL_BACKEND_H

#include <divcurl/krylov.h>
#include <divcurl/options.h>

DC_BEGIN_DECLS

/** A symmetric graph on one rank. `neighbours` writes at most `widest` vertices, the vertex
 * itself among them, and returns their number. */
typedef struct {
    dc_index vertices, /**< their number */
        widest;        /**< the most neighbours of any */
    dc_index (*neighbours)(void *context, dc_index vertex,
                           dc_index *neighbours); /**< lists a vertex's */
    void *context;                                /**< passed to `neighbours` */
} dc_graph;

/** A back end, as a table of its operations. */
typedef struct {
    const char *name; /**< for messages */

    /** Local. Groups neighbouring vertices; aggregates[v] is in [0, *count), or -1 if v has no
     * neighbour but itself. */
    dc_status (*aggregate)(const dc_graph *graph, dc_index *aggregates, dc_index *count);

    /** Collective. A multigrid cycle from zero for a symmetric positive definite matrix with
     * `equations` consecutive rows a node. The cycle is symmetric and positive, and does not
     * depend on earlier calls or on the matrix's unit. It reads the options "cycle" and
     * "coarse_degree", and its own "BACKEND.*", and refuses those of another back end. The options
     * may be NULL, and the matrix must outlive the cycle. The positions of the owned nodes, which
     * may be NULL too, let it move coarse levels onto fewer ranks. */
    dc_status (*multigrid_create)(const dc_matrix *a, int equations, const double (*positions)[3],
                                  const dc_options *options, void **multigrid);
    /** Collective. x = one cycle on b. */
    dc_status (*multigrid_apply)(void *multigrid, const dc_vector *b, dc_vector *x);
    /** Frees what multigrid_create made. */
    void (*multigrid_destroy)(void *multigrid);

    /** Collective. As dc_cg. */
    dc_status (*cg)(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                    dc_iteration *iteration);
} dc_backend;

DC_END_DECLS
#endif
