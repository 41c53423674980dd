/* The paper's preconditioner: a smoother on A around a coarse correction by the back end's
 * multigrid. A user may replace any part of it, or the whole. Every call is collective. */
#ifndef DC_SOLVER_CYCLE_H
#define DC_SOLVER_CYCLE_H

#include "solver/paper/prolongator.h"
#include "solver/smoothers/smoothers.h"

/* What a change of smoother leaves as it is. It starts as zeros. */
typedef struct {
    dc_prolongator prolongator; /* the paper's at the lowest order, which has fast transfers */
    dc_matrix *p;               /* any other, or NULL */
    int equations;              /* of a coarse node */
    dc_matrix *matrix;
    dc_vector *fine, *residual, *correction; /* `fine` goes with p */
    double seconds, bytes;
    dc_pool pool;

    void *multigrid;
    const char *multigrid_settings;
    double multigrid_seconds, multigrid_bytes;
    dc_pool multigrid_pool;
} dc_hierarchy;

/* Builds the paper's prolongator and the coarse matrix, unless they are there. */
dc_status dc_hierarchy_coarsen(dc_hierarchy *h, dc_operator *op, const dc_backend *backend);
void dc_hierarchy_release(dc_hierarchy *h);

typedef struct {
    const dc_hierarchy *hierarchy; /* NULL if the smoother is a user's whole preconditioner */
    dc_smoother smoother;
    dc_map coarse; /* solves with the hierarchy's matrix, approximately */
    dc_converted *preconditioner;
    double setup_seconds, setup_bytes;
} dc_cycle;

/* Sets up the method in the pool. The paper's coarse levels go to `kept`, unless they are there. */
dc_status dc_cycle_in(dc_pool *pool, dc_hierarchy *kept, dc_method *method, dc_cycle **cycle);

/* The same cycle with another solver for the coarse matrix. */
dc_status dc_cycle_with_in(dc_pool *pool, const dc_cycle *cycle, dc_map coarse,
                           dc_converted **preconditioner);

#endif
