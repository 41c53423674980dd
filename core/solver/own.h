/* A user's smoother, for the cycles that let it take the place of their own on every level. */
#ifndef DC_SOLVER_OWN_H
#define DC_SOLVER_OWN_H

#include <divcurl/krylov.h>
#include <divcurl/pool.h>

/* Improves x as a solution of A x = b, in double precision. If x_is_zero, x is not read. */
typedef struct {
    dc_status (*apply)(void *context, const dc_vector *b, dc_vector *x, bool x_is_zero);
    void *context;
} dc_step;

/* Both operations are collective, and put their result in the pool. */
typedef struct {
    /* The smoother for a matrix on the forms of a degree. */
    dc_status (*smoother)(void *context, dc_pool *pool, const dc_matrix *a, int form,
                          dc_step *step);
    /* In the place of the back end's cycle: one that has the smoother on each of its levels. */
    dc_status (*multigrid)(void *context, dc_pool *pool, const dc_matrix *a, int equations,
                           dc_map *cycle);
    void *context;
} dc_own_smoother;

#endif
