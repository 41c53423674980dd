/* The paper's preconditioner: a smoother on A around a coarse correction by the back end's
 * multigrid. Every call is collective. */
#ifndef DC_SOLVER_CYCLE_H
#define DC_SOLVER_CYCLE_H

#include "solver/paper/prolongator.h"
#include "solver/smoothers/smoothers.h"

/* What a change of smoother leaves as it is. It starts as zeros. */
typedef struct {
    dc_prolongator prolongator;
    dc_matrix *matrix;
    dc_vector *residual, *correction, *second;
    double seconds;
    dc_pool pool;

    void *multigrid;
    const char *multigrid_settings;
    double multigrid_seconds;
    dc_pool multigrid_pool;
} dc_hierarchy;

/* Builds the prolongator and the coarse matrix, unless they are there. */
dc_status dc_hierarchy_coarsen(dc_hierarchy *h, const dc_operator *op, const dc_backend *backend);
void dc_hierarchy_release(dc_hierarchy *h);

typedef struct {
    const dc_backend *backend;
    dc_hierarchy *hierarchy;
    dc_smoother smoother;
    dc_converted *preconditioner;
    bool twice; /* a W-cycle */
    double setup_seconds;
} dc_cycle;

/* Sets up the smoother in the pool, and whatever the hierarchy lacks for these options. */
dc_status dc_cycle_in(dc_pool *pool, dc_hierarchy *hierarchy, dc_operator *op,
                      const dc_backend *backend, const dc_options *options,
                      const dc_plugins *plugins, dc_cycle **cycle);

#endif
