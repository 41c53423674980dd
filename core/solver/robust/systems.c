/* Builds each system of the Hodge decomposition, and its preconditioner, when it is first needed.
 */
#include "base/heap.h"
#include "base/vec3.h"
#include "solver/robust/auxiliary.h"
#include "solver/robust/graphs.h"
#include "solver/robust/hodge.h"
#include "solver/robust/orders.h"

#include <divcurl/process.h>

#include <math.h>

/* Lumps the couplings between parallel edges, which leaves constant fields alone. On orthogonal
 * cells the Laplacian then has 7 entries a row, not 27; on skewed ones it still sees the skew. */
static void lump_parallel_edges(dc_local *mass) {
    const dc_cell_type *cell = mass->rows->mesh->cell;
    const ptrdiff_t n = cell->count[1];
    double directions[DC_MAX_ENTITIES][3];
    for (int i = 0; i < n; i++)
        dc_subtract3(cell->vertices[dc_cell_entity(cell, 1, i)[1]],
                     cell->vertices[dc_cell_entity(cell, 1, i)[0]], directions[i]);
    for (ptrdiff_t i = 0; i < n && !cell->simplex; i++) {
        for (ptrdiff_t j = 0; j < n; j++) {
            if (i == j || dc_dot3(directions[i], directions[j]) == 0) continue;
            for (double *m = mass->values; m < mass->values + mass->matrices * n * n; m += n * n) {
                m[i * n + i] += m[i * n + j];
                m[i * n + j] = 0;
            }
        }
    }
}

/* Dᵀ M D on the free forms of a degree, with this weight in M. */
static dc_status assemble(dc_hodge *h, const dc_complex *forms, int degree, const dc_field *weight,
                          bool lumped, dc_matrix **matrix) {
    DC_SCOPE(scratch);
    dc_local mass;
    DC_TRY(dc_local_mass(&scratch, forms->spaces[degree + 1], weight, h->op->points, &mass));
    if (lumped) lump_parallel_edges(&mass);
    DC_TRY(dc_assemble_with_derivative(&h->pool, forms, degree + 1, &mass, DC_BOTH_SIDES, matrix));
    dc_operator_counts(h->op, *matrix);
    return DC_OK;
}

static dc_status find_aggregates(dc_hodge *h) {
    if (h->aggregates.layout) return DC_OK;
    dc_aggregates aggregates;
    DC_TRY(dc_aggregate_nodes(&h->pool, h->op->mesh, h->backend, &aggregates));
    h->aggregates = aggregates;
    return DC_OK;
}

static dc_cycle_kind kind_of(const dc_hodge *h, int form, bool single) {
    return (dc_cycle_kind){single, h->own, form};
}

/* The multigrid for the lumped nodal Laplacian with a weight. */
static dc_status nodal_laplacian(dc_hodge *h, const dc_field *weight, bool single,
                                 dc_laplacian **laplacian) {
    *laplacian = h->unit_laplacian[single];
    if (!weight->evaluate && *laplacian) return DC_OK;
    dc_matrix *matrix = NULL;
    DC_TRY(assemble(h, h->op->lowest, 0, weight, true, &matrix));
    DC_TRY(dc_laplacian_in(&h->pool, h->backend, matrix, h->op->harmonic_counts[0] > 0,
                           &h->aggregates, kind_of(h, 0, single), laplacian));
    if (!weight->evaluate) h->unit_laplacian[single] = *laplacian;
    return DC_OK;
}

/* For D_jᵀ M_{j+1} D_j among the Whitney forms. */
static dc_status cycle_for_forms(dc_hodge *h, int degree, const dc_matrix *matrix, bool single,
                                 dc_map *cycle) {
    const dc_field *weight = &h->op->theta[degree + 1];
    dc_laplacian *laplacian = NULL;
    if (degree == 0) {
        DC_TRY(nodal_laplacian(h, weight, single, &laplacian));
        DC_TRY(dc_laplacian_like(&h->pool, laplacian, matrix, &laplacian));
        *cycle = dc_laplacian_cycle(laplacian);
        return DC_OK;
    }
    /* A tensor on the curl says nothing of directions in the gradient. Only its size carries over.
     */
    DC_SCOPE(scratch);
    const dc_field scalar = dc_isotropic_part_in(&scratch, *weight);
    DC_TRY(dc_pool_agree(&scratch, h->op->mesh->comm));
    DC_TRY(nodal_laplacian(h, &scalar, single, &laplacian));
    return dc_auxiliary_cycle_in(&h->pool, h->op, matrix, dc_laplacian_cycle(laplacian),
                                 kind_of(h, degree, single), cycle);
}

/* For the graph of nodes and edges, or of cells and faces. A cell joins its first node's aggregate.
 */
static dc_status cycle_for_graph(dc_hodge *h, bool cells, const dc_matrix *matrix, bool single,
                                 dc_map *cycle) {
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
    dc_laplacian *laplacian = NULL;
    DC_TRY(dc_laplacian_in(&h->pool, h->backend, matrix, h->op->harmonic_counts[cells ? 3 : 0] > 0,
                           &aggregates, kind_of(h, cells ? 3 : 0, single), &laplacian));
    *cycle = dc_laplacian_cycle(laplacian);
    return DC_OK;
}

static int degree_of(const dc_hodge *h, dc_system system) {
    const int degrees[DC_SYSTEMS] = {
        [DC_STIFFNESS] = 1, [DC_CELLS] = 3, [DC_POTENTIAL] = h->op->degree - 1, [DC_GAUGE] = 0};
    return degrees[system];
}

/* Single precision has seven digits. Contrast and flat cells may use up five of them. */
static const double MOST_SPREAD_IN_SINGLE = 1e5;

static bool suits_single(const dc_hodge *h, const dc_hodge_system *s) {
    const dc_survey *survey = h->survey;
    const double spread = s->degree == 3 ? 1
                                         : dc_contrast(survey->weights[s->degree + 1]) *
                                               survey->flatness * survey->flatness;
    return h->single && spread <= MOST_SPREAD_IN_SINGLE && dc_suits_single(s->diagonal);
}

static bool is_of_graph(const dc_hodge *h, dc_system system) {
    return system == DC_CELLS || (system == DC_GAUGE && !h->op->consistent);
}

/* A system's matrix on either of the operator's complexes. */
static dc_status find_matrix(dc_hodge *h, dc_system system, const dc_complex *forms,
                             dc_matrix **matrix) {
    dc_operator *op = h->op;
    const int degree = degree_of(h, system);
    *matrix = op->stiffness;
    if (system == DC_STIFFNESS && forms == op->forms) return DC_OK;
    if (!is_of_graph(h, system))
        return assemble(h, forms, degree, &op->theta[degree + 1], false, matrix);
    DC_TRY(dc_graph_laplacian(&h->pool, op, forms, degree, matrix));
    dc_operator_counts(op, *matrix);
    return DC_OK;
}

static dc_status build_cycle(dc_hodge *h, dc_system system, const dc_matrix *matrix, bool single,
                             dc_map *cycle) {
    const dc_operator *op = h->op;
    const int degree = degree_of(h, system);
    const bool graph = is_of_graph(h, system);
    dc_matrix *assembled = NULL;
    if (!dc_operator_is_lowest(op)) DC_TRY(find_matrix(h, system, op->lowest, &assembled));
    const dc_matrix *lowest = assembled ? assembled : matrix;
    DC_TRY(graph ? cycle_for_graph(h, system == DC_CELLS, lowest, single, cycle)
                 : cycle_for_forms(h, degree, lowest, single, cycle));
    if (lowest == matrix) return DC_OK;
    const int order = op->forms->spaces[degree]->basis.element.order;
    return dc_order_cycle_in(&h->pool, matrix, graph || order == 1 ? 0 : order, lowest->columns,
                             *cycle, kind_of(h, degree, single), cycle);
}

static dc_status build(dc_hodge *h, dc_system system, dc_hodge_system *s) {
    MPI_Comm comm = h->op->mesh->comm;
    dc_matrix *matrix = NULL;
    DC_TRY(find_matrix(h, system, h->op->forms, &matrix));
    *s = (dc_hodge_system){matrix, degree_of(h, system), dc_vector_in(&h->pool, matrix->columns),
                           .cg = dc_cg_state_in(&h->pool, matrix->columns)};
    DC_TRY(dc_pool_agree(&h->pool, comm));
    dc_matrix_diagonal(matrix, s->diagonal);
    const bool single = suits_single(h, s);
    dc_map cycle;
    DC_TRY(build_cycle(h, system, matrix, single, &cycle));
    s->multigrid = dc_converted_in(&h->pool, cycle, matrix->columns, single);
    return dc_pool_agree(&h->pool, comm);
}

dc_status dc_hodge_cell_inverse(dc_hodge *h, const dc_matrix **inverse) {
    if (!h->cell_inverse) {
        DC_SCOPE(scratch);
        const dc_cost before = dc_hodge_spent(h);
        dc_local mass, local;
        DC_TRY(dc_operator_local_mass(h->op, &scratch, DC_L2, &mass));
        DC_TRY(dc_local_inverse(&scratch, &mass, &local));
        DC_TRY(dc_assemble(&h->pool, &local, (dc_pattern){0}, &h->cell_inverse));
        dc_hodge_book_setup(h, before);
    }
    *inverse = h->cell_inverse;
    return DC_OK;
}

dc_status dc_hodge_pieces(dc_hodge *h, int degree, const dc_pieces **found) {
    if (!h->pieces[degree]) {
        const dc_cost before = dc_hodge_spent(h);
        dc_pieces *pieces = DC_NEW(&h->pool, dc_pieces, 1);
        DC_TRY(dc_pool_agree(&h->pool, h->op->mesh->comm));
        DC_TRY(dc_graph_pieces(&h->pool, h->op, degree, pieces));
        h->pieces[degree] = pieces;
        dc_hodge_book_setup(h, before);
    }
    *found = h->pieces[degree];
    return DC_OK;
}

dc_cost dc_hodge_spent(const dc_hodge *h) {
    return (dc_cost){dc_seconds() - h->setup.seconds,
                     dc_operator_applications(h->op) - h->setup.applications,
                     dc_heap_bytes() - h->setup.bytes};
}

void dc_hodge_book_setup(dc_hodge *h, dc_cost before) {
    const dc_cost now = dc_hodge_spent(h);
    h->setup.seconds += now.seconds - before.seconds;
    h->setup.applications += now.applications - before.applications;
    h->setup.bytes += now.bytes - before.bytes;
}

dc_status dc_hodge_prepare(dc_hodge *h, dc_system system) {
    if (h->systems[system].matrix) return DC_OK;
    const dc_cost before = dc_hodge_spent(h);
    dc_hodge_system built;
    DC_TRY(find_aggregates(h));
    DC_TRY(build(h, system, &built));
    h->systems[system] = built;
    dc_hodge_book_setup(h, before);
    return DC_OK;
}

void dc_hodge_choose(dc_hodge *h, bool single, const dc_own_smoother *own) {
    single = single && !own;
    if (h->single == single && h->own == own) return;
    dc_pool_release(&h->pool);
    *h = (dc_hodge){h->op, h->survey, h->backend, .single = single, .own = own};
}
