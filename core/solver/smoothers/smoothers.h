/* A level's smoother, built in or a user's. Every call is collective. */
#ifndef DC_SOLVER_SMOOTHERS_H
#define DC_SOLVER_SMOOTHERS_H

#include "lsfem/operator.h"
#include "solver/polynomial.h"

#include <divcurl/plugin.h>

/* In the order of the setting's choices. */
typedef enum { DC_CG, DC_FLEXIBLE_CG, DC_GMRES } dc_krylov;

/* What the levels of one solve are built from, and what building them has shown. */
typedef struct {
    dc_operator *op;
    const dc_backend *backend;
    const dc_options *options;
    const dc_composition *given;
    dc_krylov krylov;
    bool allows_single; /* the rest of the cycle can work in single precision */

    bool uncounted;                /* some work is not in products with the operator's matrices */
    double probe_seconds;          /* which are no part of the set-up */
    char warning[DC_WARNING_SIZE]; /* why a smoother failed a probe that does not refuse it */
} dc_method;

typedef struct {
    dc_level level;
    const char *kind; /* "smoother", or "preconditioner" for one that is the whole cycle */
    const dc_smoother_type *type;
    void *state;
    bool is_plugin;
    bool is_polynomial; /* its state is a dc_polynomial, which does not read an x that is zero */
    bool single;        /* it works on vectors in single precision */
} dc_smoother;

/* Not collective. K + G L⁻¹ Gᵀ, with the lumped L. */
static inline dc_parts dc_lumped_parts(const dc_operator *op) {
    return (dc_parts){op->stiffness, op->coupling, op->coupling_t, op->lumped_inverse};
}

/* Not collective. Where the operator's A is. */
dc_level dc_finest_level(const dc_operator *op);

/* Sets up and probes the method's smoother, for a level of which `where` has the matrix, the form
 * and the equations. The smoother must not move. */
dc_status dc_smoother_in(dc_pool *pool, dc_method *method, dc_level where, dc_smoother *smoother);

/* The same for a user's whole preconditioner, which is applied as a smoother from zero. */
dc_status dc_preconditioner_in(dc_pool *pool, dc_method *method, dc_smoother *preconditioner);

/* If x_is_zero, what x holds is ignored. */
dc_status dc_smoother_apply(const dc_smoother *smoother, const dc_vector *b, dc_vector *x,
                            bool x_is_zero);

/* A user's prolongator to the finest level, in the pool, and its equations a coarse node. */
dc_status dc_own_prolongator_in(dc_pool *pool, dc_method *method, dc_matrix **prolongator,
                                int *equations);

/* The paper's, at any order, for the caller to destroy. */
dc_status dc_paper_prolongator(const dc_operator *op, const dc_backend *backend,
                               dc_matrix **prolongator);

#endif
