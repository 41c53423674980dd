/* The problem for edges as a user of a library for Maxwell's equations would solve it, in two
 * steps:
 *
 *     K w = b_K,   then   T a = t - Dᵀ M (w + u_Γ)   with T = Dᵀ M D,   and   u = w + D a.
 *
 * The peer gets each on its free entries alone. */
#include <divcurl/bench.h>

#include "base/random.h"
#include "base/sort.h"
#include "linalg/layout.h"
#include "lsfem/problem.h"

#include <divcurl/process.h>

#include <float.h>

enum { MOST_ITERATIONS = 1000 };

/* Of the residual that b - A u may keep, the first step gets this share and the second the rest.
 * Its iterations cost far more. */
static const double FIRST_SHARE = 0.8;

/* The second step's aim rests on an estimate. If that proves too loose, the step is made anew with
 * an aim this much lower, and only the last attempt is timed. */
enum { ATTEMPTS = 4 };
static const double TIGHTER = 0.3;

/* Some of the nodes or edges, in the order in which the peer gets them. */
typedef struct {
    dc_layout *layout;
    dc_index *entity, *position; /* each as a function of the other; -1 for one that is left out */
} selection;

static dc_status select_in(dc_pool *pool, const dc_layout *all, const dc_gid *keys,
                           const bool *left_out, selection *s) {
    s->entity = dc_sort_order(pool, all->owned, keys);
    s->position = DC_NEW(pool, dc_index, all->owned);
    DC_TRY(dc_pool_status(pool));
    dc_index count = 0;
    for (dc_index i = 0; i < all->owned; i++) {
        const dc_index entity = s->entity[i];
        s->position[entity] = left_out && left_out[entity] ? -1 : count;
        if (s->position[entity] >= 0) s->entity[count++] = entity;
    }
    DC_TRY(dc_layout_create(all->comm, count, 0, NULL, &s->layout));
    DC_ADOPT(pool, s->layout);
    return DC_OK;
}

typedef struct {
    const dc_matrix *whole;
    const selection *rows, *columns;
} block;

static dc_index block_row(void *context, dc_index row, dc_index *columns, double *values) {
    const block *b = context;
    const dc_index length = dc_matrix_row(b->whole, b->rows->entity[row], columns, values);
    dc_index kept = 0;
    for (dc_index e = 0; e < length; e++) {
        columns[kept] = b->columns->position[columns[e]];
        values[kept] = values[e];
        kept += columns[kept] >= 0;
    }
    return kept;
}

static dc_status block_in(dc_pool *pool, block b, const dc_matrix **result) {
    dc_matrix *matrix = NULL;
    DC_TRY(dc_matrix_create(b.rows->layout, b.columns->layout, b.whole->widest, block_row, &b,
                            &matrix));
    DC_ADOPT(pool, matrix);
    *result = matrix;
    return DC_OK;
}

/* Numbers a graph's vertices breadth first, as Cuthill and McKee do. The first search finds a
 * vertex at the rim, and the second starts there. */
static dc_status number_breadth_first(const dc_matrix *graph, dc_gid *numbers) {
    DC_SCOPE(scratch);
    const dc_index vertices = graph->rows->owned;
    dc_index *queue = DC_NEW(&scratch, dc_index, vertices),
             *neighbours = DC_NEW(&scratch, dc_index, graph->widest);
    double *values = DC_NEW(&scratch, double, graph->widest);
    DC_TRY(dc_pool_status(&scratch));
    for (int search = 0; search < 2; search++) {
        for (dc_index v = 0; v < vertices; v++) numbers[v] = -1;
        dc_index count = 0, root = queue[vertices - 1];
        for (dc_index next = 0; next < vertices; next++) {
            if (next == count) { /* another component */
                while (numbers[root] >= 0) root = (root + 1) % vertices;
                numbers[root] = count;
                queue[count++] = root;
            }
            for (dc_index e = dc_matrix_row(graph, queue[next], neighbours, values); e-- > 0;) {
                if (numbers[neighbours[e]] >= 0) continue;
                numbers[neighbours[e]] = count;
                queue[count++] = neighbours[e];
            }
        }
    }
    return DC_OK;
}

typedef struct {
    const dc_problem *problem;
    dc_operator *op;
    dc_split_solver *solver;
    const dc_split_settings *settings;
    const dc_matrix *stiffness, *mass, *gradient, *laplacian; /* K, M, D and T, whole */
    selection nodes, free_nodes, free_edges;
    dc_vector *u, *w, *edge_work, *node_load, *node_work;
} split;

static dc_status find_matrices(dc_pool *pool, split *s) {
    DC_SCOPE(scratch);
    dc_matrix *transpose = NULL, *coupling = NULL, *laplacian = NULL;
    DC_TRY(dc_operator_matrix(s->op, "K", &s->stiffness));
    DC_TRY(dc_operator_matrix(s->op, "M1", &s->mass));
    DC_TRY(dc_operator_matrix(s->op, "D0", &s->gradient));
    DC_TRY(dc_matrix_transpose(s->gradient, &transpose));
    DC_ADOPT(&scratch, transpose);
    DC_TRY(dc_matrix_product(s->mass, s->gradient, &coupling));
    DC_ADOPT(&scratch, coupling);
    DC_TRY(dc_matrix_product(transpose, coupling, &laplacian));
    DC_ADOPT(pool, laplacian);
    s->laplacian = laplacian;
    return DC_OK;
}

/* Either our own order, or the nodes breadth first and the edges by their nodes. */
static dc_status choose_order(dc_pool *pool, split *s) {
    DC_SCOPE(scratch);
    const dc_layout *nodes = dc_operator_layout(s->op, 0), *edges = dc_operator_layout(s->op, 1);
    dc_gid *node_keys = DC_NEW(&scratch, dc_gid, nodes->owned),
           *edge_keys = DC_NEW(&scratch, dc_gid, edges->owned);
    DC_TRY(dc_pool_status(&scratch));
    if (s->settings->breadth_first) {
        DC_TRY(number_breadth_first(s->laplacian, node_keys));
        for (dc_index e = 0; e < edges->owned; e++) {
            dc_index ends[2];
            double signs[2];
            dc_matrix_row(s->gradient, e, ends, signs);
            const dc_gid a = node_keys[ends[0]], b = node_keys[ends[1]];
            edge_keys[e] = a < b ? a * nodes->owned + b : b * nodes->owned + a;
        }
    }
    DC_TRY(select_in(pool, nodes, node_keys, NULL, &s->nodes));
    DC_TRY(select_in(pool, nodes, node_keys, dc_operator_fixed(s->op, 0), &s->free_nodes));
    return select_in(pool, edges, edge_keys, dc_operator_fixed(s->op, 1), &s->free_edges);
}

/* The peer solves the selected block of `whole`. The solution is zero elsewhere. */
static dc_status solve_block(const split *s, dc_split_system system, const dc_matrix *whole,
                             const selection *free, const dc_vector *load, double target,
                             dc_vector *solution, dc_peer_run *run) {
    DC_SCOPE(scratch);
    dc_vector *b = dc_vector_in(&scratch, free->layout), *x = dc_vector_in(&scratch, free->layout);
    DC_TRY(dc_pool_status(&scratch));
    dc_vector_fill(solution, 0);
    *run = (dc_peer_run){.iteration = {.target = target, .max_iterations = MOST_ITERATIONS}};
    if (free->layout->owned == 0) return DC_OK;
    DC_TRY(block_in(&scratch, (block){whole, free, free}, &system.matrix));
    for (dc_index i = 0; i < b->layout->owned; i++) b->values[i] = load->values[free->entity[i]];
    system.rhs = b;
    DC_TRY(s->solver(&system, s->settings, x, &run->iteration, run->seconds));
    for (dc_index i = 0; i < b->layout->owned; i++)
        solution->values[free->entity[i]] = x->values[i];
    run->relative_residual = run->iteration.residual / dc_vector_norm(b);
    return DC_OK;
}

static dc_status solve_curl_curl(const split *s, double tolerance, dc_peer_run *run) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = dc_problem_mesh(s->problem);
    dc_value *coordinates = DC_NEW(&scratch, dc_value, s->nodes.layout->owned);
    DC_TRY(dc_pool_status(&scratch));
    for (dc_index n = 0; n < s->nodes.layout->owned; n++)
        for (int c = 0; c < 3; c++) coordinates[n][c] = mesh->coordinates[s->nodes.entity[n]][c];
    dc_split_system system = {.coordinates = (const double(*)[3])coordinates};
    DC_TRY(block_in(&scratch, (block){s->gradient, &s->free_edges, &s->nodes}, &system.gradient));
    DC_TRY(dc_problem_rhs_terms(s->problem, s->edge_work, s->w));
    const double size = fmin(dc_vector_norm(s->edge_work),
                             FIRST_SHARE * dc_vector_norm(dc_problem_rhs(s->problem)));
    return solve_block(s, system, s->stiffness, &s->free_edges, s->edge_work, tolerance * size,
                       s->w, run);
}

/* By how much a rough residual r of the second step grows in b - A u, which has M D L⁻¹ r. */
static dc_status find_growth(const split *s, double *growth) {
    dc_operator_random(s->op, 0, 1, 0, false, s->node_load);
    DC_TRY(dc_operator_divide(s->op, s->node_load, s->node_work));
    dc_matrix_apply(s->gradient, s->node_work, s->u);
    dc_matrix_apply(s->mass, s->u, s->edge_work);
    dc_operator_restrict(s->op, 1, s->edge_work);
    *growth = dc_vector_norm(s->edge_work) / dc_vector_norm(s->node_load);
    return DC_OK;
}

/* The relative residual of u, and that which a change of its last bits alone would cause. */
static dc_status judge(const split *s, dc_split_run *run) {
    const dc_vector *rhs = dc_problem_rhs(s->problem);
    DC_TRY(dc_operator_residual(s->op, rhs, s->u, s->edge_work));
    run->relative_residual = dc_vector_norm(s->edge_work) / dc_vector_norm(rhs);
    for (dc_index e = 0; e < s->u->layout->owned; e++)
        s->u->values[e] *= DBL_EPSILON * dc_gaussian((uint64_t)e);
    DC_TRY(dc_operator_apply(s->op, s->u, s->edge_work));
    run->rounding = dc_vector_norm(s->edge_work) / dc_vector_norm(rhs);
    return DC_OK;
}

static dc_status solve_laplacian(const split *s, double tolerance, dc_split_run *run) {
    double growth = 0;
    DC_TRY(find_growth(s, &growth));
    dc_vector_copy(s->u, s->problem->boundary_values);
    dc_vector_axpby(s->u, 1, s->w, 1);
    dc_matrix_apply(s->mass, s->u, s->edge_work);
    dc_matrix_apply_transpose(s->gradient, s->edge_work, s->node_load);
    dc_vector_axpby(s->node_load, 1, s->problem->coderivative_load, -1);
    dc_operator_restrict(s->op, 0, s->node_load);
    const double share = (1 - FIRST_SHARE) * dc_vector_norm(dc_problem_rhs(s->problem)) / growth;
    double target = tolerance * fmin(dc_vector_norm(s->node_load), share);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        DC_TRY(solve_block(s, (dc_split_system){0}, s->laplacian, &s->free_nodes, s->node_load,
                           target, s->node_work, &run->laplacian));
        dc_matrix_apply(s->gradient, s->node_work, s->u);
        dc_vector_axpby(s->u, 1, s->w, 1);
        DC_TRY(judge(s, run));
        if (run->relative_residual <= fmax(tolerance, run->rounding)) break;
        target *= TIGHTER;
    }
    return DC_OK;
}

dc_status dc_measure_split_peer(const dc_problem *problem, dc_split_solver *solver,
                                const dc_split_settings *settings, double tolerance,
                                dc_split_run *run) {
    DC_SCOPE(scratch);
    dc_operator *op = dc_problem_operator(problem);
    if (dc_ranks(op->mesh->comm) > 1 || op->degree != DC_HCURL || !dc_operator_is_lowest(op) ||
        problem->parts_load)
        return dc_fail(DC_ERROR_INPUT, "this peer needs one rank, edge elements of the lowest "
                                       "order, and the weak right-hand side");
    const dc_layout *nodes = dc_operator_layout(op, 0), *edges = dc_operator_layout(op, 1);
    split s = {problem,
               op,
               solver,
               settings,
               .u = dc_vector_in(&scratch, edges),
               .w = dc_vector_in(&scratch, edges),
               .edge_work = dc_vector_in(&scratch, edges),
               .node_load = dc_vector_in(&scratch, nodes),
               .node_work = dc_vector_in(&scratch, nodes)};
    DC_TRY(dc_pool_status(&scratch));
    DC_TRY(find_matrices(&scratch, &s));
    DC_TRY(choose_order(&scratch, &s));
    DC_TRY(solve_curl_curl(&s, tolerance, &run->curl_curl));
    return solve_laplacian(&s, tolerance, run);
}
