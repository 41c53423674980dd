/* The pieces of the Hodge decomposition: solvers for the singular systems Dᵀ W D x = b along the de
 * Rham complex, each with a single coefficient W, and the harmonic forms. Calls are collective.
 *
 * A solve aims at ‖scales ∘ r‖₂ ≤ 1, so the caller says row by row how much residual it allows. */
#ifndef DC_ROBUST_HODGE_H
#define DC_ROBUST_HODGE_H

#include "linalg/krylov.h"
#include "lsfem/survey.h"
#include "solver/robust/laplacian.h"
#include "solver/robust/trees.h"

typedef enum {
    DC_STIFFNESS, /* K = D₁ᵀ M₂ D₁, for k = 1 */
    DC_CELLS,     /* D₂ D₂ᵀ between trees of cells, which stands for K if k = 2 */
    DC_POTENTIAL, /* T = D_{k-1}ᵀ M_k D_{k-1} */
    DC_GAUGE,     /* D₀ᵀ L D₀, for k = 2 */
    DC_SYSTEMS
} dc_system;

/* What a system's multigrid is helped by, where it is too slow: exact solves on the unknowns of the
 * awkward cells, or on all. */
typedef enum { DC_NO_HELP, DC_EXACT_WHERE_AWKWARD, DC_EXACT_EVERYWHERE, DC_HELPS } dc_help;

typedef struct {
    dc_smoothable a;         /* has no diagonal until the system is first needed */
    int degree;              /* of x */
    dc_converted *multigrid; /* NULL if every solve is exact */
    dc_cg_state cg;

    dc_help help, first_help; /* in use, and that with which a solve starts */
    bool tried[DC_HELPS];
    bool tried_cheaply, is_cheap; /* the whole factorisation */
    dc_map exact[DC_HELPS];       /* not set if it was tried in vain */
} dc_hodge_system;

typedef struct {
    double seconds, applications, bytes;
} dc_cost;

/* A basis of the closed forms that are orthogonal to the exact ones; orthonormal. */
typedef struct {
    bool found;
    int count;
    dc_vector **forms, **weighted; /* h and W h */
    int longest;                   /* the most iterations that one of their solves took */
    dc_cost cost;                  /* of the set-up up to them */
} dc_harmonics;

/* How the solves have fared since the caller last cleared this. */
typedef struct {
    int iterations, longest; /* of all but those between trees, and of the longest */
    double reached;          /* ‖scales ∘ r‖₂ at the end of the latest */
    bool exhausted;          /* one met max_iterations */
    bool unfinished;         /* one met it too, but gained enough to go on in the next pass */
    bool got_help;           /* one ended early, to go on with a stronger preconditioner */
    bool
        refused_help; /* one needed an exact solve that would be too large, or not worth its cost */
} dc_hodge_record;

typedef struct {
    dc_operator *op;
    const dc_survey *survey;
    const dc_backend *backend;
    bool single;                /* is wanted in the preconditioners */
    const dc_own_smoother *own; /* a user's smoother for all their levels, or NULL */
    bool flexible;              /* CG, for a smoother that is not symmetric or not fixed */

    dc_hodge_system systems[DC_SYSTEMS];
    dc_aggregates aggregates;
    dc_matrix *unit_matrix;          /* the lumped nodal Laplacian with a unit coefficient */
    dc_laplacian *unit_laplacian[2]; /* [single]: its multigrid, which systems share */
    dc_pieces *floating;             /* of the nodes, once needed */
    dc_trees *trees;                 /* of the cells, once needed */
    dc_matrix *cell_inverse;         /* of M₃, once needed */
    dc_harmonics harmonics[3];       /* [degree]: for M_k if that is k, and else for L */
    dc_cost setup;                   /* of all that is built so far */

    int max_iterations; /* of each solve to come */
    dc_hodge_record record;
    dc_pool pool;
} dc_hodge;

/* systems.c: set-up. */

/* A clock and a count of work that stand still during set-up. To book work as set-up, read them
 * before it, and pass that to dc_hodge_book_setup after it. */
dc_cost dc_hodge_spent(const dc_hodge *h);
void dc_hodge_book_setup(dc_hodge *h, dc_cost before);

/* Not collective. Forgets all that was built, if it was for another precision or smoother. */
void dc_hodge_choose(dc_hodge *h, bool single, const dc_own_smoother *own);

/* Builds a system, unless it is there. */
dc_status dc_hodge_prepare(dc_hodge *h, dc_system system);

/* Assembles the matrix of a system that is built, unless it has one. */
dc_status dc_hodge_assemble(dc_hodge *h, dc_system system);

/* The inverse of M₃, which has a block for each cell. */
dc_status dc_hodge_cell_inverse(dc_hodge *h, const dc_matrix **inverse);

dc_status dc_hodge_trees(dc_hodge *h, const dc_trees **trees);

/* The floating pieces of the nodes (degree 0) or of the trees of cells (3). */
dc_status dc_hodge_pieces(dc_hodge *h, int degree, const dc_pieces **pieces);

/* help.c: stronger preconditioners. */

/* Whether the mesh has so many thin cells that multigrid alone is not worth trying. */
bool dc_hodge_expects_help(const dc_hodge *h);

/* Chooses the first help of a system that has its matrix, and no multigrid yet. */
dc_status dc_hodge_first_help(dc_hodge *h, dc_system system);

/* Moves a system on to the next help that can be had, and says whether there was one. A costly
 * factorisation of the whole matrix is taken only `at_any_cost`. */
dc_status dc_hodge_get_help(dc_hodge *h, dc_system system, bool at_any_cost, bool *got);

/* Not collective. Back to the first help, so that a solve does not depend on those before it. */
void dc_hodge_drop_help(dc_hodge *h);

/* y = B r for the system's multigrid and its help. */
dc_status dc_hodge_precondition(void *hodge_system, const dc_vector *r, dc_vector *y);

/* iterate.c: CG. */

/* Solves a system from zero, or as far as it can, which h->record tells. b loses what rounding has
 * left of it outside the range of a Laplacian. */
dc_status dc_hodge_solve(dc_hodge *h, dc_system system, dc_vector *b, const dc_vector *scales,
                         dc_vector *x);

/* The same, until the residual has fallen by a factor, with each row scaled by its diagonal. */
dc_status dc_hodge_reduce(dc_hodge *h, dc_system system, dc_vector *b, double factor, dc_vector *x);

/* fluxes.c: the two problems of topology for k = 2. `scales` are on the cells. */

/* A w that is zero on the fixed faces, with D₂ w = fluxes. Those must sum to zero over each
 * enclosed piece. */
dc_status dc_hodge_field_of_fluxes(dc_hodge *h, const dc_vector *fluxes, const dc_vector *scales,
                                   dc_vector *w);

/* An s with D₂ᵀ s = r on the free faces, where there is one. */
dc_status dc_hodge_load_on_cells(dc_hodge *h, const dc_vector *r, const dc_vector *scales,
                                 dc_vector *s);

/* harmonics.c */

/* y = L z. */
void dc_hodge_weigh(const dc_hodge *h, const dc_vector *z, dc_vector *y);

/* The harmonic forms of degree k, which are A's kernel, or of degree 1 for k = 2. If their solves
 * fail they are not `found`, and h->record says why. */
dc_status dc_hodge_harmonics(dc_hodge *h, int degree, const dc_harmonics **harmonics);

/* Removes the harmonic part of a form. */
void dc_remove_harmonics(const dc_harmonics *harmonics, dc_vector *form);

/* Removes that of a load on the forms, and subtracts the same from `source` unless that is NULL. */
void dc_remove_harmonic_load(const dc_harmonics *harmonics, dc_vector *load, dc_vector *source);

#endif
