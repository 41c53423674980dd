/** \file
 * Solving a problem. */
#ifndef DIVCURL_SOLVE_H
#define DIVCURL_SOLVE_H

#include <divcurl/backend.h>
#include <divcurl/plugin.h>

DC_BEGIN_DECLS

/** Keeps the coarse hierarchies of one problem between solves. */
typedef struct dc_solver dc_solver;

/** Collective. Makes a solver.
 * \param problem the problem, which must outlive the solver
 * \param backend the back end, which must do so too
 * \param[out] solver the solver, which the caller destroys
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_solver_create(const dc_problem *problem, const dc_backend *backend,
                           dc_solver **solver);

/** Call it on every rank. Frees a solver, with its hierarchies.
 * \param solver a solver, or NULL */
void dc_solver_destroy(dc_solver *solver);

/** What a solve of the div-curl problem came to. */
typedef struct {
    const char *solver; /**< "paper" or "robust" */
    dc_outcome outcome; /**< DC_CONVERGED only if recomputed residuals confirm it */
    int iterations;     /**< of the Krylov method; for "robust", of all its inner solves together */
    double relative_residual; /**< ‖b - A x‖₂ / ‖b‖₂, recomputed from x */
    double condition;         /**< of the preconditioned operator, from CG; or NaN */
    double lambda;            /**< the smoother's eigenvalue estimate; or NaN */
    /** Products with A, set-up included; one with a part of A counts by its share of the entries.
     */
    double applications;
    double setup_seconds;  /**< with the hierarchy's, also if an earlier solve built it */
    double solve_seconds;  /**< without the set-up */
    int harmonic_fields;   /**< the dimension of A's kernel, to which the solution is orthogonal */
    int history_length;    /**< the entries of `history` */
    const double *history; /**< relative residuals from the start; valid until the next solve */
    char warning[DC_WARNING_SIZE]; /**< why the smoother failed its probe; else empty */
} dc_result;

/** Collective. Solves the problem.
 * \param solver a solver
 * \param options the settings of the groups "solver" and "cycle"; may be NULL
 * \param plugins may be NULL
 * \param[out] u the solution, boundary values included, on the problem's layout
 * \param[out] result what the solve came to
 * \return a failure of the settings, a plug-in or the back end. A solve that does not converge
 * is no error: see result->outcome. */
dc_status dc_solve(dc_solver *solver, const dc_options *options, const dc_plugins *plugins,
                   dc_vector *u, dc_result *result);

/** Collective. dc_solve, with a prolongator or a preconditioner of the caller's too.
 * \param solver a solver
 * \param options as for dc_solve
 * \param composition the plug-ins
 * \param[out] u the solution
 * \param[out] result what the solve came to
 * \return as for dc_solve */
dc_status dc_solve_composed(dc_solver *solver, const dc_options *options,
                            const dc_composition *composition, dc_vector *u, dc_result *result);

/** Sizes. */
enum {
    DC_RITZ_VALUES = 40, /**< the most that are found, enough to show a spectrum's ends */
    DC_SMOOTHINGS = 8    /**< the applications of the smoother whose errors are measured */
};

/** What a solve shows of its method. All but the first two need the setting "explain" and the
 * paper's solver. */
typedef struct {
    double bytes; /**< held by the set-up and by GMRES, on all ranks together */
    /** Whether `applications` misses work that the library knows of: that with factors, with a
     * user's prolongator, on coarse levels with a user's smoother, or in a shared object. */
    bool uncounted;
    int ritz_count;                 /**< the entries of `ritz` */
    double ritz[DC_RITZ_VALUES][2]; /**< of the preconditioned operator: real and imaginary part */
    int smoothings;                 /**< DC_SMOOTHINGS, or 0 if there is no smoother */
    /** The L2 norm of a random error's gradient part after 0, 1, ... applications of the smoother,
     * over the first. */
    double gradient[DC_SMOOTHINGS + 1];
    double solenoidal[DC_SMOOTHINGS + 1]; /**< the same of its solenoidal part */
    double two_grid_factor;               /**< of the cycle with an exact coarse solve; or NaN */
} dc_findings;

/** Not collective.
 * \param solver a solver
 * \return the findings of the latest solve, which belong to the solver */
const dc_findings *dc_solver_findings(const dc_solver *solver);

/** Not collective. What the stopping test found in the latest solve; it belongs to the solver. A
 * converged solve has both residuals within the tolerance, and an estimate of its relative
 * error in L2 within 1000 times the tolerance, and within 1% unless the tolerance is above
 * that.
 * \param solver a solver
 * \return the record */
const dc_record *dc_solver_record(const dc_solver *solver);

/** Not collective.
 * \param solver a solver
 * \return the seconds that the paper's solver spent on the stopping test, which dc_result
 * leaves out */
double dc_solver_confirming_seconds(const dc_solver *solver);

DC_END_DECLS
#endif
