/* The system as another library's solver takes it: on the free entries alone, and with an entry for
 * every pair of entities that share a cell, as a finite element assembly leaves it. */
#include <divcurl/bench.h>

#include "lsfem/operator.h"
#include "mesh/topology.h"

#include <divcurl/plugin.h>

enum { MOST_ITERATIONS = 2000 };

typedef struct {
    const dc_operator *op;
    dc_layout *layout;          /* of the free edges or faces */
    dc_index *entity, *unknown; /* each as a function of the other; the unknown is -1 where fixed */
    const dc_matrix *whole;     /* the matrix whose rows are being taken */
} reduction;

static dc_index free_row(void *context, dc_index row, dc_index *columns, double *values) {
    const reduction *r = context;
    const dc_index length = dc_matrix_row(r->whole, r->entity[row], columns, values);
    if (r->whole->columns != r->whole->rows) return length;
    dc_index kept = 0;
    for (dc_index e = 0; e < length; e++) {
        columns[kept] = r->unknown[columns[e]];
        values[kept] = values[e];
        kept += columns[kept] >= 0;
    }
    return kept;
}

static dc_index nodes_row(void *context, dc_index row, dc_index *columns, double *values) {
    const reduction *r = context;
    const int corners = dc_mesh_entity_nodes(r->op->mesh, r->op->degree, r->entity[row], columns);
    for (int i = 0; i < corners; i++) values[i] = corners == 2 && i == 0 ? -1 : 1;
    return corners;
}

static dc_index diagonal_row(void *vector, dc_index row, dc_index *columns, double *values) {
    columns[0] = row;
    values[0] = ((const dc_vector *)vector)->values[row];
    return 1;
}

static dc_status build(dc_pool *pool, const dc_layout *rows, const dc_layout *columns,
                       dc_index widest, dc_row_source source, void *context,
                       const dc_matrix **result) {
    dc_matrix *matrix = NULL;
    DC_TRY(dc_matrix_create(rows, columns, widest, source, context, &matrix));
    DC_ADOPT(pool, matrix);
    *result = matrix;
    return DC_OK;
}

/* The mass matrix of a degree, or Dᵀ M D for the degree above, with its zeros. */
static dc_status assemble_whole(dc_pool *pool, const dc_operator *op, int degree, bool stiffness,
                                const dc_matrix **result) {
    dc_local mass, local;
    dc_matrix *matrix = NULL;
    DC_TRY(dc_operator_local_mass(op, pool, degree + stiffness, &mass));
    if (stiffness)
        DC_TRY(dc_local_differentiate(pool, &mass, op->forms->spaces[degree],
                                      op->forms->spaces[degree + 1], DC_BOTH_SIDES, &local));
    DC_TRY(
        dc_assemble(pool, stiffness ? &local : &mass, (dc_pattern){.keep_zeros = true}, &matrix));
    *result = matrix;
    return DC_OK;
}

static dc_status assemble_parts(dc_pool *pool, reduction *r, dc_peer_system *s) {
    const dc_operator *op = r->op;
    const int k = op->degree;
    const dc_layout *lower = dc_operator_layout(op, k - 1);
    DC_TRY(assemble_whole(pool, op, k, true, &r->whole));
    DC_TRY(build(pool, r->layout, r->layout, r->whole->widest, free_row, r, &s->stiffness));
    DC_TRY(assemble_whole(pool, op, k, false, &r->whole));
    DC_TRY(build(pool, r->layout, r->layout, r->whole->widest, free_row, r, &s->mass));
    dc_incidence d = dc_incidence_of(op->mesh, k - 1);
    DC_TRY(
        build(pool, dc_operator_layout(op, k), lower, d.length, dc_incidence_row, &d, &r->whole));
    DC_TRY(build(pool, r->layout, lower, d.length, free_row, r, &s->incidence));
    DC_TRY(build(pool, lower, lower, 1, diagonal_row, op->lumped_inverse, &s->lumped_inverse));
    DC_TRY(build(pool, r->layout, dc_operator_layout(op, 0), DC_MAX_NODES, nodes_row, r,
                 &s->to_nodes));
    return assemble_whole(pool, op, 0, false, &s->node_graph);
}

static void release(void *pool) {
    dc_pool_release(pool);
}

/* Matches the nodes of the two meshes by their ids. */
static dc_status take_coordinates(dc_pool *pool, const dc_mesh *mesh, const dc_mesh *model,
                                  dc_peer_system *system) {
    const dc_index nodes = mesh->entities[0].layout->owned;
    const dc_index *own = dc_sort_order(pool, nodes, mesh->node_ids),
                   *theirs = dc_sort_order(pool, nodes, model->node_ids);
    dc_value *coordinates = DC_NEW(pool, dc_value, nodes);
    DC_TRY(dc_pool_status(pool));
    for (dc_index n = 0; n < nodes; n++)
        for (int c = 0; c < 3; c++) coordinates[own[n]][c] = model->coordinates[theirs[n]][c];
    system->coordinates = (const double(*)[3])coordinates;
    return DC_OK;
}

dc_status dc_measure_peer(const dc_problem *problem, dc_peer_solver *solver, const dc_mesh *model,
                          int chebyshev_degree, double tolerance, dc_peer_run *run) {
    const dc_mesh *mesh = dc_problem_mesh(problem);
    if (dc_ranks(mesh->comm) > 1 || mesh->cell != &dc_hexahedron ||
        !dc_operator_is_lowest(dc_problem_operator(problem)) ||
        model->entities[0].layout->owned != mesh->entities[0].layout->owned)
        return dc_fail(
            DC_ERROR_INPUT,
            "the peer needs one rank, the lowest order, and hexahedral meshes of one size");
    DC_SCOPE(scratch);
    DC_SCOPE(parts);
    dc_operator *op = dc_problem_operator(problem);
    const dc_vector *rhs = dc_problem_rhs(problem);
    const dc_layout *all = rhs->layout;
    reduction r = {op, NULL, DC_NEW(&scratch, dc_index, all->owned),
                   DC_NEW(&scratch, dc_index, all->owned), NULL};
    DC_TRY(dc_layout_create(all->comm, (dc_index)dc_problem_unknowns(problem), 0, NULL, &r.layout));
    DC_ADOPT(&scratch, r.layout);
    dc_vector *diagonal = dc_vector_in(&parts, r.layout), *b = dc_vector_in(&parts, r.layout);
    dc_vector *x = dc_vector_in(&scratch, r.layout);
    dc_vector *whole = dc_vector_in(&scratch, all), *residual = dc_vector_in(&scratch, all);
    DC_TRY(dc_pools_agree(&scratch, &parts, all->comm));

    DC_TRY(dc_diagonal(op, "baseline", NULL, whole));
    for (dc_index e = 0, i = 0; e < all->owned; e++) {
        r.unknown[e] = op->forms->fixed[op->degree][e] ? -1 : i;
        if (r.unknown[e] < 0) continue;
        diagonal->values[i] = whole->values[e];
        b->values[i] = rhs->values[e];
        r.entity[i++] = e;
    }
    dc_peer_system system = {op->degree, .diagonal = diagonal, .rhs = b};
    DC_TRY(take_coordinates(&scratch, op->mesh, model, &system));
    DC_TRY(assemble_parts(&parts, &r, &system));
    const double norm = dc_vector_norm(rhs);
    run->iteration = (dc_iteration){.target = tolerance * norm, .max_iterations = MOST_ITERATIONS};
    DC_TRY(solver(&system, chebyshev_degree, release, &parts, x, &run->iteration, run->seconds));

    for (dc_index e = 0; e < all->owned; e++)
        whole->values[e] = r.unknown[e] < 0 ? 0 : x->values[r.unknown[e]];
    DC_TRY(dc_operator_residual(op, rhs, whole, residual));
    run->relative_residual = dc_vector_norm(residual) / norm;
    return DC_OK;
}
