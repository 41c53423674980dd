#include "support/fixtures.h"

#include "base/comm.h"
#include "base/random.h"
#include "linalg/slices.h"
#include "solver/polynomial.h"

#include <divcurl/backends.h>

enum { ROWS = 9100, MOST_IN_ROW = 5 };

static const dc_layout *even_layout(dc_pool *pool, dc_gid size) {
    const int rank = dc_rank(MPI_COMM_WORLD), ranks = dc_ranks(MPI_COMM_WORLD);
    dc_layout *layout = NULL;
    const dc_index owned = (dc_index)(size * (rank + 1) / ranks - size * rank / ranks);
    assert_ok(dc_layout_create(MPI_COMM_WORLD, owned, 0, NULL, &layout));
    DC_ADOPT(pool, layout);
    return layout;
}

/* Stretches of rows that are empty, irregular, shifted, or shifted and equal in their values. */
static int mixed_row(uint64_t seed, dc_gid row, dc_entry *entries) {
    const uint64_t stretch = dc_mix(seed + (uint64_t)row / 43), kind = stretch % 4;
    int length = kind == 0 ? 0 : 1 + (int)(stretch / 4 % MOST_IN_ROW);
    if (kind == 1) length = (int)(dc_mix(stretch + (uint64_t)row) % (MOST_IN_ROW + 1));
    for (int e = 0; e < length; e++) {
        const uint64_t key = stretch + (uint64_t)e, own = dc_mix(key) + (uint64_t)row;
        const dc_gid offset = (dc_gid)(dc_mix(kind == 1 ? own : key) % ROWS);
        entries[e] = (dc_entry){row, (row + offset) % ROWS, dc_gaussian(kind == 3 ? key : own)};
    }
    return length;
}

static dc_matrix *mixed_matrix(dc_pool *pool, const dc_layout *layout, uint64_t seed) {
    dc_entry *entries = DC_NEW(pool, dc_entry, ROWS * MOST_IN_ROW);
    size_t count = 0;
    for (dc_gid row = dc_rank(layout->comm); row < ROWS; row += dc_ranks(layout->comm))
        count += (size_t)mixed_row(seed, row, entries + count); /* mostly other ranks' rows */
    dc_matrix *a = NULL;
    assert_ok(dc_matrix_from_entries(layout, layout, count, entries, &a));
    DC_ADOPT(pool, a);
    return a;
}

TEST(every_kernel_multiplies_as_the_entries_say) {
    DC_SCOPE(pool);
    const dc_layout *layout = even_layout(&pool, ROWS);
    const dc_matrix *a = mixed_matrix(&pool, layout, 1);
    dc_vector *x = zero_vector(&pool, a->columns), *y = zero_vector(&pool, layout);
    dc_vector *expected = zero_vector(&pool, layout);
    for (dc_index i = 0; i < layout->owned; i++) {
        dc_entry entries[MOST_IN_ROW];
        x->values[i] = sin((double)(layout->first + i));
        for (int e = mixed_row(1, layout->first + i, entries); e-- > 0;)
            expected->values[i] += entries[e].value * sin((double)entries[e].column);
    }
    dc_matrix_apply(a, x, y);
    assert_between(relative_distance(y, expected), 0, 1e-14);

    int kinds[5] = {0}, count = 0;
    for (const dc_slice *s = a->slices->slices; s < a->slices->slices + a->slices->count; s++)
        kinds[s->height == 0 ? 0 : 1 + (s->lanes > 1) + 2 * (s->height > DC_HALF_HEIGHT)] +=
            s->length > 0;
    for (int kind = 0; kind < 5; kind++) assert_true(kinds[kind] > 0);
    const dc_kernel *kernels = dc_kernels(&count);
    for (int run = 0; run < 2 * count; run++) {
        const bool single = run % 2;
        const dc_vector *in = dc_work_copy_in(&pool, x, single);
        dc_vector *out = dc_work_vector_in(&pool, layout, single);
        dc_matrix_apply(a, in, out); /* brings the ghosts and the rounded values */
        dc_vector_fill(out, NAN);
        for (dc_index first = 0; first < layout->owned; first += DC_BLOCK_ROWS) {
            const dc_index left = layout->owned - first;
            kernels[run / 2].multiply(a, first, left < DC_BLOCK_ROWS ? left : DC_BLOCK_ROWS, in,
                                      dc_entries(out, first));
        }
        dc_vector_copy(y, out);
        assert_between(relative_distance(y, expected), 0, single ? 1e-6 : 1e-14);
    }
}

TEST(sums_over_rows_agree_with_the_rows_themselves) {
    DC_SCOPE(pool);
    const dc_layout *layout = even_layout(&pool, ROWS);
    const dc_matrix *mixed = mixed_matrix(&pool, layout, 1);
    dc_matrix *transpose = NULL, *product = NULL; /* which has a diagonal */
    assert_ok(dc_matrix_transpose(mixed, &transpose));
    DC_ADOPT(&pool, transpose);
    assert_ok(dc_matrix_product(mixed, transpose, &product));
    DC_ADOPT(&pool, product);
    for (int m = 0; m < 2; m++) {
        const dc_matrix *a = m == 0 ? mixed : product;
        dc_vector *x = random_vector(&pool, a->columns, 2), *found[3], *expected[3];
        for (int i = 0; i < 3; i++)
            found[i] = zero_vector(&pool, layout), expected[i] = zero_vector(&pool, layout);
        dc_matrix_apply_absolute(a, false, x, found[0]);
        dc_matrix_row_squares(a, found[1]);
        dc_matrix_diagonal(a, found[2]);
        for (dc_index i = 0; i < layout->owned; i++) {
            const dc_row row = dc_row_of(a, i);
            for (dc_index e = 0; e < row.length; e++) {
                const double value = dc_row_value(&row, e);
                expected[0]->values[i] += fabs(value) * x->values[dc_row_column(&row, e)];
                expected[1]->values[i] += value * value;
                if (dc_row_column(&row, e) == i) expected[2]->values[i] = value;
            }
        }
        for (int i = 0; i < 2 + m; i++)
            assert_between(relative_distance(found[i], expected[i]), 0, 1e-14);
    }
}

TEST(products_sums_and_transposes_act_as_their_factors) {
    DC_SCOPE(pool);
    const dc_layout *layout = even_layout(&pool, ROWS);
    const dc_matrix *a = mixed_matrix(&pool, layout, 2), *b = mixed_matrix(&pool, layout, 3);
    dc_vector *x = random_vector(&pool, layout, 4), *bx = zero_vector(&pool, layout);
    dc_vector *y = zero_vector(&pool, layout), *expected = zero_vector(&pool, layout);
    dc_matrix *c = NULL;
    dc_matrix_apply(b, x, bx);

    assert_ok(dc_matrix_product(a, b, &c));
    DC_ADOPT(&pool, c);
    dc_matrix_apply(c, x, y);
    dc_matrix_apply(a, bx, expected);
    assert_between(relative_distance(y, expected), 0, 1e-14);

    assert_ok(dc_matrix_sum(2, a, -3, b, &c));
    DC_ADOPT(&pool, c);
    dc_matrix_apply(c, x, y);
    dc_matrix_apply(a, x, expected);
    dc_vector_axpby(expected, -3, bx, 2);
    assert_between(relative_distance(y, expected), 0, 1e-14);

    assert_ok(dc_matrix_transpose(b, &c));
    DC_ADOPT(&pool, c);
    dc_matrix_apply(c, bx, y);
    dc_matrix_apply_transpose(b, bx, expected);
    assert_between(relative_distance(y, expected), 0, 1e-14);
    assert_near(dc_vector_dot(x, y) / dc_vector_dot(bx, bx), 1, 1e-13);
    assert_fails(dc_matrix_from_entries(layout, layout, 1, &(dc_entry){0, ROWS, 1}, &c), "outside");
}

/* Eigenvalues evenly spread from `low` to 9. */
static dc_vector *spectrum(dc_pool *pool, const dc_layout *layout, double low) {
    dc_vector *d = zero_vector(pool, layout);
    for (dc_index i = 0; i < layout->owned; i++)
        d->values[i] = low + (9 - low) * (double)(layout->first + i) / (double)(layout->global - 1);
    return d;
}

TEST(both_cgs_agree_and_find_the_condition_number) {
    DC_SCOPE(pool);
    const dc_layout *layout = even_layout(&pool, 60);
    dc_vector *d = spectrum(&pool, layout, 1), *b = random_vector(&pool, layout, 5);
    dc_vector *x = zero_vector(&pool, layout), *expected = zero_vector(&pool, layout);
    dc_vector_divide(expected, b, d);
    double histories[2][101];
    dc_iteration runs[2];
    for (int i = 0; i < 2; i++) {
        runs[i] = (dc_iteration){.target = 1e-12, .max_iterations = 100, .history = histories[i]};
        assert_ok((i ? dc_default_backend()->cg : dc_cg)(dc_map_of_weights(d), (dc_map){0}, b, x,
                                                         &runs[i]));
        assert_int_equal(runs[i].outcome, DC_CONVERGED);
        assert_between(relative_distance(x, expected), 0, 1e-11);
        assert_between(runs[i].condition, 8.9, 9 + 1e-9);
    }
    assert_int_equal(runs[0].iterations, runs[1].iterations);
    assert_near(histories[0][10] / histories[1][10], 1, 1e-9);
}

static dc_status refuse(void *context, const dc_vector *x, dc_vector *y) {
    (void)context, (void)x, (void)y;
    return dc_fail(DC_ERROR_PLUGIN, "refused");
}

TEST(both_cgs_tell_breakdown_from_the_limit_and_from_failure) {
    DC_SCOPE(pool);
    const dc_layout *layout = even_layout(&pool, 60);
    dc_vector *b = random_vector(&pool, layout, 6), *x = zero_vector(&pool, layout);
    const dc_map good = dc_map_of_weights(spectrum(&pool, layout, 1));
    const dc_map indefinite = dc_map_of_weights(spectrum(&pool, layout, -20));
    const dc_map not_finite = dc_map_of_weights(spectrum(&pool, layout, NAN));
    for (int i = 0; i < 2; i++) {
        dc_status (*cg)(dc_map, dc_map, const dc_vector *, dc_vector *, dc_iteration *) =
            i ? dc_default_backend()->cg : dc_cg;
        dc_iteration it = {.target = 1e-12, .max_iterations = 5};
        assert_ok(cg(good, good, b, x, &it));
        assert_true(it.outcome == DC_MAX_ITERATIONS && it.iterations == 5);
        assert_ok(cg(indefinite, good, b, x, &it));
        assert_int_equal(it.outcome, DC_BREAKDOWN);
        assert_ok(cg(good, not_finite, b, x, &it));
        assert_int_equal(it.outcome, DC_BREAKDOWN);
        assert_fails(cg(good, (dc_map){refuse, NULL}, b, x, &it), "refused");
    }
}

TEST(eigenvalue_estimates_approach_the_extremes_from_within) {
    DC_SCOPE(pool);
    const dc_layout *layout = even_layout(&pool, 200);
    dc_vector *d = spectrum(&pool, layout, 1), *start = random_vector(&pool, layout, 7);
    double smallest = 0, largest = 0;
    assert_ok(dc_lanczos(dc_map_of_weights(d), d, start, 60, &smallest, &largest));
    assert_between(smallest, 1, 1.05);
    assert_between(largest, 80.9, 81 + 1e-9);
    assert_ok(dc_power_method(dc_map_of_weights(d), d, start, 60, &largest));
    assert_between(largest, 78, 81);
}

static dc_index diagonal_row(void *d, dc_index row, dc_index *columns, double *values) {
    columns[0] = row;
    values[0] = ((const dc_vector *)d)->values[row];
    return 1;
}

TEST(the_fused_smoother_multiplies_the_error_by_chebyshevs_polynomial) {
    DC_SCOPE(pool);
    const dc_layout *layout = even_layout(&pool, ROWS);
    dc_vector *d = spectrum(&pool, layout, 1), *ones = zero_vector(&pool, layout);
    dc_vector *x = zero_vector(&pool, layout);
    dc_vector_fill(ones, 1);
    dc_matrix *a = NULL;
    assert_ok(dc_matrix_create(layout, layout, 1, diagonal_row, d, &a));
    DC_ADOPT(&pool, a);
    for (int degree = 1; degree <= 5; degree++) {
        dc_polynomial p = dc_polynomial_in(&pool, dc_sweeper_of_matrix(a), ones, degree);
        dc_chebyshev_coefficients(&p, 0.5, 9.5);
        for (int start = 0; start <= 3; start += 3) { /* the solution of A x = d is 1 */
            dc_vector_fill(x, start ? (double)start : NAN);
            assert_ok(dc_polynomial_apply(&p, d, x, start == 0));
            for (dc_index i = 0; i < layout->owned; i++) {
                const double factor =
                    cos(degree * acos((5 - d->values[i]) / 4.5)) / cosh(degree * acosh(5 / 4.5));
                assert_near(x->values[i] - 1, (start - 1) * factor, 1e-13);
            }
        }
    }
}

RUN_TESTS(cmocka_unit_test(every_kernel_multiplies_as_the_entries_say),
          cmocka_unit_test(sums_over_rows_agree_with_the_rows_themselves),
          cmocka_unit_test(products_sums_and_transposes_act_as_their_factors),
          cmocka_unit_test(both_cgs_agree_and_find_the_condition_number),
          cmocka_unit_test(both_cgs_tell_breakdown_from_the_limit_and_from_failure),
          cmocka_unit_test(eigenvalue_estimates_approach_the_extremes_from_within),
          cmocka_unit_test(the_fused_smoother_multiplies_the_error_by_chebyshevs_polynomial))
