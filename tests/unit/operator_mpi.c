#include "support/problems.h"

#include "solver/paper/prolongator.h"

#include <divcurl/backends.h>

static dc_operator *test_operator(dc_pool *pool, int k, unsigned variant, const char *settings) {
    const dc_mesh *mesh =
        test_mesh(pool, MPI_COMM_WORLD, variant ? "box:4" : "twisted:7x7x9", variant);
    return dc_problem_operator(test_problem(pool, mesh, k, NULL, settings));
}

static dc_vector *random_form(dc_pool *pool, const dc_operator *op, uint64_t stream) {
    dc_vector *x = zero_vector(pool, dc_operator_layout(op, op->degree));
    dc_operator_random(op, op->degree, 1, stream, true, x);
    return x;
}

/* The product with "M<degree>" or "D<degree>", or with the transpose. */
static dc_vector *times(dc_pool *pool, dc_operator *op, char kind, int degree, bool transposed,
                        const dc_vector *x) {
    const dc_matrix *a = NULL;
    assert_ok(dc_operator_matrix(op, (const char[]){kind, (char)('0' + degree), 0}, &a));
    dc_vector *y = zero_vector(pool, transposed ? a->columns : a->rows);
    (transposed ? dc_matrix_apply_transpose : dc_matrix_apply)(a, x, y);
    return y;
}

TEST(the_two_sweeps_equal_the_product_of_the_factors) {
    for (int k = 1; k <= 2; k++) {
        for (unsigned variant = 0; variant < 8; variant += variant ? 1 : 6) {
            DC_SCOPE(p);
            dc_operator *op = test_operator(&p, k, variant, "contrast=30");
            dc_vector *x = random_form(&p, op, 1), *ax = zero_vector(&p, x->layout);
            dc_vector *z = times(&p, op, 'D', k - 1, true, times(&p, op, 'M', k, false, x));
            dc_vector_multiply(z, dc_operator_lumped_inverse(op), z);
            dc_vector *expected = times(&p, op, 'M', k, false, times(&p, op, 'D', k - 1, false, z));
            const dc_vector *dx = times(&p, op, 'D', k, false, x);
            dc_vector_axpby(expected, 1,
                            times(&p, op, 'D', k, true, times(&p, op, 'M', k + 1, false, dx)), 1);
            dc_operator_restrict(op, k, expected);
            assert_ok(dc_operator_apply(op, x, ax));
            assert_between(relative_distance(ax, expected), 0, 1e-13);
        }
    }
}

TEST(the_operator_is_symmetric_and_positive_with_every_lumping) {
    const char *lumpings[] = {"lumping=rowsum", "lumping=diagonal", "lumping=consistent"};
    for (int i = 0; i < 6; i++) {
        DC_SCOPE(pool);
        dc_operator *op = test_operator(&pool, 1 + i % 2, JIGGLED | SCRAMBLED, lumpings[i / 2]);
        dc_vector *x = random_form(&pool, op, 1), *y = random_form(&pool, op, 2);
        dc_vector *ax = zero_vector(&pool, x->layout), *ay = zero_vector(&pool, x->layout);
        assert_ok(dc_operator_apply(op, x, ax));
        assert_ok(dc_operator_apply(op, y, ay));
        assert_true(dc_vector_dot(x, ax) > 0);
        assert_near((dc_vector_dot(y, ax) - dc_vector_dot(x, ay)) / dc_vector_dot(x, ax), 0, 1e-13);
    }
}

TEST(baseline_is_the_diagonal_and_the_others_approach_it) {
    for (int k = 1; k <= 2; k++) {
        DC_SCOPE(pool);
        dc_operator *op = test_operator(&pool, k, JIGGLED, "");
        const dc_layout *layout = dc_operator_layout(op, k);
        dc_vector *exact = zero_vector(&pool, layout), *other = zero_vector(&pool, layout),
                  *unit = zero_vector(&pool, layout);
        assert_ok(dc_diagonal(op, "baseline", NULL, exact));
        for (dc_gid i = 0; i < layout->global; i += 3) {
            for (dc_index j = 0; j < layout->owned; j++) unit->values[j] = layout->first + j == i;
            dc_operator_restrict(op, k, unit);
            assert_ok(dc_operator_apply(op, unit, other));
            assert_near(dc_vector_dot(unit, other), dc_vector_dot(unit, exact), 1e-12);
        }
        const char *names[] = {"estimate", "random:2000", "random-sign:2000"};
        for (int n = 0; n < 3; n++) {
            assert_ok(dc_diagonal(op, names[n], NULL, other));
            assert_between(relative_distance(other, exact), 1e-6, 0.05);
        }
    }
}

TEST(the_block_galerkin_product_is_pt_a_p) {
    for (int i = 0; i < 4; i++) {
        DC_SCOPE(pool);
        dc_operator *op =
            test_operator(&pool, 1 + i % 2, i < 2 ? 0 : TETS | SCRAMBLED, "contrast=0.1");
        dc_prolongator p;
        dc_matrix *plain = NULL, *coarse = NULL;
        assert_ok(dc_prolongator_in(&pool, op, dc_default_backend(), &p));
        assert_ok(dc_prolongator_matrix(&pool, &p, &plain));
        assert_ok(dc_coarse_operator(&pool, op, &p, &coarse));
        dc_vector *x = zero_vector(&pool, p.coarse), *fine = zero_vector(&pool, p.fine),
                  *work = zero_vector(&pool, p.fine);
        dc_vector *product = zero_vector(&pool, p.coarse), *expected = zero_vector(&pool, p.coarse);
        dc_matrix_apply_transpose(plain, random_form(&pool, op, 1), x); /* zero in empty columns */
        dc_matrix_apply(plain, x, work);
        dc_prolong(&p, x, fine);
        assert_between(relative_distance(fine, work), 0, 1e-14);
        assert_ok(dc_operator_apply(op, fine, work));
        dc_matrix_apply_transpose(plain, work, expected);
        dc_matrix_apply(coarse, x, product);
        assert_between(relative_distance(product, expected), 0, 1e-9);
        dc_vector_axpby(work, 2, work, 0);
        assert_ok(dc_restrict_residual(&p, op, work, fine, product));
        assert_between(relative_distance(product, expected), 0, 1e-13);
    }
}

static dc_status constant(void *context, const dc_points *at, double *values) {
    (void)context;
    for (int i = 0; i < 3 * at->count; i++) values[i] = 1 + i % 3;
    return DC_OK;
}

TEST(the_prolongator_reproduces_constant_fields) {
    for (int k = 1; k <= 2; k++) {
        DC_SCOPE(pool);
        dc_operator *op = test_operator(&pool, k, 0, "");
        dc_prolongator p;
        assert_ok(dc_prolongator_in(&pool, op, dc_default_backend(), &p));
        dc_vector *coarse = zero_vector(&pool, p.coarse), *fine = zero_vector(&pool, p.fine),
                  *expected = zero_vector(&pool, p.fine);
        for (dc_index i = 0; i < p.coarse->owned; i++) coarse->values[i] = 1 + i % 3;
        dc_prolong(&p, coarse, fine);
        assert_ok(dc_form_interpolate(op->mesh, k, &(dc_field){3, constant, NULL, false}, NULL, 2,
                                      expected));
        dc_operator_restrict(op, k, expected);
        assert_between(relative_distance(fine, expected), 0, 1e-12);
    }
}

RUN_TESTS(cmocka_unit_test(the_two_sweeps_equal_the_product_of_the_factors),
          cmocka_unit_test(the_operator_is_symmetric_and_positive_with_every_lumping),
          cmocka_unit_test(baseline_is_the_diagonal_and_the_others_approach_it),
          cmocka_unit_test(the_block_galerkin_product_is_pt_a_p),
          cmocka_unit_test(the_prolongator_reproduces_constant_fields))
