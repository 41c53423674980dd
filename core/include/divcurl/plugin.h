/** \file
 * Smoothers, diagonal estimators, prolongators and preconditioners. A user's own has the same
 * interface as a built-in one.
 *
 * A shared object provides one by defining `const dc_smoother_type dc_plugin_smoother`, `const
 * dc_diagonal_type dc_plugin_diagonal`, `const dc_prolongator_type dc_plugin_prolongator` or `const
 * dc_smoother_type dc_plugin_preconditioner`. Every operation is called on all ranks, and may fail
 * on any of them at any point: the library's collective calls on the others then stop
 * communicating, and the solve fails. Call dc_agree before any use of MPI itself. */
#ifndef DIVCURL_PLUGIN_H
#define DIVCURL_PLUGIN_H

#include <divcurl/level.h>

DC_BEGIN_DECLS

/** Sizes. */
enum {
    DC_WARNING_SIZE = 320 /**< of a warning about a smoother, with its closing zero */
};

/** A smoother: `apply` improves x as a solution of A x = b. It must be symmetric in A
 * for CG to converge. A whole preconditioner has the same type, and always starts from zero. If
 * x_is_zero, x holds zeros, so a product with A can be saved. What it leaves in x's fixed entries
 * is dropped. `destroy` may be NULL, and must not communicate; without `create`, the state is the
 * level. */
typedef struct {
    const char *name; /**< for messages and records */
    /** Collective. Sets up, once for each solve and level. */
    dc_status (*create)(const dc_level *level, const dc_options *options, void **state);
    /** Collective. Smooths. */
    dc_status (*apply)(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero);
    void (*destroy)(void *state); /**< frees the state */
} dc_smoother_type;

/** An estimator of diag(A). What it writes to fixed entries is ignored. */
typedef struct {
    const char *name; /**< for messages and records */
    /** Collective. Writes the estimate to `diagonal`, which the caller owns. */
    dc_status (*estimate)(dc_operator *op, const dc_options *options, void *context,
                          dc_vector *diagonal);
} dc_diagonal_type;

/** Plug-ins that take the place of the settings "smoother" and "diagonal", where not NULL. */
typedef struct {
    const dc_smoother_type *smoother; /**< the smoother, or NULL */
    void *smoother_context;           /**< becomes the level's `context` */
    const dc_diagonal_type *diagonal; /**< the estimator, or NULL */
    void *diagonal_context;           /**< passed to `estimate` */
} dc_plugins;

/** A coarse space. */
typedef struct {
    const char *name; /**< for messages and records */
    /** Collective. Makes a matrix with a row for each of the level's unknowns, which the solver
     * destroys. Its fixed rows are dropped. `equations`, which starts as 1, tells multigrid how
     * many consecutive columns belong to one node. */
    dc_status (*create)(const dc_level *level, const dc_options *options, dc_matrix **prolongator,
                        int *equations);
} dc_prolongator_type;

/** All that may take the place of a setting, where not NULL. */
typedef struct {
    dc_plugins plugins;                     /**< the smoother and the diagonal */
    const dc_prolongator_type *prolongator; /**< in the place of the paper's */
    void *prolongator_context;              /**< becomes its level's `context` */
    const dc_smoother_type *preconditioner; /**< in the place of the whole cycle */
    void *preconditioner_context;           /**< becomes its level's `context` */
} dc_composition;

/** Collective. Runs code that may fail on one rank while the others go on to the library's
 * collective calls, as every operation of a plug-in is run.
 * \param comm a communicator
 * \param work the code
 * \param context passed to `work`
 * \return its status, agreed among the ranks */
dc_status dc_guarded(MPI_Comm comm, dc_status (*work)(void *context), void *context);

/** Not collective. For use within the code that dc_guarded runs.
 * \return the failure of another rank, once a collective call has met it, after which no result
 * is valid. Else DC_OK. */
dc_status dc_guard_status(void);

/** Collective. Computes a built-in diagonal.
 * \param op the operator
 * \param name its name, such as "baseline" or "random:10"
 * \param options the options, or NULL
 * \param[out] diagonal a vector on the layout of the operator's forms
 * \return DC_ERROR_INPUT if there is none of that name */
dc_status dc_diagonal(dc_operator *op, const char *name, const dc_options *options,
                      dc_vector *diagonal);

DC_END_DECLS
#endif
