/* Interpolation from nodal vector fields to edges, and the cycle around it. */
#include "solver/robust/auxiliary.h"

#include "base/vec3.h"
#include "mesh/topology.h"

typedef struct {
    const dc_matrix *a;
    dc_relaxation relaxation;
    dc_map nodal;
    dc_matrix *interpolation[3], *transpose[3]; /* Π, from each component of a nodal field */
    dc_vector *nodal_b, *nodal_x;
} auxiliary;

enum { EDGES = 1, ENDS = 2 };

/* Relaxation covers the eigenvalues down to a fifteenth of the largest. It is a wider interval
 * than a Laplacian's, since the nodal fields miss some of the smoother modes. */
static const dc_smoothing SMOOTHING = {2, 15};

/* The edges' nodes, and half of their tangent vectors. */
typedef struct {
    int component;
    dc_index *nodes;
    double (*shares)[3];
} interpolation;

/* The vectors come from the first cell of each shape, so that equal ones are equal to the bit. */
static void share_vectors(const dc_operator *op, interpolation *in) {
    const dc_mesh *mesh = op->mesh;
    for (dc_index e = 0; e < mesh->entities[EDGES].layout->local; e++) {
        if (op->lowest->fixed[EDGES][e]) continue;
        const dc_place home = dc_mesh_home(mesh, EDGES, e);
        const int *local = dc_cell_entity(mesh->cell, EDGES, home.slot);
        dc_index model[ENDS];
        for (int i = 0; i < ENDS; i++) {
            in->nodes[(ptrdiff_t)e * ENDS + i] = dc_mesh_cell(mesh, 0, home.cell)[local[i]];
            model[i] = dc_mesh_cell(mesh, 0, mesh->shapes[home.cell])[local[i]];
        }
        double v[3];
        dc_entity_vector(mesh, ENDS, model, v);
        const double scale = dc_mesh_sign(mesh, EDGES, home.cell, home.slot) / ENDS;
        for (int c = 0; c < 3; c++)
            in->shares[e][c] = v[c] * v[c] > 1e-24 * dc_dot3(v, v) ? scale * v[c] : 0;
    }
}

static dc_index interpolation_row(void *context, dc_index row, dc_index *columns, double *values) {
    const interpolation *in = context;
    const double share = in->shares[row][in->component];
    if (share == 0) return 0;
    for (int i = 0; i < ENDS; i++) {
        columns[i] = in->nodes[(ptrdiff_t)row * ENDS + i];
        values[i] = share;
    }
    return ENDS;
}

static dc_status interpolate(dc_pool *pool, dc_operator *op, auxiliary *x) {
    DC_SCOPE(scratch);
    const dc_layout *rows = dc_complex_layout(op->lowest, EDGES),
                    *nodes = dc_complex_layout(op->lowest, 0);
    interpolation in = {0};
    in.nodes = DC_NEW(&scratch, dc_index, (size_t)rows->local * ENDS);
    in.shares = dc_pool_allocate(&scratch, (size_t)rows->local, sizeof *in.shares);
    DC_TRY(dc_pool_agree(&scratch, rows->comm));
    share_vectors(op, &in);
    for (int c = 0; c < 3; c++) {
        in.component = c;
        DC_TRY(dc_matrix_create(rows, nodes, ENDS, interpolation_row, &in, &x->interpolation[c]));
        DC_ADOPT(pool, x->interpolation[c]);
        DC_TRY(dc_transpose_of_rows(pool, rows, nodes, ENDS, interpolation_row, &in,
                                    &x->transpose[c]));
        dc_operator_counts(op, x->interpolation[c]);
        dc_operator_counts(op, x->transpose[c]);
    }
    return DC_OK;
}

DC_VECTORISED static void add_block(void *context, dc_index first, dc_index count,
                                    const void *product) {
    const dc_vector *x = context;
    DC_WITH_REAL(x, {
        real *values = dc_entries(x, first);
        for (dc_index i = 0; i < count; i++) values[i] += ((const real *)product)[i];
    });
}

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    const auxiliary *aux = context;
    dc_vector *r = aux->relaxation.polynomial.spare;
    DC_TRY(dc_relax(&aux->relaxation, b, x, true));
    dc_sweep(1, &(dc_term){aux->a, x}, dc_store_residual, &(dc_residual){b, r});
    for (int c = 0; c < 3; c++) {
        dc_matrix_apply(aux->transpose[c], r, aux->nodal_b);
        DC_TRY(aux->nodal.apply(aux->nodal.context, aux->nodal_b, aux->nodal_x));
        dc_sweep(1, &(dc_term){aux->interpolation[c], aux->nodal_x}, add_block, x);
    }
    return dc_relax(&aux->relaxation, b, x, false);
}

dc_status dc_auxiliary_cycle_in(dc_pool *pool, dc_operator *op, const dc_matrix *a, dc_map nodal,
                                dc_cycle_kind kind, dc_map *cycle) {
    auxiliary *aux = DC_NEW(pool, auxiliary, 1);
    DC_TRY(dc_pool_agree(pool, op->mesh->comm));
    *aux = (auxiliary){
        a, .nodal = nodal,
        .nodal_b = dc_work_vector_in(pool, dc_complex_layout(op->lowest, 0), kind.single),
        .nodal_x = dc_work_vector_in(pool, dc_complex_layout(op->lowest, 0), kind.single)};
    *cycle = (dc_map){apply_cycle, aux};
    DC_TRY(dc_relaxation_in(pool, a, SMOOTHING, kind, &aux->relaxation));
    return interpolate(pool, op, aux);
}
