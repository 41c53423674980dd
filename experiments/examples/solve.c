/* Solves the paper's curl problem from C, on any number of ranks:
 *     cc solve.c $(pkg-config --cflags --libs divcurl) -o solve && ./solve twisted:20x20x8 */
#include <divcurl/backends.h>
#include <divcurl/pamgen.h>
#include <divcurl/solve.h>

#include <stdio.h>

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    dc_mesh *mesh = NULL;
    dc_problem *problem = NULL;
    dc_solver *solver = NULL;
    dc_vector *u = NULL;
    dc_result result = {0};
    double l2 = 0, curl = 0;

    /* NULL stands for the manufactured field, the default settings and no plug-ins. */
    const bool failed = dc_mesh_open(MPI_COMM_WORLD, argc > 1 ? argv[1] : "box:10", false, &mesh) ||
                        dc_problem_create(mesh, NULL, NULL, &problem) ||
                        dc_solver_create(problem, dc_default_backend(), &solver) ||
                        dc_vector_create(dc_problem_layout(problem), &u) ||
                        dc_solve(solver, NULL, NULL, u, &result) ||
                        dc_problem_errors(problem, u, &l2, &curl);
    if (rank == 0 && failed) (void)fprintf(stderr, "%s\n", dc_error_message());
    if (rank == 0 && !failed)
        printf("%d iterations, errors %.6g (L2) and %.6g (curl)\n", result.iterations, l2, curl);

    dc_vector_destroy(u);
    dc_solver_destroy(solver);
    dc_problem_destroy(problem);
    dc_mesh_destroy(mesh);
    MPI_Finalize();
    return failed ? 2 : result.outcome != DC_CONVERGED;
}
