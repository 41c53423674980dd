#include "support/problems.h"

#include "base/random.h"
#include "solver/solver.h"

#include <divcurl/backends.h>

static void assert_converged(test_run run, double tolerance) {
    assert_string_equal(dc_outcome_name(run.result.outcome), "converged");
    assert_between(run.result.relative_residual, 0, tolerance);
    assert_near(run.result.history[0], 1, 1e-14);
    assert_near(run.result.history[run.result.iterations], run.result.relative_residual, 0);
}

TEST(both_solvers_give_one_solution_on_any_number_of_ranks) {
    const char *settings[] = {"rhs=weak contrast=20", "rhs=parts lumping=diagonal",
                              "lumping=consistent"};
    for (int i = 0; i < 12; i++) {
        DC_SCOPE(pool);
        const int k = 1 + i % 2;
        const unsigned variant = i / 2 % 2 ? TETS : JIGGLED | SCRAMBLED;
        const dc_problem *shared =
            test_problem(&pool, test_mesh(&pool, MPI_COMM_WORLD, "box:4x4x3", variant), k, NULL,
                         settings[i / 4]);
        const dc_problem *alone = test_problem(
            &pool, test_mesh(&pool, MPI_COMM_SELF, "box:4x4x3", variant), k, NULL, settings[i / 4]);
        const test_run paper = test_solve(&pool, shared, "solver=paper"),
                       robust = test_solve(&pool, shared, "");
        const test_run serial = test_solve(&pool, alone, "");
        assert_converged(paper, 1e-10);
        assert_converged(robust, 1e-10);
        assert_string_equal(robust.result.solver, "robust");
        assert_between(relative_distance(robust.u, paper.u), 0, 1e-8);
        for (int e = 0; e < 2; e++) assert_near(paper.errors[e] / serial.errors[e], 1, 1e-8);
    }
}

TEST(the_robust_solvers_work_does_not_depend_on_contrast) {
    const char *contrasts[] = {"contrast=1", "contrast=1e-6", "contrast=1e-3", "contrast=1e3",
                               "contrast=1e6"};
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "inclusion:8", 0);
    for (int k = 1; k <= 2; k++) {
        double plain = 0;
        for (int c = 0; c < 5; c++) {
            const test_run run = test_solve(&pool, test_problem(&pool, mesh, k, NULL, contrasts[c]),
                                            "tolerance=1e-8");
            assert_converged(run, 1e-8);
            if (c == 0) plain = run.result.applications;
            assert_between(run.result.applications, 10, 1.6 * plain);
        }
    }
}

/* The steps that one of the robust solver's systems takes to recover a random solution. */
static int steps_on(const dc_mesh *mesh, int k, dc_system system) {
    DC_SCOPE(pool);
    const dc_problem *problem = test_problem(&pool, mesh, k, NULL, "");
    dc_hodge hodge = {problem->op, &problem->survey, dc_default_backend(), .max_iterations = 29};
    assert_ok(dc_hodge_prepare(&hodge, system));
    const dc_hodge_system *s = &hodge.systems[system];
    dc_vector *x = zero_vector(&pool, s->a.diagonal->layout), *b = zero_vector(&pool, x->layout);
    for (dc_index i = 0; i < x->layout->owned; i++)
        if (s->a.diagonal->values[i] > 0)
            x->values[i] = dc_gaussian((uint64_t)(x->layout->first + i));
    dc_matrix_apply(s->a.matrix, x, b);
    assert_ok(dc_hodge_reduce(&hodge, system, b, 1e-10, x));
    dc_pool_release(&hodge.pool);
    return hodge.record.longest;
}

/* A preconditioner that misses a part of the smooth fields still converges, in ever more steps. So
 * this looks at each system alone, and stops it before it could turn to an exact solve. */
TEST(the_robust_solvers_counts_do_not_grow_with_the_mesh) {
    const struct {
        int k;
        dc_system system;
    } systems[] = {
        {1, DC_STIFFNESS}, {1, DC_POTENTIAL}, {2, DC_CELLS}, {2, DC_POTENTIAL}, {2, DC_GAUGE}};
#ifdef __SANITIZE_ADDRESS__
    skip(); /* the other tests reach the same code on smaller meshes */
#endif
    DC_SCOPE(pool);
    const dc_mesh *coarse = test_mesh(&pool, MPI_COMM_WORLD, "box:12", 0),
                  *fine = test_mesh(&pool, MPI_COMM_WORLD, "box:24", 0);
    for (size_t i = 0; i < sizeof systems / sizeof *systems; i++) {
        const int few = steps_on(coarse, systems[i].k, systems[i].system);
        assert_between(few, 5, 16);
        assert_between(steps_on(fine, systems[i].k, systems[i].system), 5, few + 5);
    }
}

TEST(the_trees_of_cells_invert_the_divergence_and_its_transpose) {
    for (int i = 0; i < 4; i++) {
        DC_SCOPE(pool);
        const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, i < 2 ? "box:9x7x6" : "box:4x4x3",
                                        i % 2 ? TETS | SCRAMBLED : 0);
        const dc_problem *problem = test_problem(&pool, mesh, 2, NULL, i < 2 ? "" : "order=2");
        const dc_operator *op = problem->op;
        dc_hodge hodge = {problem->op, &problem->survey, dc_default_backend(),
                          .max_iterations = 29};
        const dc_layout *faces = dc_operator_layout(op, 2), *cells = dc_operator_layout(op, 3);
        dc_vector *w = zero_vector(&pool, faces), *r = zero_vector(&pool, faces);
        dc_vector *s = zero_vector(&pool, cells), *fluxes = zero_vector(&pool, cells),
                  *scales = zero_vector(&pool, cells);
        dc_vector_fill(scales, 1e11);

        dc_operator_random(op, 2, 1, 0, true, w);
        dc_complex_derivative(op->forms, 2, w, fluxes);
        assert_ok(dc_hodge_field_of_fluxes(&hodge, fluxes, scales, w));
        dc_operator_restrict(op, 2, w);
        dc_complex_derivative(op->forms, 2, w, s);
        assert_between(relative_distance(s, fluxes), 0, 1e-12);

        dc_complex_transpose(op->forms, 2, fluxes, r);
        dc_operator_restrict(op, 2, r);
        assert_ok(dc_hodge_load_on_cells(&hodge, r, scales, s));
        dc_complex_transpose(op->forms, 2, s, w);
        dc_operator_restrict(op, 2, w);
        assert_between(relative_distance(w, r), 0, 1e-12);
        dc_pool_release(&hodge.pool);
    }
}

TEST(single_precision_changes_neither_counts_nor_solutions) {
    const char *settings[][2] = {{"solver=paper", "solver=paper precision=double"},
                                 {"solver=robust", "solver=robust precision=double"}};
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "twisted:10x10x4", 0);
    for (int i = 0; i < 4; i++) {
        const dc_problem *problem = test_problem(&pool, mesh, 1 + i % 2, NULL, "");
        const test_run single = test_solve(&pool, problem, settings[i / 2][0]),
                       plain = test_solve(&pool, problem, settings[i / 2][1]);
        assert_near(single.result.iterations, plain.result.iterations, 2);
        assert_between(relative_distance(single.u, plain.u), 1e-20, 1e-8);
    }
}

TEST(a_result_does_not_depend_on_what_ran_before) {
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "box:12", 0);
    const dc_problem *problem = test_problem(&pool, mesh, 2, NULL, "");
    const char *settings[] = {"diagonal=random:15", "solver=robust"};
    const test_run first[] = {test_solve(&pool, problem, settings[0]),
                              test_solve(&pool, problem, settings[1])};
    for (int i = 0; i < 2; i++)
        assert_near(relative_distance(test_solve(&pool, problem, settings[i]).u, first[i].u), 0, 0);
}

TEST(a_second_solve_is_charged_for_the_set_up_that_it_reuses) {
    DC_SCOPE(pool);
    const dc_problem *problem =
        test_problem(&pool, test_mesh(&pool, MPI_COMM_WORLD, "box:5", 0), 1, NULL, "");
    dc_vector *u = zero_vector(&pool, dc_problem_layout(problem));
    dc_solver *solver = NULL;
    assert_ok(dc_solver_create(problem, dc_default_backend(), &solver));
    dc_result results[4];
    for (int i = 0; i < 4; i++)
        assert_ok(dc_solve(solver, test_options(&pool, i % 2 ? "solver=paper" : ""), NULL, u,
                           &results[i]));
    dc_solver_destroy(solver);
    for (int i = 0; i < 2; i++)
        assert_near(results[i + 2].applications, results[i].applications, 1e-9);
}

TEST(convergence_is_never_claimed_falsely) {
    DC_SCOPE(pool);
    const dc_problem *problem =
        test_problem(&pool, test_mesh(&pool, MPI_COMM_WORLD, "box:8", 0), 1, NULL, "");
    const char *unreachable[] = {"solver=paper tolerance=1e-16", "solver=robust tolerance=1e-16"};
    const char *limited[] = {"solver=paper max_iterations=3", "solver=robust max_iterations=3"};
    for (int i = 0; i < 2; i++) {
        const dc_result result = test_solve(&pool, problem, unreachable[i]).result;
        assert_string_equal(dc_outcome_name(result.outcome), "stagnated");
        assert_between(result.relative_residual, 1e-16, 1e-13);
        assert_int_equal(test_solve(&pool, problem, limited[i]).result.outcome, DC_MAX_ITERATIONS);
    }
}

TEST(problems_without_data_or_unknowns_are_solved_at_once) {
    DC_SCOPE(pool);
    const dc_problem *problems[] = {
        test_problem(&pool, test_mesh(&pool, MPI_COMM_WORLD, "box:3", 0), 1,
                     &(dc_description){.f = {0}}, ""),
        test_problem(&pool, test_mesh(&pool, MPI_COMM_SELF, "box:1", 0), 2, NULL, "")};
    for (int i = 0; i < 4; i++) {
        const dc_result result =
            test_solve(&pool, problems[i / 2], i % 2 ? "solver=paper" : "").result;
        assert_true(result.outcome == DC_CONVERGED && result.iterations == 0 &&
                    result.relative_residual == 0);
    }
}

/* (1, 0, 0) plus a field whose x component is odd in y. */
static dc_status along_x(void *odd_only, const dc_points *at, double *values) {
    for (int q = 0; q < at->count; q++) {
        *values++ = at->x[q][1] + (odd_only ? 0 : 1);
        *values++ = 0;
        *values++ = 0;
    }
    return DC_OK;
}

/* With essential data on the two ends (edges) or the four walls (faces) of a box, the constant
 * field along it is harmonic. The other cases have a kernel one or two degrees below. */
TEST(the_solution_is_orthogonal_to_the_harmonic_fields) {
    const int32_t ends[] = {1, 2};
    const struct {
        int k, fields;
        dc_tags natural;
    } cases[] = {{1, 1, {true, 2, ends}},
                 {2, 1, {false, 2, ends}},
                 {2, 0, {true, 2, ends}},
                 {1, 0, {true, 0, NULL}},
                 {2, 0, {true, 0, NULL}}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        DC_SCOPE(pool);
        const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "box:4", 0);
        const dc_description description = {.exact = {3, along_x, NULL, false},
                                            .natural = cases[c].natural};
        const dc_problem *problem = test_problem(&pool, mesh, cases[c].k, &description, "");
        dc_vector *expected = zero_vector(&pool, dc_problem_layout(problem));
        const dc_field field = {3, along_x, cases[c].fields ? expected : NULL, false};
        assert_ok(dc_form_interpolate(mesh, cases[c].k, &field, NULL, 2, expected));
        for (int i = 0; i < 2; i++) {
            const test_run run = test_solve(&pool, problem, i ? "solver=paper" : "solver=robust");
            assert_converged(run, 1e-10);
            assert_int_equal(run.result.harmonic_fields, cases[c].fields);
            assert_between(relative_distance(run.u, expected), 0, 1e-8);
        }
    }
}

RUN_TESTS(cmocka_unit_test(both_solvers_give_one_solution_on_any_number_of_ranks),
          cmocka_unit_test(the_robust_solvers_work_does_not_depend_on_contrast),
          cmocka_unit_test(the_robust_solvers_counts_do_not_grow_with_the_mesh),
          cmocka_unit_test(the_trees_of_cells_invert_the_divergence_and_its_transpose),
          cmocka_unit_test(single_precision_changes_neither_counts_nor_solutions),
          cmocka_unit_test(a_result_does_not_depend_on_what_ran_before),
          cmocka_unit_test(a_second_solve_is_charged_for_the_set_up_that_it_reuses),
          cmocka_unit_test(convergence_is_never_claimed_falsely),
          cmocka_unit_test(problems_without_data_or_unknowns_are_solved_at_once),
          cmocka_unit_test(the_solution_is_orthogonal_to_the_harmonic_fields))
