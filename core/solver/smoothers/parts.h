/* What the files of this folder share. Every call is collective. */
#ifndef DC_SOLVER_SMOOTHERS_PARTS_H
#define DC_SOLVER_SMOOTHERS_PARTS_H

#include "lsfem/diagonals.h"
#include "lsfem/operator.h"
#include "solver/smoothers/smoothers.h"

/* What a built-in smoother reads of its level. The rest is not computed, and so not charged. */
typedef enum { DC_USES_OPERATOR, DC_USES_DIAGONAL, DC_USES_LAMBDA } dc_uses;

/* Its state is in the pool. */
typedef dc_status dc_smoother_setup(dc_pool *pool, const dc_level *level, const dc_options *options,
                                    void **state);
typedef dc_status dc_smoother_step(void *state, const dc_vector *b, dc_vector *x, bool x_is_zero);

dc_smoother_setup dc_setup_chebyshev, dc_setup_chebyshev4, dc_setup_jacobi, dc_setup_l1_jacobi,
    dc_setup_gauss_seidel, dc_setup_hiptmair, dc_setup_patch, dc_setup_ilu;
dc_smoother_step dc_step_polynomial, dc_step_gauss_seidel, dc_step_hiptmair, dc_step_factored;

/* How a level's diagonal and eigenvalue estimate are found. */
typedef struct {
    const char *name;          /* of a built-in diagonal or a shared object */
    bool is_built_in;          /* else it is a plug-in, and its traits are the least that hold */
    dc_diagonal_traits traits; /* with the setting eigen_operator applied */
    int eigen_steps;
    uint64_t seed;
} dc_level_choices;

dc_level_choices dc_level_choices_of(const dc_method *method);

/* Completes a level that has its matrix, form and equations. The diagonal and the eigenvalue
 * estimate are computed as far as they are used. */
dc_status dc_level_in(dc_pool *pool, dc_method *method, dc_uses uses, dc_level *level);

dc_sweeper dc_sweeper_of_level(const dc_level *level);

/* Chebyshev's coefficients for the options' interval around an estimate of the largest eigenvalue.
 */
void dc_set_interval(dc_polynomial *p, double lambda, const dc_options *options);

/* Sums |a_ij| over the free columns j of each row, or only over those that other ranks own. */
dc_status dc_absolute_row_sums(const dc_level *level, bool only_remote, dc_vector *sums);

/* Finds dc_plugin_KIND in the shared object that the setting KIND names, which stays loaded with
 * the pool. */
dc_status dc_load_plugin(dc_pool *pool, dc_method *method, const char *kind, const void **object);

/* Runs a plug-in's operation under a guard, and names the plug-in in a failure. */
dc_status dc_call_plugin(MPI_Comm comm, const char *kind, const char *name,
                         dc_status (*work)(void *context), void *context);

/* What a probe asks for. */
typedef struct {
    dc_krylov krylov;
    bool is_whole; /* it is a preconditioner, and is only ever applied from zero */
    uint64_t seed;
} dc_demands;

/* Writes why the Krylov method cannot rely on it, if that is so. Its work is not counted. */
dc_status dc_probe_smoother(const dc_smoother *smoother, dc_demands demands,
                            char fault[DC_WARNING_SIZE]);

#endif
