/** \file
 * Sparse algebra for building smoothers, coarse spaces and preconditioners. matrix.h has the
 * products, sums and transposes.
 *
 * Calls are collective. A matrix that is made here belongs to the caller, and needs only the
 * layout of its rows to outlive it. An inverse is a map in a pool, and needs no more either, unless
 * it says so. Inverses pass over empty rows, as those of fixed entries are, and give zero there. */
#ifndef DIVCURL_ALGEBRA_H
#define DIVCURL_ALGEBRA_H

#include <divcurl/backend.h>
#include <divcurl/pool.h>

DC_BEGIN_DECLS

/** Not collective. Fills a vector with Gaussian numbers, or with ±1, which depend on the seed, the
 * stream and the global index. dc_operator_random does so for forms.
 * \param seed the seed
 * \param stream tells apart the vectors of one seed
 * \param gaussian whether they are Gaussian
 * \param[out] x the vector */
void dc_vector_random(uint64_t seed, uint64_t stream, bool gaussian, dc_vector *x);

/** Copies a matrix, without its zeros.
 * \param a A
 * \param[out] copy the copy
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_matrix_copy(const dc_matrix *a, dc_matrix **copy);

/** Gives the new value of an entry. One that becomes zero is dropped. */
typedef double (*dc_entry_rule)(void *context, dc_entry entry);

/** Changes each stored entry.
 * \param a A
 * \param rule gives the new values
 * \param context passed to `rule`
 * \param[out] changed the matrix
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_matrix_change(const dc_matrix *a, dc_entry_rule rule, void *context,
                           dc_matrix **changed);

/** Forms diag(left) A diag(right).
 * \param left a vector that owns the same as A's rows, or NULL for ones
 * \param a A
 * \param right one that owns the same as its columns, or NULL
 * \param[out] scaled the matrix
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_matrix_scale(const dc_vector *left, const dc_matrix *a, const dc_vector *right,
                          dc_matrix **scaled);

/** Keeps the entries whose global column minus row lies in a range.
 * \param a A
 * \param least the start of the range: 0 for the upper triangle, or -INT64_MAX for the lower
 * \param most its end
 * \param[out] band the matrix
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_matrix_band(const dc_matrix *a, dc_gid least, dc_gid most, dc_matrix **band);

/** Keeps the entries of a square matrix with |a_ij| ≥ threshold √|a_ii a_jj|.
 * \param a A
 * \param threshold the threshold
 * \param[out] strong the matrix
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_matrix_drop(const dc_matrix *a, double threshold, dc_matrix **strong);

/** Makes a diagonal matrix.
 * \param diagonal its entries
 * \param[out] matrix the matrix, on their layout
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_matrix_of_diagonal(const dc_vector *diagonal, dc_matrix **matrix);

/** Makes the prolongator of smoothed aggregation for a symmetric positive semidefinite matrix.
 * \param a A
 * \param backend groups the nodes
 * \param equations the consecutive rows of a node; the columns have as many for each aggregate
 * \param[out] prolongator the matrix
 * \return DC_ERROR_INPUT if a rank's rows are not whole nodes */
dc_status dc_matrix_coarsen(const dc_matrix *a, const dc_backend *backend, int equations,
                            dc_matrix **prolongator);

/** The symmetric matrix S + G W Gᵀ for a diagonal W, as its parts. Stored, it would have several
 * times their entries. An ordinary matrix has S alone. */
typedef struct {
    const dc_matrix *matrix;   /**< S */
    const dc_matrix *factor;   /**< G, or NULL */
    const dc_matrix *factor_t; /**< Gᵀ */
    const dc_vector *weights;  /**< W, on the layout of G's columns and with its ghosts */
} dc_parts;

/** Forms the matrix, without the columns of its empty rows.
 * \param a its parts, with a G
 * \param[out] matrix the matrix
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_parts_assemble(dc_parts a, dc_matrix **matrix);

/** Forms Pᵀ A P.
 * \param a A
 * \param p P, whose rows own the same as A's. The layout of its columns must outlive the product.
 * \param[out] coarse the product
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_parts_galerkin(dc_parts a, const dc_matrix *p, dc_matrix **coarse);

/** The inverses of a matrix's blocks on patches of unknowns, which may overlap and span ranks. */
typedef struct dc_blocks dc_blocks;

/** Limits. */
enum {
    DC_LARGEST_PATCH = 2000 /**< unknowns; the inverse of such a block takes seconds and 32 MB */
};

/** Factors the blocks of a symmetric positive semidefinite matrix. A singular block is solved
 * for a largest independent set of its unknowns.
 * \param pool owns the result
 * \param a A, whose Gᵀ must outlive the result
 * \param patches a matrix with a row for each patch, which has an entry for each of its unknowns
 * \param[out] blocks the result
 * \return DC_ERROR_LIMIT for a patch that is too large, or DC_ERROR_NUMERIC for a diagonal entry
 * that is negative */
dc_status dc_blocks_in(dc_pool *pool, dc_parts a, const dc_matrix *patches, dc_blocks **blocks);

/** Not collective.
 * \param blocks factored blocks
 * \return the sum of their inverses, which is additive Schwarz */
dc_map dc_blocks_sum(dc_blocks *blocks);

/** Multiplicative Schwarz: solves on one patch after another. The ranks work at once on the patches
 * that no other's touch, and take turns for the rest.
 * \param blocks factored blocks
 * \param forward the order; a forward and then a backward sweep are symmetric together
 * \param b the right-hand side
 * \param[in,out] x the approximate solution */
void dc_blocks_sweep(const dc_blocks *blocks, bool forward, const dc_vector *b, dc_vector *x);

/** ILU(0) of a symmetric matrix, from its lower triangle and in single precision. Entries between
 * ranks are left out. If a pivot is not positive, or the factors are unstable, the diagonal is
 * raised until that is over.
 *
 * \param pool owns the result
 * \param a A
 * \param[out] inverse solves with the factors
 * \return DC_ERROR_NUMERIC if raising the diagonal does not help */
dc_status dc_ilu_in(dc_pool *pool, const dc_matrix *a, dc_map *inverse);

/** Substitution with a triangular matrix. Entries between ranks are left out.
 * \param pool owns the result
 * \param a A, which must outlive it
 * \param[out] inverse the solve
 * \return DC_ERROR_INPUT if A is not triangular, or lacks a diagonal entry */
dc_status dc_substitution_in(dc_pool *pool, const dc_matrix *a, dc_map *inverse);

/** Sparse LU factors of a square matrix, on rank 0, which gathers up to a million rows.
 * \param pool owns the result
 * \param a A
 * \param[out] inverse solves with the factors
 * \return DC_ERROR_NUMERIC if A proves singular */
dc_status dc_direct_in(dc_pool *pool, const dc_matrix *a, dc_map *inverse);

/** The back end's multigrid for a symmetric positive semidefinite matrix.
 * \param pool owns the result
 * \param a A
 * \param backend the back end
 * \param equations the consecutive rows of a node
 * \param options as for the back end's multigrid_create
 * \param[out] cycle one cycle from zero
 * \return DC_ERROR_INPUT if A has a negative diagonal entry, or a rank's rows are not whole nodes
 */
dc_status dc_multigrid_in(dc_pool *pool, const dc_matrix *a, const dc_backend *backend,
                          int equations, const dc_options *options, dc_map *cycle);

DC_END_DECLS
#endif
