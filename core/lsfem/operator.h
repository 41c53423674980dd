/* The operator's insides, for the solvers. Calls that return a status are collective. */
#ifndef DC_LSFEM_OPERATOR_H
#define DC_LSFEM_OPERATOR_H

#include "assembly/matrix.h"
#include "linalg/slices.h"
#include "lsfem/cellwise.h"
#include "space/complex.h"

#include <divcurl/operator.h>

/* In the order of the setting's choices. */
typedef enum { DC_ROW_SUMS, DC_DIAGONAL, DC_CONSISTENT } dc_lumping;

/* What the settings say of an operator. */
typedef struct {
    int degree, points;
    int orders[3]; /* as for dc_complex_in */
    dc_lumping lumping;
} dc_discretisation;

struct dc_operator {
    const dc_mesh *mesh;
    int degree, points;
    dc_field theta[4];
    dc_tags essential;
    dc_lumping lumping;
    int max_iterations; /* the setting of the latest solve, for the inner CG on a mass matrix */

    int harmonic_counts[4]; /* by degree; that of degree k is the dimension of A's kernel */
    const dc_complex *forms;
    const dc_complex
        *lowest; /* of the Whitney forms, which is `forms` itself at the lowest order */

    /* K and G may be NULL until they are stored; see below. */
    dc_matrix *stiffness, *coupling, *coupling_t; /* K, G and Gᵀ */
    dc_cellwise *cellwise; /* K as its cells' parts, if it was NULL at first */
    dc_gid entries;        /* of the three on all ranks, as the unit of `work` */
    bool batched;          /* the three have no rows until they are stored (lsfem/batched.h) */
    dc_vector *lumped_inverse;
    dc_matrix *consistent;   /* L itself, if it is not lumped */
    dc_vector *coderivative; /* L⁻¹ Gᵀ x, for the last x that A was applied to */

    dc_vector *single_inverse, *single_coderivative; /* the same in single precision */

    dc_matrix *mass[4], *incidence[3], *lumped; /* once asked for */
    double work; /* the fine-level matrix entries that this rank has multiplied with */
    dc_pool pool;
};

/* The operator is in the pool. `essential` are the boundary sides with essential data. */
dc_status dc_operator_in(dc_pool *pool, const dc_mesh *mesh, const dc_field theta[4],
                         dc_tags essential, const dc_discretisation *how, dc_operator **op);

/* A second operator in the pool that shares all of `op`'s parts, until it is given its own L. */
dc_status dc_operator_twin_in(dc_pool *pool, const dc_operator *op, dc_operator **twin);

/* The first makes K a matrix, which has no rows yet if the operator is `batched`. The second stores
 * the rows of K, G and Gᵀ. That is for reading them, or for many products with A. */
dc_status dc_operator_store_stiffness(dc_operator *op);
dc_status dc_operator_store_coupling(dc_operator *op);

/* Hands K x to `consume`, block by block, for an x in double precision. K need not be stored. */
dc_status dc_operator_sweep_stiffness(const dc_operator *op, const dc_vector *x,
                                      dc_block_consumer *consume, void *context);

/* y = |K| x, with the absolute values of K's entries. K need not be stored. */
dc_status dc_operator_absolute_stiffness(const dc_operator *op, const dc_vector *x, dc_vector *y);

/* Collective. y = G z, for a z that is zero at its fixed entries. G need not be stored. */
void dc_operator_couple(const dc_operator *op, const dc_vector *z, dc_vector *y);

/* Makes L anew, from the mass matrix of degree k - 1 with this weight. */
dc_status dc_operator_lump(dc_operator *op, const dc_field *weight);

/* The local mass matrices of a degree, with the operator's weight and quadrature. */
dc_status dc_operator_local_mass(const dc_operator *op, dc_pool *pool, int degree, dc_local *mass);

/* Dᵀ M D, M D or Dᵀ M in the pool, on the free rows, from the local mass matrices of a degree of
 * one of the operator's complexes. */
dc_status dc_assemble_with_derivative(dc_pool *pool, const dc_complex *forms, int degree,
                                      const dc_local *mass, dc_sides sides, dc_matrix **matrix);

/* Lets the products with a matrix count as the operator's work. */
static inline void dc_operator_counts(dc_operator *op, const dc_matrix *a) {
    a->slices->work = &op->work;
}

static inline bool dc_operator_is_lowest(const dc_operator *op) {
    return op->forms == op->lowest;
}

/* A lumped "L", or one of "M0" to "M3" and "D0" to "D2", for a caller that destroys it. */
dc_status dc_operator_new_matrix(const dc_operator *op, const char *name, dc_matrix **matrix);

/* The matrix "M0" to "M3" of dc_operator_matrix. */
dc_status dc_operator_mass(dc_operator *op, int degree, const dc_matrix **mass);

/* Solves M z = t on the free entries to rounding, for a mass matrix of degree k - 1 whose fixed
 * rows are empty. t must be zero there. */
dc_status dc_operator_solve_mass(const dc_operator *op, const dc_matrix *mass, const dc_vector *t,
                                 dc_vector *z);

/* Hands A x to `consume`, block by block. With a lumped L, x may be in single precision. */
dc_status dc_operator_sweep(dc_operator *op, const dc_vector *x, dc_block_consumer *consume,
                            void *context);

/* Collective. The work of all products so far with the operator's matrices, in products with A. */
double dc_operator_applications(const dc_operator *op);

#endif
