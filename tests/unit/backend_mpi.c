/* The contract of each back end, on matrices that come from no mesh. */
#include "support/fixtures.h"

#include "base/comm.h"

#include <divcurl/backends.h>

typedef struct {
    const dc_backend *(*operations)(void);
    const char *foreign_key;
    const char *settings[4][7]; /* each has keys and values in turn, up to a NULL */
    const char *deepest[3];
    int hierarchies; /* to keep alive at once */
} bridge;

static const bridge bridges[] = {
#if DC_HAS_ML
    {dc_ml_backend,
     "hypre.sweeps",
     {{"ml.coarse: max size", "20"},
      {"ml.coarse: type", "Chebyshev", "ml.eigen-analysis: type", "power-method"},
      {"ml.smoother: type", "symmetric Gauss-Seidel", "ml.aggregation: threshold", "0.01"},
      {"ml.smoother: type", "Jacobi", "ml.smoother: damping factor", "0.6",
       "ml.eigen-analysis: type", "Anorm"}},
     {"ml.coarse: max size", "1"},
     150},
#endif
#if DC_HAS_HYPRE
    {dc_hypre_backend,
     "ml.max levels",
     {{NULL},
      {"cycle", "W", "hypre.coarsening", "PMIS", "hypre.relaxation", "Jacobi"},
      {"hypre.coarsening", "Ruge-Stueben", "hypre.interpolation", "classical", "hypre.relaxation",
       "Gauss-Seidel"},
      {"hypre.interpolation", "direct", "hypre.strong threshold", "0.53", "hypre.sweeps", "1"}},
     {"hypre.max coarse size", "1"},
     2},
#endif
};

static const bridge *const end = bridges + sizeof bridges / sizeof *bridges;

enum { SIDE = 9, NODES = SIDE * SIDE * SIDE, ENTRIES_IN_ROW = 7 };

/* `scale` times the seven-point Laplacian on a grid, once for each equation. The entries off
 * its diagonal are multiplied by `coupling`: 1, 0, or -1 for which classical coarsening stalls. */
static const dc_matrix *laplacian_on(dc_pool *pool, dc_index nodes, int equations, double scale,
                                     int coupling) {
    const dc_index rows = equations * nodes;
    dc_layout *layout = NULL;
    assert_ok(dc_layout_create(MPI_COMM_WORLD, rows, 0, NULL, &layout));
    DC_ADOPT(pool, layout);

    DC_SCOPE(scratch);
    dc_entry *entries = DC_NEW(&scratch, dc_entry, rows * ENTRIES_IN_ROW);
    size_t count = 0;
    for (dc_gid row = layout->first; row < layout->first + rows; row++) {
        entries[count++] = (dc_entry){row, row, 6 * scale};
        for (dc_gid step = 1; coupling && step < NODES; step *= SIDE) {
            const dc_gid position = row / equations / step % SIDE, offset = step * equations;
            if (position > 0) entries[count++] = (dc_entry){row, row - offset, -coupling * scale};
            if (position < SIDE - 1 && row + offset < layout->global)
                entries[count++] = (dc_entry){row, row + offset, -coupling * scale};
        }
    }
    dc_matrix *a = NULL;
    assert_ok(dc_matrix_from_entries(layout, layout, count, entries, &a));
    DC_ADOPT(pool, a);
    return a;
}

static const dc_matrix *laplacian(dc_pool *pool, int equations, double scale, int coupling) {
    const int rank = dc_rank(MPI_COMM_WORLD), ranks = dc_ranks(MPI_COMM_WORLD);
    return laplacian_on(pool, NODES * (rank + 1) / ranks - NODES * rank / ranks, equations, scale,
                        coupling);
}

static dc_map cycle_in(dc_pool *pool, const dc_backend *backend, const dc_matrix *a, int equations,
                       const char *const settings[]) {
    dc_options *options = NULL;
    assert_ok(dc_options_create(&options));
    for (int i = 0; settings[i]; i += 2)
        assert_ok(dc_options_set(options, settings[i], settings[i + 1]));
    void *multigrid = NULL;
    assert_ok(backend->multigrid_create(a, equations, NULL, options, &multigrid));
    dc_pool_defer(pool, backend->multigrid_destroy, multigrid);
    dc_options_destroy(options);
    return (dc_map){backend->multigrid_apply, multigrid};
}

typedef struct {
    dc_vector *cycled, *solution; /* both in the units of the unscaled system */
    int iterations;
} outcome;

static outcome solve_scaled(dc_pool *pool, const dc_backend *backend, int equations,
                            const char *const settings[], double of_matrix, double of_data) {
    const dc_matrix *a = laplacian(pool, equations, of_matrix, 1);
    const dc_map cycle = cycle_in(pool, backend, a, equations, settings);
    dc_vector *b = random_vector(pool, a->columns, 1);
    dc_vector_axpby(b, of_data, b, 0);
    outcome result = {zero_vector(pool, a->columns), zero_vector(pool, a->columns), 0};
    assert_ok(cycle.apply(cycle.context, b, result.cycled));
    dc_iteration it = {.target = 1e-10 * dc_vector_norm(b), .max_iterations = 100};
    assert_ok(backend->cg(dc_map_of_matrix(a), cycle, b, result.solution, &it));
    assert_string_equal(dc_outcome_name(it.outcome), "converged");
    dc_vector_axpby(result.cycled, of_matrix / of_data, result.cycled, 0);
    dc_vector_axpby(result.solution, of_matrix / of_data, result.solution, 0);
    result.iterations = it.iterations;
    return result;
}

static void compare_units(const dc_backend *backend, int equations, const char *const settings[]) {
    const double scales[][2] = {{1e-60, 1}, {1e60, 1}, {1e-60, 1e-60}, {1e60, 1e60}, {1, 1e-60}};
    DC_SCOPE(pool);
    const outcome plain = solve_scaled(&pool, backend, equations, settings, 1, 1);
#ifdef __SANITIZE_ADDRESS__
    const size_t count = 1; /* the others run the same code */
#else
    const size_t count = sizeof scales / sizeof *scales;
#endif
    for (size_t i = 0; i < count; i++) {
        const outcome scaled =
            solve_scaled(&pool, backend, equations, settings, scales[i][0], scales[i][1]);
        assert_between(relative_distance(scaled.cycled, plain.cycled), 0, 1e-9);
        assert_between(relative_distance(scaled.solution, plain.solution), 0, 1e-9);
        assert_int_equal(scaled.iterations, plain.iterations);
    }
}

TEST(the_cycle_and_the_count_are_the_same_in_any_units) {
    for (const bridge *b = bridges; b < end; b++)
        for (size_t s = 0; s < sizeof b->settings / sizeof *b->settings; s++)
            for (int equations = 1; equations <= 3; equations += 2)
                compare_units(b->operations(), equations, b->settings[s]);
}

/* For the cycle B: y'B x = x'B y, x'B x > 0, a second call repeats the first, and CG converges. */
static void check_cycle(const dc_backend *backend, const dc_matrix *a, int equations,
                        const char *const settings[]) {
    DC_SCOPE(pool);
    const dc_map cycle = cycle_in(&pool, backend, a, equations, settings);
    dc_vector *x = random_vector(&pool, a->columns, 1), *y = random_vector(&pool, a->columns, 2),
              *bx = random_vector(&pool, a->columns, 3), *by = zero_vector(&pool, a->columns);
    assert_ok(cycle.apply(cycle.context, x, bx));
    assert_ok(cycle.apply(cycle.context, y, by));
    const double energy = dc_vector_dot(x, bx);
    assert_true(energy > 0);
    assert_near(dc_vector_dot(y, bx), dc_vector_dot(x, by), 1e-10 * energy);
    assert_ok(cycle.apply(cycle.context, x, by));
    assert_between(relative_distance(by, bx), 0, 0);
    dc_iteration it = {.target = 1e-10 * dc_vector_norm(x), .max_iterations = 100};
    assert_ok(backend->cg(dc_map_of_matrix(a), cycle, x, y, &it));
    dc_matrix_apply(a, y, by);
    assert_between(relative_distance(by, x), 0, 1e-9);
}

TEST(the_cycle_is_fixed_symmetric_and_positive_also_where_ranks_have_no_rows) {
    DC_SCOPE(pool);
    const int rank = dc_rank(MPI_COMM_WORLD);
    const bool middle = rank == dc_ranks(MPI_COMM_WORLD) / 2;
    for (int equations = 1; equations <= 3; equations += 2) {
        const dc_matrix *matrices[] = {laplacian(&pool, equations, 1, 1),
                                       laplacian(&pool, equations, 1, 0),
                                       laplacian(&pool, equations, 1, -1),
                                       laplacian_on(&pool, middle ? NODES / 3 : 0, equations, 1, 1),
                                       laplacian_on(&pool, rank == 1 ? 0 : 2, equations, 1, 1),
                                       laplacian_on(&pool, middle, equations, 1, 1)};
        for (const bridge *b = bridges; b < end; b++) {
            for (size_t m = 0; m < sizeof matrices / sizeof(const dc_matrix *); m++)
                check_cycle(b->operations(), matrices[m], equations, b->settings[0]);
            for (size_t s = 1; equations == 1 && s < sizeof b->settings / sizeof *b->settings; s++)
                check_cycle(b->operations(), matrices[0], equations, b->settings[s]);
        }
    }
}

TEST(what_a_back_end_cannot_take_is_refused) {
    DC_SCOPE(pool);
    const dc_matrix *a = laplacian(&pool, 1, 1, 1);
    void *multigrid = NULL;
    for (const bridge *b = bridges; b < end; b++) {
        const dc_backend *backend = b->operations();
        dc_options *options = NULL;
        assert_ok(dc_options_create(&options));
        assert_ok(dc_options_set(options, b->foreign_key, "2"));
        assert_fails(backend->multigrid_create(a, 1, NULL, options, &multigrid), "is not for");
        dc_options_destroy(options);
        assert_fails(backend->multigrid_create(a, 2, NULL, NULL, &multigrid),
                     "2 rows for each node");
        assert_fails(
            backend->multigrid_create(laplacian(&pool, 1, 1e-320, 1), 1, NULL, NULL, &multigrid),
            "other units");
    }
#if DC_HAS_ML /* which multiplies two entries */
    assert_fails(dc_ml_backend()->multigrid_create(laplacian(&pool, 1, 1e-200, 1), 1, NULL, NULL,
                                                   &multigrid),
                 "other units");
    assert_fails(
        dc_ml_backend()->multigrid_create(laplacian(&pool, 1, 1e200, 1), 1, NULL, NULL, &multigrid),
        "other units");
#endif
}

enum { PATH = 20 };

/* A path, and after it a vertex by itself. */
static dc_index path_neighbours(void *context, dc_index vertex, dc_index *neighbours) {
    (void)context;
    dc_index count = 0;
    if (vertex > 0 && vertex < PATH) neighbours[count++] = vertex - 1;
    neighbours[count++] = vertex;
    if (vertex < PATH - 1) neighbours[count++] = vertex + 1;
    return count;
}

TEST(aggregates_are_connected_and_leave_out_only_a_lone_vertex) {
    for (const bridge *b = bridges; b < end; b++) {
        dc_index aggregates[PATH + 1], count = 0, runs = 0;
        assert_ok(b->operations()->aggregate(&(dc_graph){PATH + 1, 3, path_neighbours, NULL},
                                             aggregates, &count));
        for (dc_index v = 0; v < PATH; v++) {
            assert_between(aggregates[v], 0, count - 1);
            runs += v == 0 || aggregates[v] != aggregates[v - 1];
        }
        assert_int_equal(runs, count);
        assert_between(count, PATH / 5.0, PATH / 2.0);
        assert_int_equal(aggregates[PATH], -1);
    }
}

static dc_index no_neighbours(void *context, dc_index vertex, dc_index *neighbours) {
    (void)context;
    neighbours[0] = vertex;
    return 1;
}

/* ML keeps a table of its first thousand live arrays, and behaves otherwise once that is full. */
static void check_many_hierarchies(const bridge *tested) {
    const dc_backend *backend = tested->operations();
    const char *const *deep = tested->deepest;
    DC_SCOPE(pool);
    const dc_matrix *a = laplacian(&pool, 1, 1, 1);
    for (int i = 0; i < tested->hierarchies; i++) cycle_in(&pool, backend, a, 1, deep);

    dc_index aggregates[2], count = -1;
    assert_ok(backend->aggregate(&(dc_graph){2, 1, no_neighbours, NULL}, aggregates, &count));
    assert_int_equal(count, 0);

    const dc_matrix *diagonal = laplacian(&pool, 3, 1, 0);
    const dc_map cycle = cycle_in(&pool, backend, diagonal, 3, deep);
    dc_vector *b = random_vector(&pool, diagonal->columns, 1), *x = zero_vector(&pool, b->layout);
    dc_iteration it = {.target = 1e-10 * dc_vector_norm(b), .max_iterations = 10};
    assert_ok(dc_cg(dc_map_of_matrix(diagonal), cycle, b, x, &it));
    dc_vector_axpby(x, 6, x, 0);
    assert_between(relative_distance(x, b), 0, 1e-9);
}

TEST(a_rank_may_have_no_aggregate_while_many_hierarchies_live) {
    for (const bridge *b = bridges; b < end; b++) check_many_hierarchies(b);
}

RUN_TESTS(cmocka_unit_test(the_cycle_and_the_count_are_the_same_in_any_units),
          cmocka_unit_test(the_cycle_is_fixed_symmetric_and_positive_also_where_ranks_have_no_rows),
          cmocka_unit_test(what_a_back_end_cannot_take_is_refused),
          cmocka_unit_test(aggregates_are_connected_and_leave_out_only_a_lone_vertex),
          cmocka_unit_test(a_rank_may_have_no_aggregate_while_many_hierarchies_live))
