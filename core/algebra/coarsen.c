/* The prolongator of smoothed aggregation, (I - ω D⁻¹ A) P₀, for any matrix. P₀ copies each of an
 * aggregate's values to the same equation of its nodes. */
#include "algebra/algebra.h"

/* Vaněk, Mandel and Brezina's ω is this over the largest eigenvalue of D⁻¹ A. */
static const double DAMPING = 4.0 / 3;

/* These find that eigenvalue to a few per cent. */
enum { LANCZOS_STEPS = 10 };

typedef struct {
    const dc_matrix *a;
    int equations;
    bool *listed;         /* [node]: false between calls */
    dc_index *aggregates; /* [node] */
} nodes;

static dc_index list_neighbours(void *context, dc_index node, dc_index *neighbours) {
    const nodes *n = context;
    dc_index count = 0;
    n->listed[neighbours[count++] = node] = true;
    for (int c = 0; c < n->equations; c++) {
        const dc_row row = dc_row_of(n->a, node * n->equations + c);
        for (dc_index e = 0; e < row.length; e++) {
            const dc_index j = dc_row_column(&row, e);
            if (j < n->a->rows->owned && !n->listed[j / n->equations])
                n->listed[neighbours[count++] = j / n->equations] = true;
        }
    }
    for (dc_index i = 0; i < count; i++) n->listed[neighbours[i]] = false;
    return count;
}

/* A row that is coupled to no other needs no coarse correction. */
static bool is_coupled(const dc_matrix *a, dc_index i) {
    return dc_row_of(a, i).length > 1;
}

/* A node whose only neighbours are on other ranks is an aggregate by itself. */
static void add_lone_nodes(const nodes *n, dc_index *count) {
    for (dc_index i = 0; i < n->a->rows->owned; i++) {
        dc_index *aggregate = &n->aggregates[i / n->equations];
        if (*aggregate < 0 && is_coupled(n->a, i)) *aggregate = (*count)++;
    }
}

static dc_index tentative_row(void *context, dc_index i, dc_index *columns, double *values) {
    const nodes *n = context;
    columns[0] = n->aggregates[i / n->equations] * n->equations + i % n->equations;
    values[0] = 1;
    return is_coupled(n->a, i);
}

static dc_status tentative_in(dc_pool *pool, const dc_matrix *a, const dc_backend *backend,
                              int equations, dc_matrix **tentative) {
    const dc_index vertices = a->rows->owned / equations;
    nodes n = {a, equations, DC_NEW(pool, bool, vertices), DC_NEW(pool, dc_index, vertices)};
    DC_TRY(dc_pool_agree(pool, a->rows->comm));
    const dc_graph graph = {vertices, equations * a->widest + 1, list_neighbours, &n};
    dc_index count = 0;
    DC_TRY(dc_agree(a->rows->comm, backend->aggregate(&graph, n.aggregates, &count)));
    add_lone_nodes(&n, &count);
    dc_layout *coarse = NULL;
    DC_TRY(dc_layout_create(a->rows->comm, count * equations, 0, NULL, &coarse));
    DC_ADOPT(pool, coarse);
    DC_TRY(dc_matrix_create(a->rows, coarse, 1, tentative_row, &n, tentative));
    DC_ADOPT(pool, *tentative);
    return DC_OK;
}

dc_status dc_matrix_coarsen(const dc_matrix *a, const dc_backend *backend, int equations,
                            dc_matrix **prolongator) {
    DC_TRY(dc_check_equations(a->rows, equations));
    DC_SCOPE(scratch);
    dc_matrix *tentative = NULL, *product = NULL, *step = NULL;
    DC_TRY(tentative_in(&scratch, a, backend, equations, &tentative));
    dc_vector *inverse = dc_vector_in(&scratch, a->rows);
    DC_TRY(dc_pool_agree(&scratch, a->rows->comm));
    dc_matrix_diagonal(a, inverse);
    for (dc_index i = 0; i < a->rows->owned; i++)
        inverse->values[i] = inverse->values[i] > 0 ? 1 / inverse->values[i] : 0;
    double lambda = 0;
    DC_TRY(dc_estimate_largest(dc_map_of_matrix(a), dc_map_of_weights(inverse), inverse,
                               LANCZOS_STEPS, &lambda));
    DC_TRY(dc_matrix_product(a, tentative, &product));
    DC_ADOPT(&scratch, product);
    DC_TRY(dc_matrix_scale(inverse, product, NULL, &step));
    DC_ADOPT(&scratch, step);
    return dc_matrix_sum(1, tentative, -DAMPING / lambda, step, prolongator);
}
