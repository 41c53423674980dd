/* The assembler and the solvers for equations written in a model's terms. */
#ifndef DC_FEM_SYSTEMS_SYSTEM_H
#define DC_FEM_SYSTEMS_SYSTEM_H

#include "fem/systems/model.h"

#include <divcurl/backend.h>

enum { DC_MAX_EQUATIONS = 32 };

/* A list of equations ends with a NULL residual. Without a `test` the residual is tested by its own
 * linear part, which gives the normal equations of least squares. */
typedef struct {
    const char *residual, *test;
} dc_equation;

/* Σ (residual(u), test(v)) = 0 for all v in the space `test`, where u is in `trial`. */
typedef struct {
    dc_space *trial, *test;
    const dc_equation *equations;
    int points; /* Gauss points along each axis */
} dc_weak_form;

/* The matrix of the form's linear part. The rows and columns of fixed coefficients are empty,
 * except for `fixed_diagonal` on the diagonal. `pool` owns it. */
dc_status dc_assemble_matrix(const dc_model *model, const dc_weak_form *form, double fixed_diagonal,
                             dc_pool *pool, dc_matrix **matrix);

/* The form at the current values of the unknowns, for each v that is not fixed. */
dc_status dc_assemble_residual(const dc_model *model, const dc_weak_form *form,
                               dc_vector *residual);

/* The last two are CG with that preconditioner. An indefinite matrix is always solved directly.
 * Otherwise the automatic choice is direct for a small system, multigrid for a large one of P1
 * unknowns, and for other large ones direct in the plane and Jacobi in space. */
typedef enum { DC_AUTOMATIC, DC_DIRECT, DC_MULTIGRID, DC_JACOBI } dc_linear_method;

/* How a method integrates and solves. */
typedef struct {
    int points;
    dc_linear_method method;
    double tolerance; /* of CG's residual, relative to the first */
    int max_iterations;
    const dc_backend *backend;
    const dc_options *options; /* for the back end */
} dc_controls;

/* What a method's solves came to. It starts as zero. */
typedef struct {
    dc_index unknowns;  /* of its main system */
    dc_outcome outcome; /* the first that was not DC_CONVERGED */
    int iterations;     /* all together */
} dc_progress;

void dc_progress_add(dc_progress *progress, const dc_iteration *iteration);

/* A symmetric form with its matrix, ready to be solved for any data. */
typedef struct {
    const dc_model *model;
    dc_weak_form form;
    dc_controls controls; /* its method is not automatic */
    dc_matrix *matrix;
    dc_map inverse; /* the factors, or the preconditioner */
    dc_vector *residual, *correction;
} dc_system;

/* The equations and the controls' pointers must outlive the system, which `pool` owns. */
dc_status dc_system_create(const dc_model *model, dc_space *space, const dc_equation *equations,
                           bool definite, const dc_controls *controls, dc_pool *pool,
                           dc_system **system);

/* Corrects the space's values so that they solve the equations. */
dc_status dc_system_solve(dc_system *system, dc_progress *progress);

/* Both steps, for a system that is not needed again. */
dc_status dc_solve_once(const dc_model *model, dc_space *space, const dc_equation *equations,
                        bool definite, const dc_controls *controls, dc_progress *progress);

/* The factor by which one multigrid cycle, used by itself, reduces the energy norm of the error
 * after many cycles from a random start. */
dc_status dc_system_convergence_factor(dc_system *system, double *factor);

#endif
