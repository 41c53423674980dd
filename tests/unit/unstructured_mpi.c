/* What is made quick for meshes without grid lines agrees with the plain way to the same result. */
#include "support/problems.h"

#include "base/comm.h"
#include "base/random.h"
#include "element/products.h"
#include "lsfem/problem.h"
#include "mesh/parts.h"

#include <divcurl/inspect.h>
#include <divcurl/pamgen.h>

#include <float.h>
#include <stdlib.h>

enum { IRREGULAR = JIGGLED | SCRAMBLED };

static const dc_space *space_of(dc_pool *pool, const dc_mesh *mesh, int degree, int order) {
    const dc_space *space = NULL;
    assert_ok(dc_space_in(pool, mesh, (dc_element){(dc_family)degree, order, false}, &space));
    return space;
}

/* In a random order, under a fifth of the pairs would be so close. */
TEST(neighbours_get_close_numbers_without_grid_lines) {
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "cube:16", TETS | SCRAMBLED);
    for (int dimension = 0; dimension < 3; dimension++) {
        const dc_index owned = mesh->entities[dimension].layout->owned;
        double close = 0, pairs = 0;
        for (dc_index cell = 0; cell < mesh->owned_cells; cell++) {
            const dc_index *entities = dc_mesh_cell(mesh, dimension, cell);
            if (entities[0] >= owned || entities[2] >= owned) continue;
            close += abs(entities[0] - entities[2]) < owned / 10;
            pairs++;
        }
        assert_between(close / pairs, 0.6, 1);
    }
}

/* Integrals of the cells' ids and tags over their places, which any mix-up would change. */
static double fingerprint(MPI_Comm comm, const dc_part *part) {
    double sum = 0;
    for (ptrdiff_t at = 0; at < 4 * (ptrdiff_t)part->cell_count; at++) {
        const dc_index node = part->cell_nodes[at];
        const dc_gid marks = part->cell_ids[at / 4] % 7 + part->cell_tags[at / 4] +
                             part->side_tags[at] + part->node_ids[node] % 5;
        sum += (double)(marks * (at % 4 + 1)) *
               (part->coordinates[node][0] + 2 * part->coordinates[node][2]);
    }
    return dc_sum(comm, sum);
}

TEST(a_large_part_is_spread_evenly_in_compact_shares) {
    MPI_Comm world = MPI_COMM_WORLD;
    const double cells = 6 * 18 * 18 * 18, share = cells / dc_ranks(world);
    dc_part *part = NULL;
    if (dc_rank(world) == 0) assert_ok(dc_part_open(MPI_COMM_SELF, "cube:18", true, &part));
    const double whole = dc_sum(world, part ? fingerprint(MPI_COMM_SELF, part) : 0);
    assert_ok(dc_part_distribute(world, &part));
    assert_near(fingerprint(world, part) / whole, 1, 1e-11);
    assert_between(part->cell_count, 0.9 * share, 1.05 * share);
    dc_mesh *mesh = NULL;
    assert_ok(dc_mesh_create(world, part, &mesh));
    assert_int_equal(mesh->entities[0].layout->global, 19 * 19 * 19);
    assert_between(mesh->cells, 1, 1.35 * share);
    dc_mesh_destroy(mesh);
    dc_part_destroy(part);
}

TEST(a_tetrahedron_is_mapped_as_by_its_nodal_functions) {
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "box:3", TETS | IRREGULAR);
    dc_mapping *m = NULL;
    assert_ok(dc_gauss_mapping_in(&pool, mesh, 2, DC_WHOLE_CELL, &m));
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        assert_ok(dc_mapping_visit(m, cell));
        const dc_points plain = dc_points_in_cell(mesh, cell);
        assert_near(m->at.size, plain.size, 1e-14);
        for (int q = 0; q < m->at.count; q++) {
            const dc_jacobian j = dc_jacobian_at(mesh, cell, m->rule.xi[q]),
                              *quick = dc_mapping_jacobian(m, q);
            dc_corner_functions corners;
            dc_cell_shape(mesh->cell, m->rule.xi[q], corners.values, corners.gradients);
            assert_near(m->measures[q], m->rule.weights[q] * j.determinant, 1e-14);
            for (int c = 0; c < 3; c++) {
                double x = 0;
                for (int i = 0; i < 4; i++)
                    x += corners.values[i] * mesh->coordinates[dc_mesh_cell(mesh, 0, cell)[i]][c];
                assert_near(m->at.x[q][c], x, 1e-14);
                assert_near(m->at.centre[c], plain.centre[c], 1e-14);
                assert_near(quick->tangents[q % 3][c], j.tangents[q % 3][c], 1e-14);
                assert_near(quick->cofactors[q % 3][c], j.cofactors[q % 3][c], 1e-14);
            }
        }
    }
}

/* A weight that is constant in each cell. Its context is its number of components. */
static dc_status evaluate_weight(void *components, const dc_points *at, double *values) {
    const double s = 2 + at->centre[0], tensor[9] = {s, 0.3, 0.1, 0.3, 2 * s, -0.2, 0.1, -0.2, 3};
    const int count = *(const int *)components;
    for (int i = 0; i < at->count * count; i++) values[i] = tensor[i % count];
    return DC_OK;
}

static dc_vector *product_with(dc_pool *pool, const dc_matrix *a, const dc_vector *x) {
    dc_vector *y = zero_vector(pool, a->rows);
    dc_matrix_apply(a, x, y);
    return y;
}

/* The same weight takes the general quadrature if it does not say that it is constant. */
TEST(affine_cells_have_the_matrices_that_quadrature_gives) {
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "box:3", TETS | IRREGULAR);
    for (int order = 1; order <= 2; order++) {
        for (int degree = 0; degree <= 3; degree++) {
            const dc_space *space = space_of(&pool, mesh, degree, order);
            const dc_layout *layout = dc_space_layout(space);
            int components = space->basis.components * space->basis.components;
            dc_vector *results[2][3];
            for (int affine = 0; affine < 2; affine++) {
                const dc_field weight = {components, evaluate_weight, &components, affine};
                dc_local local;
                dc_matrix *mass = NULL;
                assert_ok(dc_local_mass(&pool, space, &weight, order + 1, &local));
                assert_int_equal(dc_count(mesh->comm, local.factors != NULL) > 0, affine);
                for (int row_sums = 0; row_sums < 2; row_sums++) {
                    results[affine][row_sums] = zero_vector(&pool, layout);
                    assert_ok(dc_assemble_diagonal(&local, row_sums, results[affine][row_sums]));
                }
                assert_ok(dc_assemble(&pool, &local, (dc_pattern){0}, &mass));
                results[affine][2] = product_with(&pool, mass, random_vector(&pool, layout, 1));
            }
            for (int i = 0; i < 3; i++)
                assert_between(relative_distance(results[1][i], results[0][i]), 0, 1e-12);
        }
    }
}

static dc_vector *transposed(dc_pool *pool, const dc_space *from, const dc_space *to,
                             const dc_vector *y) {
    dc_vector *x = zero_vector(pool, dc_space_layout(from));
    dc_differentiate_transpose(from, to, y, x);
    return x;
}

/* D's products against its rows, and the cells' Dᵀ M D, Dᵀ M and M D against products of the
 * wholes. */
static void check_derivative(const dc_mesh *mesh, int degree, int order) {
    DC_SCOPE(pool);
    const dc_space *from = space_of(&pool, mesh, degree, order),
                   *to = space_of(&pool, mesh, degree + 1, order);
    const dc_vector *x = random_vector(&pool, dc_space_layout(from), 1),
                    *y = random_vector(&pool, dc_space_layout(to), 2);
    dc_matrix *d = NULL, *mass = NULL;
    assert_ok(dc_space_derivative(from, to, &d));
    DC_ADOPT(&pool, d);
    dc_vector *dx = zero_vector(&pool, y->layout);
    dc_differentiate(from, to, x, dx);
    assert_between(relative_distance(dx, product_with(&pool, d, x)), 0, 1e-15);
    assert_near(dc_vector_dot(transposed(&pool, from, to, y), x), dc_vector_dot(y, dx),
                1e-13 * dc_vector_norm(y) * dc_vector_norm(dx));

    dc_local of_cells;
    assert_ok(dc_local_mass(&pool, to, NULL, order + 1, &of_cells));
    assert_ok(dc_assemble(&pool, &of_cells, (dc_pattern){0}, &mass));
    for (dc_sides sides = DC_LEFT; sides <= DC_BOTH_SIDES; sides++) {
        dc_local local;
        dc_matrix *a = NULL;
        assert_ok(dc_local_differentiate(&pool, &of_cells, from, to, sides, &local));
        assert_ok(dc_assemble(&pool, &local, (dc_pattern){0}, &a));
        const dc_vector *expected = product_with(&pool, mass, sides & DC_RIGHT ? dx : y);
        if (sides & DC_LEFT) expected = transposed(&pool, from, to, expected);
        assert_between(
            relative_distance(product_with(&pool, a, sides & DC_RIGHT ? x : y), expected), 0,
            1e-12);
    }
}

TEST(products_with_the_derivative_agree_in_every_form) {
    for (unsigned tets = 0; tets <= TETS; tets += TETS) {
        DC_SCOPE(pool);
        const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "box:3x2x2", tets | IRREGULAR);
        for (int degree = 0; degree < 3; degree++)
            for (int order = 1; order <= 2; order++) check_derivative(mesh, degree, order);
    }
}

TEST(the_operator_is_the_same_whether_or_not_it_stores_k_and_g) {
    DC_SCOPE(pool);
    const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "cube:16", TETS | SCRAMBLED);
    for (int k = 1; k <= 2; k++) {
        dc_operator *op = dc_problem_operator(test_problem(&pool, mesh, k, NULL, ""));
        const dc_layout *layout = dc_operator_layout(op, k);
        dc_vector *x = random_vector(&pool, layout, 1), *with = zero_vector(&pool, layout),
                  *without = zero_vector(&pool, layout);
        assert_ok(dc_operator_apply(op, x, without));
        assert_true(!op->stiffness && !op->coupling);
        assert_ok(dc_operator_store_coupling(op));
        assert_true(op->stiffness && op->coupling);
        assert_ok(dc_operator_apply(op, x, with));
        assert_between(relative_distance(without, with), 0, 1e-14);
    }
}

TEST(the_cells_parts_multiply_as_the_assembled_stiffness_matrix) {
    for (int k = 1; k <= 2; k++) {
        DC_SCOPE(pool);
        const dc_mesh *mesh = test_mesh(&pool, MPI_COMM_WORLD, "box:4x4x3", TETS | IRREGULAR);
        assert_true(dc_suits_cellwise(mesh));
        dc_operator *op = test_problem(&pool, mesh, k, NULL, "contrast=20")->op;
        dc_cellwise *parts = NULL;
        assert_ok(dc_cellwise_in(&pool, op, k, &parts));
        const dc_layout *layout = dc_operator_layout(op, k);
        dc_vector *x = random_vector(&pool, layout, 1), *y = zero_vector(&pool, layout),
                  *expected = zero_vector(&pool, layout);
        dc_matrix_diagonal(op->stiffness, expected);
        if (k == 1)
            assert_between(relative_distance(dc_cellwise_diagonal(parts), expected), 0, 1e-14);
        dc_matrix_apply_absolute(op->stiffness, false, x, expected);
        assert_ok(dc_cellwise_apply_absolute(parts, x, y));
        assert_between(relative_distance(y, expected), 0, 1e-14);
        dc_matrix_apply(op->stiffness, x, expected);
        for (int run = 0; run < 4; run++) {
            const bool single = k == 1 && run % 2;
            dc_vector *out = dc_work_vector_in(&pool, layout, single);
            assert_ok(
                dc_cellwise_sweep(parts, dc_work_copy_in(&pool, x, single), dc_store_block, out));
            dc_vector_copy(y, out);
            assert_between(relative_distance(y, expected), 0, single ? 1e-6 : 1e-14);
        }
    }
}

/* A point by itself gets the exponential of the C library. */
TEST(the_papers_fields_are_exact_to_rounding_at_many_points_at_once) {
    enum { POINTS = 70 };
    DC_SCOPE(pool);
    for (int trial = 0; trial < 8; trial++) {
        const dc_field u = dc_manufactured(&pool, 1 + trial % 2, test_options(&pool, "")).boundary;
        const double width = (double[]){0.01, 0.08, 0.12, 0.7}[trial / 2];
        double x[POINTS][3], together[POINTS][3], alone[3];
        for (int i = 0; i < 3 * POINTS; i++)
            x[i / 3][i % 3] =
                0.1 + (i < 3 ? 0 : width * (double)(dc_mix((uint64_t)i) % 1000) / 1000);
        assert_ok(u.evaluate(u.context, &(dc_points){.count = POINTS, .x = (const double(*)[3])x},
                             *together));
        for (int q = 0; q < POINTS; q++) {
            assert_ok(u.evaluate(u.context,
                                 &(dc_points){.count = 1, .x = (const double(*)[3])x + q}, alone));
            for (int c = 0; c < 3; c++) assert_near(together[q][c] / alone[c], 1, 8 * DBL_EPSILON);
        }
    }
}

/* Small integers make every sum exact. */
TEST(dense_products_of_every_shape_are_the_plain_sums) {
    enum { MOST = 10 };
    double a[MOST * MOST], x[MOST], y[MOST];
    for (int i = 0; i < MOST * MOST; i++)
        x[i % MOST] = i % 7, a[i] = (double)(dc_mix((uint64_t)i) % 19);
    for (int rows = 1; rows <= MOST; rows++) {
        for (int columns = 1; columns <= MOST; columns++) {
            dc_dense_multiply(rows, columns, a, x, y);
            for (int at = 0; at < rows * columns; at++) y[at / columns] -= a[at] * x[at % columns];
            for (int i = 0; i < rows; i++) assert_near(y[i], 0, 0);
            dc_dense_combine(rows, columns, a, x, y);
            for (int at = 0; at < rows * columns; at++) y[at % columns] -= a[at] * x[at / columns];
            for (int j = 0; j < columns; j++) assert_near(y[j], 0, 0);
        }
    }
}

RUN_TESTS(cmocka_unit_test(neighbours_get_close_numbers_without_grid_lines),
          cmocka_unit_test(a_large_part_is_spread_evenly_in_compact_shares),
          cmocka_unit_test(a_tetrahedron_is_mapped_as_by_its_nodal_functions),
          cmocka_unit_test(affine_cells_have_the_matrices_that_quadrature_gives),
          cmocka_unit_test(products_with_the_derivative_agree_in_every_form),
          cmocka_unit_test(the_operator_is_the_same_whether_or_not_it_stores_k_and_g),
          cmocka_unit_test(the_cells_parts_multiply_as_the_assembled_stiffness_matrix),
          cmocka_unit_test(the_papers_fields_are_exact_to_rounding_at_many_points_at_once),
          cmocka_unit_test(dense_products_of_every_shape_are_the_plain_sums))
