/** \file
 * A level of a cycle, which is what a smoother, a prolongator or a preconditioner is built for. */
#ifndef DIVCURL_LEVEL_H
#define DIVCURL_LEVEL_H

#include <divcurl/algebra.h>
#include <divcurl/operator.h>

DC_BEGIN_DECLS

/** A level's `form` where its unknowns are not those of one of the operator's spaces. */
enum {
    DC_NO_FORM = -1 /**< as on a coarse level */
};

/** A level. It lives until the plug-in is destroyed. The finest one of the paper's solver has the
 * operator's A. With the setting "smooth" at "everywhere", each other level has a stored matrix,
 * which is symmetric and positive semidefinite. */
typedef struct {
    dc_operator *op;                   /**< the problem's operator */
    const dc_layout *layout;           /**< that of b and x */
    const dc_vector *diagonal;         /**< by the setting "diagonal", or the stored matrix's own;
                                            1 at fixed entries */
    const dc_vector *inverse_diagonal; /**< 0 at fixed entries */
    double lambda;                     /**< estimates the largest eigenvalue of diagonal⁻¹ A */
    void *context;                     /**< the plug-in's own */
    const dc_matrix *matrix;           /**< the stored matrix, or NULL for the operator's A */
    int form;                          /**< the degree of the unknown forms, or DC_NO_FORM */
    int equations;                     /**< the consecutive unknowns of a node, on a coarse level */
    const dc_backend *backend;         /**< the solver's */
} dc_level;

/** Not collective.
 * \param level a level
 * \return multiplication by its matrix */
dc_map dc_level_map(const dc_level *level);

/** Collective. r = b - A x.
 * \param level a level
 * \param b the right-hand side
 * \param x the approximate solution
 * \param[out] r the residual, which is not x
 * \return as for dc_operator_apply */
dc_status dc_level_residual(const dc_level *level, const dc_vector *b, const dc_vector *x,
                            dc_vector *r);

/** Not collective. The level's matrix as it is held, for blocks and Galerkin products.
 * \param level a level
 * \param[out] parts the parts
 * \return DC_ERROR_INPUT with consistent lumping, which makes A dense */
dc_status dc_level_parts(const dc_level *level, dc_parts *parts);

/** Collective. The level's matrix with all its entries. On
 * hexahedra A has about 250 entries a row.
 * \param level a level
 * \param[out] matrix the matrix, which the caller destroys
 * \return as for dc_level_parts, or DC_ERROR_LIMIT if there is no memory */
dc_status dc_level_matrix(const dc_level *level, dc_matrix **matrix);

/** Collective. The built-in prolongator to this level: the paper's, with three equations a node,
 * or for a stored matrix that of dc_matrix_coarsen.
 * \param level a level
 * \param[out] prolongator the matrix, which the caller destroys
 * \return the back end's failure, or DC_ERROR_LIMIT if there is no memory */
dc_status dc_level_prolongator(const dc_level *level, dc_matrix **prolongator);

/** Collective. Patches of unknowns, for dc_blocks_in. That of a vertex, an edge or a face has the
 * unknowns on the entities that contain it; that of a cell has all of the cell's. Where that leaves
 * none, as for edges' patches of nodal unknowns, an unknown is in its own entity's patch. On a
 * level with no form, each node's equations are a patch.
 * \param level a level
 * \param dimension of the patches' entities, 0 to 3
 * \param[out] patches a matrix of ones with a row for each patch, which the caller destroys
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_level_patches(const dc_level *level, int dimension, dc_matrix **patches);

/** Collective. The interpolation of nodal vector fields among the operator's free Whitney forms,
 * which auxiliary-space methods use.
 * \param op the operator
 * \param degree 1 for edges, or 2 for faces
 * \param[out] interpolation a matrix with three consecutive columns for each node of the mesh,
 * which the caller destroys
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_operator_interpolation(const dc_operator *op, int degree, dc_matrix **interpolation);

DC_END_DECLS
#endif
