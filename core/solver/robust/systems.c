/* Builds each system of the Hodge decomposition, and its preconditioner, when it is first needed.
 */
#include "base/system.h"
#include "base/vec3.h"
#include "fem/quadrature.h"
#include "solver/robust/auxiliary.h"
#include "solver/robust/graphs.h"
#include "solver/robust/hodge.h"

#include <math.h>

/* Lumps the couplings between parallel edges, which leaves constant fields alone. On orthogonal
 * cells the Laplacian then has 7 entries a row, not 27; on skewed ones it still sees the skew. */
static void lump_parallel_edges(dc_local *mass) {
    const dc_cell_type *cell = mass->mesh->cell;
    const ptrdiff_t n = cell->count[1];
    double directions[DC_MAX_ENTITIES][3];
    for (int i = 0; i < n; i++)
        dc_subtract3(cell->vertices[dc_cell_entity(cell, 1, i)[1]],
                     cell->vertices[dc_cell_entity(cell, 1, i)[0]], directions[i]);
    for (ptrdiff_t i = 0; i < n && !cell->simplex; i++) {
        for (ptrdiff_t j = 0; j < n; j++) {
            if (i == j || dc_dot3(directions[i], directions[j]) == 0) continue;
            for (double *m = mass->values; m < mass->values + mass->kinds * n * n; m += n * n) {
                m[i * n + i] += m[i * n + j];
                m[i * n + j] = 0;
            }
        }
    }
}

/* Dᵀ M D on the free forms of a degree, with this weight in M. */
static dc_status assemble(dc_hodge *h, int degree, const dc_field *weight, bool lumped,
                          dc_matrix **matrix) {
    DC_SCOPE(scratch);
    dc_local mass, local;
    DC_TRY(dc_local_mass(&scratch, h->op->mesh, degree + 1, weight, h->op->points, &mass));
    if (lumped) lump_parallel_edges(&mass);
    DC_TRY(dc_local_differentiate(&scratch, &mass, DC_BOTH_SIDES, &local));
    return dc_operator_assemble(h->op, &h->pool, &local, matrix);
}

static dc_status find_aggregates(dc_hodge *h) {
    if (h->aggregates.layout) return DC_OK;
    dc_aggregates aggregates;
    DC_TRY(dc_aggregate_nodes(&h->pool, h->op->mesh, h->backend, &aggregates));
    h->aggregates = aggregates;
    return DC_OK;
}

typedef struct {
    const dc_field *tensor;
    double values[9 * DC_MAX_POINTS];
} averaged;

static dc_status mean_eigenvalue(void *context, const dc_points *at, double *values) {
    averaged *a = context;
    DC_TRY(a->tensor->evaluate(a->tensor->context, at, a->values));
    for (ptrdiff_t q = 0; q < at->count; q++)
        values[q] = (a->values[9 * q] + a->values[9 * q + 4] + a->values[9 * q + 8]) / 3;
    return DC_OK;
}

/* The multigrid for the lumped nodal Laplacian with a weight. */
static dc_status nodal_laplacian(dc_hodge *h, const dc_field *weight, dc_laplacian **laplacian) {
    *laplacian = h->unit_laplacian;
    if (!weight->evaluate && *laplacian) return DC_OK;
    dc_matrix *matrix = NULL;
    DC_TRY(assemble(h, 0, weight, true, &matrix));
    DC_TRY(dc_laplacian_in(&h->pool, h->backend, matrix, h->op->harmonic_counts[0] > 0,
                           &h->aggregates, laplacian));
    if (!weight->evaluate) h->unit_laplacian = *laplacian;
    return DC_OK;
}

/* D_jᵀ M_{j+1} D_j, of which K may be given. */
static dc_status prepare_forms(dc_hodge *h, int degree, dc_matrix *matrix, dc_hodge_system *s) {
    const dc_field *weight = &h->op->theta[degree + 1];
    if (!matrix) DC_TRY(assemble(h, degree, weight, false, &matrix));
    s->matrix = matrix;
    dc_laplacian *laplacian = NULL;
    if (degree == 0) {
        DC_TRY(nodal_laplacian(h, weight, &laplacian));
        DC_TRY(dc_laplacian_like(&h->pool, laplacian, matrix, &laplacian));
        s->preconditioner = dc_laplacian_cycle(laplacian);
        return DC_OK;
    }
    /* A tensor on the curl says nothing of directions in the gradient; only its size carries over.
     */
    averaged tensor = {.tensor = weight};
    const dc_field scalar = {1, mean_eigenvalue, &tensor, weight->cellwise};
    DC_TRY(nodal_laplacian(h, weight->evaluate && weight->components == 9 ? &scalar : weight,
                           &laplacian));
    return dc_auxiliary_cycle_in(&h->pool, h->op, degree, matrix, dc_laplacian_cycle(laplacian),
                                 &s->preconditioner);
}

/* The graph of nodes and edges, or of cells and faces. A cell joins the aggregate of its first
 * node. */
static dc_status prepare_graph(dc_hodge *h, bool cells, dc_hodge_system *s) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = h->op->mesh;
    dc_aggregates aggregates = h->aggregates;
    if (cells) {
        dc_index *of = DC_NEW(&scratch, dc_index, mesh->cells);
        DC_TRY(dc_pool_agree(&scratch, mesh->comm));
        for (dc_index cell = 0; cell < mesh->cells; cell++)
            of[cell] = aggregates.of[dc_mesh_cell(mesh, 0, cell)[0]];
        aggregates.of = of;
    }
    dc_matrix *matrix = NULL;
    dc_laplacian *laplacian = NULL;
    DC_TRY((cells ? dc_cell_graph : dc_node_graph)(&h->pool, h->op, &matrix));
    dc_operator_counts(h->op, matrix);
    DC_TRY(dc_laplacian_in(&h->pool, h->backend, matrix, h->op->harmonic_counts[cells ? 3 : 0] > 0,
                           &aggregates, &laplacian));
    *s = (dc_hodge_system){matrix, .preconditioner = dc_laplacian_cycle(laplacian)};
    return DC_OK;
}

dc_status dc_hodge_prepare(dc_hodge *h, dc_system system) {
    if (h->systems[system].matrix) return DC_OK;
    const double start = dc_seconds();
    const dc_operator *op = h->op;
    dc_hodge_system s = {0};
    DC_TRY(find_aggregates(h));
    if (system == DC_CELLS || (system == DC_GAUGE && !op->consistent))
        DC_TRY(prepare_graph(h, system == DC_CELLS, &s));
    else
        DC_TRY(prepare_forms(h, op->degree - (int)system,
                             system == DC_STIFFNESS ? op->stiffness : NULL, &s));
    s.cg = dc_cg_state_in(&h->pool, s.matrix->columns);
    s.cg.growth = 100;
    DC_TRY(dc_pool_agree(&h->pool, op->mesh->comm));
    h->systems[system] = s;
    h->setup_seconds += dc_seconds() - start;
    return DC_OK;
}
