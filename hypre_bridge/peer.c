/* AMS and BoomerAMG under hypre's own CG, for the benchmark. */
#include "bridge.h"

#include <divcurl/hypre_bench.h>
#include <divcurl/process.h>

static dc_index plain_row(void *matrix, dc_index row, dc_index *columns, double *values) {
    return dc_matrix_row(matrix, row, columns, values);
}

static dc_status copy_in(dc_pool *pool, const dc_matrix *a, HYPRE_ParCSRMatrix *copy) {
    return dc_hypre_matrix_in(pool, a->rows, a->columns, a->widest, plain_row, (void *)a, copy);
}

static void destroy_cg(void *cg) {
    HYPRE_ParCSRPCGDestroy(cg);
}

static void destroy_ams(void *ams) {
    HYPRE_AMSDestroy(ams);
}

static dc_status give_coordinates(dc_pool *pool, const dc_split_system *system, HYPRE_Solver ams) {
    const dc_layout *nodes = system->gradient->columns;
    double *values = DC_NEW(pool, double, nodes->owned);
    DC_TRY(dc_pool_status(pool));
    dc_hypre_vector axes[3];
    for (int c = 0; c < 3; c++) {
        DC_TRY(dc_hypre_vector_in(pool, nodes, &axes[c]));
        for (dc_index n = 0; n < nodes->owned; n++) values[n] = system->coordinates[n][c];
        dc_hypre_write(&axes[c], values);
    }
    HYPRE_AMSSetCoordinateVectors(ams, axes[0].object, axes[1].object, axes[2].object);
    return DC_OK;
}

static dc_status precondition_by_ams(dc_pool *pool, const dc_split_system *system,
                                     const dc_split_settings *s, HYPRE_Solver cg) {
    HYPRE_ParCSRMatrix gradient = NULL;
    HYPRE_Solver ams = NULL;
    DC_TRY(copy_in(pool, system->gradient, &gradient));
    HYPRE_AMSCreate(&ams);
    dc_pool_defer(pool, destroy_ams, ams);
    DC_TRY(dc_pool_status(pool));
    DC_TRY(give_coordinates(pool, system, ams));
    HYPRE_AMSSetDiscreteGradient(ams, gradient);
    HYPRE_AMSSetBetaPoissonMatrix(ams, NULL); /* there is no mass term */
    HYPRE_AMSSetMaxIter(ams, 1);
    HYPRE_AMSSetTol(ams, 0);
    HYPRE_AMSSetPrintLevel(ams, 0);
    HYPRE_AMSSetCycleType(ams, s->cycle);
    HYPRE_AMSSetSmoothingOptions(ams, s->smoother, s->sweeps, 1, 1);
    const dc_peer_multigrid *m = &s->auxiliary;
    HYPRE_AMSSetAlphaAMGOptions(ams, m->coarsening, m->aggressive_levels, m->relaxation,
                                m->threshold, m->interpolation, m->widest_interpolation);
    HYPRE_AMSSetAlphaAMGCoarseRelaxType(ams, DC_HYPRE_L1_SYMMETRIC); /* it may be singular */
    HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_AMSSolve, HYPRE_AMSSetup, ams);
    return DC_OK;
}

static dc_status precondition_by_amg(dc_pool *pool, MPI_Comm comm, const dc_peer_multigrid *m,
                                     HYPRE_Solver cg) {
    HYPRE_Solver amg = NULL;
    DC_TRY(dc_hypre_amg_in(pool, comm, &amg));
    HYPRE_BoomerAMGSetCoarsenType(amg, m->coarsening);
    HYPRE_BoomerAMGSetAggNumLevels(amg, m->aggressive_levels);
    /* Unless it is told otherwise, it sweeps forward on the way down and backward on the way up. */
    if (m->relaxation != DC_HYPRE_L1_FORWARD) HYPRE_BoomerAMGSetRelaxType(amg, m->relaxation);
    HYPRE_BoomerAMGSetStrongThreshold(amg, m->threshold);
    HYPRE_BoomerAMGSetInterpType(amg, m->interpolation);
    HYPRE_BoomerAMGSetPMaxElmts(amg, m->widest_interpolation);
    HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
    return DC_OK;
}

dc_status dc_hypre_peer_solve(const dc_split_system *system, const dc_split_settings *settings,
                              dc_vector *x, dc_iteration *iteration, double seconds[2]) {
    DC_SCOPE(scratch);
    const dc_layout *rows = system->matrix->rows;
    HYPRE_ParCSRMatrix a = NULL;
    HYPRE_Solver cg = NULL;
    dc_hypre_vector b, solution;
    dc_hypre_begin();
    DC_TRY(copy_in(&scratch, system->matrix, &a));
    DC_TRY(dc_hypre_vector_in(&scratch, rows, &b));
    DC_TRY(dc_hypre_vector_in(&scratch, rows, &solution));
    dc_hypre_write(&b, system->rhs->values);
    HYPRE_ParCSRPCGCreate(rows->comm, &cg);
    dc_pool_defer(&scratch, destroy_cg, cg);
    DC_TRY(dc_pool_status(&scratch));
    HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
    HYPRE_ParCSRPCGSetTol(cg, 0);
    HYPRE_ParCSRPCGSetAbsoluteTol(cg, iteration->target);
    HYPRE_ParCSRPCGSetMaxIter(cg, iteration->max_iterations);
    DC_TRY(system->gradient ? precondition_by_ams(&scratch, system, settings, cg)
                            : precondition_by_amg(&scratch, rows->comm, &settings->nodal, cg));

    const double start = dc_seconds();
    HYPRE_ParCSRPCGSetup(cg, a, b.object, solution.object);
    seconds[0] = dc_seconds() - start;
    HYPRE_ParCSRPCGSolve(cg, a, b.object, solution.object);
    seconds[1] = dc_seconds() - start - seconds[0];

    HYPRE_Int iterations = 0;
    double relative = 0;
    HYPRE_ParCSRPCGGetNumIterations(cg, &iterations);
    HYPRE_ParCSRPCGGetFinalRelativeResidualNorm(cg, &relative);
    iteration->iterations = (int)iterations;
    if (!dc_iteration_ends(iteration, relative * dc_vector_norm(system->rhs)))
        iteration->outcome = DC_BREAKDOWN;
    dc_hypre_read(&solution, x->values);
    return dc_hypre_status(rows->comm, system->gradient ? "AMS" : "BoomerAMG");
}
