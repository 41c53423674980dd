/* The pieces of the Hodge decomposition: solvers for the singular systems Dᵀ W D x = b along the de
 * Rham complex, each with a single coefficient W, and the harmonic forms. Calls are collective. */
#ifndef DC_ROBUST_HODGE_H
#define DC_ROBUST_HODGE_H

#include "linalg/krylov.h"
#include "lsfem/operator.h"
#include "solver/robust/laplacian.h"

/* The first three are numbered by how far the degree of x is below k. */
typedef enum {
    DC_STIFFNESS, /* K = D_kᵀ M_{k+1} D_k */
    DC_POTENTIAL, /* T = D_{k-1}ᵀ M_k D_{k-1} */
    DC_GAUGE,     /* D_{k-2}ᵀ L D_{k-2}, for k = 2 */
    DC_CELLS      /* D₂ D₂ᵀ, a quicker way to K for k = 2 */
} dc_system;

typedef struct {
    const dc_matrix *matrix; /* NULL until first needed */
    dc_converted *preconditioner;
    dc_cg_state cg;
} dc_hodge_system;

typedef struct {
    double seconds, applications;
} dc_cost;

/* A basis of the closed forms that are orthogonal to the exact ones; orthonormal. */
typedef struct {
    bool found;
    int count;
    dc_vector **forms, **weighted; /* h and W h */
    dc_cost cost;                  /* of the set-up up to them */
} dc_harmonics;

typedef struct {
    dc_operator *op;
    const dc_backend *backend;
    dc_hodge_system systems[4];
    dc_aggregates aggregates;
    dc_laplacian
        *unit_laplacian[2];    /* systems with a unit coefficient and one precision share it */
    bool single;               /* is wanted in the preconditioners */
    dc_harmonics harmonics[2]; /* of degree k, for M_k, and of degree k - 1, for L */
    dc_cost setup;             /* of all that is built so far */

    /* For the solves to come, and their sums so far. */
    int max_iterations, iterations;
    bool exhausted; /* one of them met max_iterations */
    dc_pool pool;
} dc_hodge;

/* A clock and a count of work that stand still during set-up. To book work as set-up, read them
 * before it, and pass that to dc_hodge_book_setup after it. */
dc_cost dc_hodge_spent(const dc_hodge *h);
void dc_hodge_book_setup(dc_hodge *h, dc_cost before);

/* Not collective. Forgets all that was built, if it was for the other precision. */
void dc_hodge_set_precision(dc_hodge *h, bool single);

/* Builds a system, unless it is there. */
dc_status dc_hodge_prepare(dc_hodge *h, dc_system system);

/* Solves a system from zero until ‖scales ∘ r‖₂ ≤ target, or as far as b is in its range. `scales`
 * may be NULL. */
dc_status dc_hodge_solve(dc_hodge *h, dc_system system, const dc_vector *b, const dc_vector *scales,
                         double target, dc_vector *x);

/* y = L z. */
void dc_hodge_weigh(const dc_hodge *h, const dc_vector *z, dc_vector *y);

/* Subtracts from a form of degree k (DC_POTENTIAL) or k - 1 (DC_GAUGE) its exact part, orthogonally
 * in M_k or L, to a residual of `target` or `reduction` times the first, whichever is larger. */
dc_status dc_hodge_remove_exact(dc_hodge *h, dc_system system, double target, double reduction,
                                dc_vector *form);

/* The harmonic forms of degree k (DC_STIFFNESS), which are A's kernel, or k - 1 (DC_POTENTIAL). */
dc_status dc_hodge_harmonics(dc_hodge *h, dc_system system, const dc_harmonics **harmonics);

/* Removes the harmonic part of a form, or of a load on the forms. */
void dc_remove_harmonics(const dc_harmonics *harmonics, bool is_load, dc_vector *x);

#endif
