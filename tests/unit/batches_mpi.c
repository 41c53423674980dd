/* Matrices that are applied by batches of cells agree with the assembled ones. */
#include "support/problems.h"

#include "linalg/unstored.h"
#include "lsfem/batched.h"
#include "lsfem/problem.h"

enum { IRREGULAR = JIGGLED | SCRAMBLED };

static void assert_same_products(dc_pool *pool, const dc_matrix *a, const dc_matrix *plain) {
    const dc_vector *x = random_vector(pool, a->columns, 1);
    dc_vector *y = zero_vector(pool, a->rows), *expected = zero_vector(pool, a->rows);
    dc_matrix_apply(plain, x, expected);
    dc_matrix_apply(a, x, y);
    assert_between(relative_distance(y, expected), 0, 1e-12);

    dc_vector *single = dc_work_vector_in(pool, a->rows, true);
    dc_matrix_apply(a, dc_work_copy_in(pool, x, true), single);
    for (dc_index i = 0; i < a->rows->owned; i++) y->values[i] = single->singles[i];
    assert_between(relative_distance(y, expected), 0, 1e-5);
}

/* Row by row, since the stopping test divides by these. */
static void assert_same_rows(const dc_vector *y, const dc_vector *expected) {
    for (dc_index i = 0; i < y->layout->owned; i++)
        assert_near(y->values[i], expected->values[i], 1e-10 * expected->values[i]);
}

static void assert_same_measures(dc_pool *pool, const dc_matrix *a, const dc_matrix *plain) {
    dc_vector *x = random_vector(pool, a->columns, 2);
    dc_vector *y = zero_vector(pool, a->rows), *expected = zero_vector(pool, a->rows);
    for (dc_index i = 0; i < x->layout->owned; i++) x->values[i] = 1 + fabs(x->values[i]);
    assert_ok(dc_matrix_row_sizes(a, x, y));
    dc_matrix_apply_absolute(plain, false, x, expected);
    assert_same_rows(y, expected);
    dc_matrix_row_squares(a, y);
    dc_matrix_row_squares(plain, expected);
    assert_same_rows(y, expected);
    if (a->rows != a->columns) return;
    dc_matrix_diagonal(a, y);
    dc_matrix_diagonal(plain, expected);
    assert_same_rows(y, expected);
}

static void assert_same_matrix(dc_operator *op, int degree, dc_sides sides) {
    DC_SCOPE(pool);
    dc_local mass;
    dc_matrix *a = NULL, *plain = NULL, *copy = NULL;
    assert_ok(dc_operator_batched_in(&pool, op, degree, sides, &a));
    assert_ok(dc_operator_local_mass(op, &pool, degree, &mass));
    assert_ok(dc_assemble_with_derivative(&pool, op->forms, degree, &mass, sides, &plain));
    assert_same_products(&pool, a, plain);
    assert_same_measures(&pool, a, plain);
    if (op->points > 3) return; /* storing is the same at every order, and slow at the high ones */
    assert_ok(dc_matrix_store(a));
    assert_ok(dc_matrix_sum(0.5, a, 0.5, a, &copy)); /* which reads the rows */
    DC_ADOPT(&pool, copy);
    assert_same_products(&pool, plain, copy);
}

static void assert_same_operator(const char *spec, unsigned variant, int k, const char *settings) {
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, spec, variant);
    dc_operator *op = test_problem(&pool, mesh, k, NULL, settings)->op;
    assert_true(op->batched);
    assert_same_matrix(op, k + 1, DC_BOTH_SIDES);
    for (int sides = DC_LEFT; sides <= DC_BOTH_SIDES; sides++)
        assert_same_matrix(op, k, (dc_sides)sides);

    dc_local mass;
    dc_vector *sums = zero_vector(&pool, op->lumped_inverse->layout);
    assert_ok(dc_operator_local_mass(op, &pool, k - 1, &mass));
    assert_ok(dc_assemble_diagonal(&mass, true, sums));
    for (dc_index i = 0; i < sums->layout->owned; i++)
        assert_near(sums->values[i] * op->lumped_inverse->values[i], !op->forms->fixed[k - 1][i],
                    1e-10);
}

TEST(batches_of_hexahedra_give_the_assembled_matrices) {
    for (int k = 1; k <= 2; k++) {
        assert_same_operator("cube:3", IRREGULAR, k, "order=2 contrast=100");
        assert_same_operator("cube:2", IRREGULAR, k, "order=3 quadrature=5");
    }
}

TEST(batches_of_tetrahedra_give_the_assembled_matrices) {
    for (int k = 1; k <= 2; k++) {
        assert_same_operator("cube:3", TETS | IRREGULAR, k, "order=2 contrast=100");
        assert_same_operator("cube:2", TETS | JIGGLED, k, "order=3");
        assert_same_operator("cube:2", TETS | JIGGLED, k, "order=2 kind=second");
    }
    assert_same_operator("cube:2", TETS | JIGGLED, 2, "order=2 weak_kind=second");
}

TEST(only_the_papers_solver_stores_rows_and_that_changes_no_later_solve) {
    for (int k = 1; k <= 2; k++) {
        DC_SCOPE(pool);
        const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "cube:3", IRREGULAR);
        const dc_problem *problem = test_problem(&pool, mesh, k, NULL, "order=2");
        const test_run first = test_solve(&pool, problem, "solver=robust");
        assert_int_equal(problem->op->stiffness->widest + problem->op->coupling_t->widest, 0);
        const test_run paper = test_solve(&pool, problem, "solver=paper max_iterations=2000");
        const test_run again = test_solve(&pool, problem, "solver=robust");
        assert_between(relative_distance(paper.u, first.u), 0, 1e-7);
        assert_between(relative_distance(again.u, first.u), 0, 1e-14);
        assert_near(again.result.applications, first.result.applications, 1e-9);
    }
}

RUN_TESTS(cmocka_unit_test(batches_of_hexahedra_give_the_assembled_matrices),
          cmocka_unit_test(batches_of_tetrahedra_give_the_assembled_matrices),
          cmocka_unit_test(only_the_papers_solver_stores_rows_and_that_changes_no_later_solve))
