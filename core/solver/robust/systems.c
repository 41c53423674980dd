/* Builds each system of the Hodge decomposition, and its preconditioner, when it is first needed.
 */
#include "base/heap.h"
#include "base/vec3.h"
#include "linalg/unstored.h"
#include "lsfem/batched.h"
#include "solver/robust/auxiliary.h"
#include "solver/robust/graphs.h"
#include "solver/robust/hodge.h"
#include "solver/robust/orders.h"

#include <divcurl/process.h>

#include <math.h>
#include <string.h>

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

static dc_status lumped_laplacian(dc_hodge *h, const dc_field *weight, const dc_matrix **matrix) {
    dc_matrix *lumped = weight->evaluate ? NULL : h->unit_matrix;
    if (!lumped) DC_TRY(assemble(h, h->op->lowest, 0, weight, true, &lumped));
    if (!weight->evaluate) h->unit_matrix = lumped;
    *matrix = lumped;
    return DC_OK;
}

static dc_status find_aggregates(dc_hodge *h) {
    if (h->aggregates.layout) return DC_OK;
    dc_aggregates aggregates;
    DC_TRY((h->op->mesh->cell->simplex ? dc_graph_aggregates : dc_aggregate_nodes)(
        &h->pool, h->op->mesh, h->backend, &aggregates));
    h->aggregates = aggregates;
    return DC_OK;
}

static dc_cycle_kind kind_of(const dc_hodge *h, int form, bool single) {
    return (dc_cycle_kind){single, h->own, form};
}

/* The multigrid for the lumped nodal Laplacian with a weight. `matrix` is that, or NULL if it is
 * yet to be assembled. */
static dc_status nodal_laplacian(dc_hodge *h, const dc_field *weight, const dc_matrix *matrix,
                                 bool single, dc_laplacian **laplacian) {
    *laplacian = h->unit_laplacian[single];
    if (!weight->evaluate && *laplacian) return DC_OK;
    if (!matrix) DC_TRY(lumped_laplacian(h, weight, &matrix));
    DC_TRY(find_aggregates(h));
    DC_TRY(dc_laplacian_in(&h->pool, h->backend, matrix, h->op->harmonic_counts[0] > 0,
                           &h->aggregates, kind_of(h, 0, single), laplacian));
    if (!weight->evaluate) h->unit_laplacian[single] = *laplacian;
    return DC_OK;
}

/* For D_jᵀ M_{j+1} D_j among the Whitney forms. */
static dc_status cycle_for_forms(dc_hodge *h, int degree, const dc_smoothable *a, bool single,
                                 dc_map *cycle) {
    const dc_field *weight = &h->op->theta[degree + 1];
    dc_laplacian *laplacian = NULL;
    if (degree == 0) {
        const bool is_lumped = h->op->mesh->cell->simplex; /* which has no parallel edges */
        DC_TRY(nodal_laplacian(h, weight, is_lumped ? a->matrix : NULL, single, &laplacian));
        if (!is_lumped) DC_TRY(dc_laplacian_like(&h->pool, laplacian, a->matrix, &laplacian));
        *cycle = dc_laplacian_cycle(laplacian);
        return DC_OK;
    }
    /* A tensor on the curl says nothing of directions in the gradient. Only its size carries over.
     */
    DC_SCOPE(scratch);
    const dc_field scalar = dc_isotropic_part_in(&scratch, *weight);
    DC_TRY(dc_pool_agree(&scratch, h->op->mesh->comm));
    DC_TRY(nodal_laplacian(h, &scalar, NULL, single, &laplacian));
    DC_TRY(dc_laplacian_lighter(&h->pool, laplacian, &laplacian));
    return dc_auxiliary_cycle_in(&h->pool, h->op, a, dc_laplacian_cycle(laplacian),
                                 kind_of(h, degree, single), cycle);
}

/* Each tree is taken to lie at a node of its root. */
static dc_status aggregate_trees(dc_hodge *h, dc_aggregates *aggregates) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = h->op->mesh;
    const dc_index count = h->trees->layout->owned;
    double(*positions)[3] = dc_pool_allocate(&scratch, (size_t)count, sizeof *positions);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    for (dc_index tree = 0; tree < count; tree++)
        memcpy(positions[tree], mesh->coordinates[dc_mesh_cell(mesh, 0, h->trees->roots[tree])[0]],
               sizeof *positions);
    return dc_aggregate_rows(&h->pool, h->trees->laplacian, (const double(*)[3])positions,
                             h->backend, aggregates);
}

/* For the graph of nodes (degree 0), or of trees of cells (3). */
static dc_status cycle_for_graph(dc_hodge *h, int degree, const dc_matrix *matrix, bool single,
                                 dc_map *cycle) {
    dc_aggregates of_trees;
    DC_TRY(degree == 0 ? find_aggregates(h) : aggregate_trees(h, &of_trees));
    dc_laplacian *laplacian = NULL;
    DC_TRY(dc_laplacian_in(&h->pool, h->backend, matrix, h->op->harmonic_counts[degree] > 0,
                           degree == 0 ? &h->aggregates : &of_trees, kind_of(h, degree, single),
                           &laplacian));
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
    return h->single && spread <= MOST_SPREAD_IN_SINGLE && dc_suits_single(s->a.diagonal);
}

static bool is_of_graph(const dc_hodge *h, dc_system system) {
    return system == DC_CELLS || (system == DC_GAUGE && !h->op->consistent);
}

/* A system's matrix on either of the operator's complexes. */
static dc_status find_matrix(dc_hodge *h, dc_system system, const dc_complex *forms,
                             const dc_matrix **matrix) {
    dc_operator *op = h->op;
    const int degree = degree_of(h, system);
    dc_matrix *made = NULL;
    if (system == DC_STIFFNESS && forms == op->forms) {
        DC_TRY(dc_operator_store_stiffness(op));
        *matrix = op->stiffness;
    } else if (system == DC_CELLS) {
        const dc_trees *trees = NULL;
        DC_TRY(dc_hodge_trees(h, &trees));
        *matrix = trees->laplacian;
    } else if (is_of_graph(h, system)) {
        DC_TRY(dc_graph_laplacian(&h->pool, op, forms, &made));
        dc_operator_counts(op, *matrix = made);
    } else if (degree == 0 && forms == op->lowest && op->mesh->cell->simplex) {
        DC_TRY(lumped_laplacian(h, &op->theta[1], matrix));
    } else if (forms == op->forms && op->batched) {
        DC_TRY(dc_operator_batched_in(&h->pool, op, degree + 1, DC_BOTH_SIDES, &made));
        *matrix = made;
    } else {
        DC_TRY(assemble(h, forms, degree, &op->theta[degree + 1], false, &made));
        *matrix = made;
    }
    return DC_OK;
}

/* The same in the form whose products are quickest. */
static dc_status find_smoothable(dc_hodge *h, dc_system system, const dc_complex *forms,
                                 dc_smoothable *a) {
    if (degree_of(h, system) == 1 && forms == h->op->lowest && !h->own &&
        dc_suits_cellwise(h->op->mesh)) {
        dc_cellwise *parts = h->op->degree == DC_HCURL ? h->op->cellwise : NULL;
        if (!parts) DC_TRY(dc_cellwise_in(&h->pool, h->op, DC_HCURL, &parts));
        *a = (dc_smoothable){{dc_cellwise_sweep, parts}, dc_cellwise_diagonal(parts), NULL};
        return DC_OK;
    }
    const dc_matrix *matrix = NULL;
    DC_TRY(find_matrix(h, system, forms, &matrix));
    return dc_smoothable_in(&h->pool, matrix, a);
}

static dc_status build_cycle(dc_hodge *h, dc_system system, const dc_smoothable *a, bool single,
                             dc_map *cycle) {
    const dc_operator *op = h->op;
    const int degree = degree_of(h, system);
    const bool graph = is_of_graph(h, system);
    const bool is_lowest = dc_operator_is_lowest(op) || system == DC_CELLS;
    dc_smoothable lowest = *a;
    if (!is_lowest) DC_TRY(find_smoothable(h, system, op->lowest, &lowest));
    DC_TRY(graph ? cycle_for_graph(h, degree, lowest.matrix, single, cycle)
                 : cycle_for_forms(h, degree, &lowest, single, cycle));
    if (is_lowest) return DC_OK;
    const int order = op->forms->spaces[degree]->basis.element.order;
    return dc_order_cycle_in(&h->pool, a->matrix, graph || order == 1 ? 0 : order,
                             lowest.diagonal->layout, *cycle, kind_of(h, degree, single), cycle);
}

static dc_status build(dc_hodge *h, dc_system system) {
    dc_hodge_system *s = &h->systems[system];
    s->degree = degree_of(h, system);
    DC_TRY(find_smoothable(h, system, h->op->forms, &s->a));
    const dc_layout *layout = s->a.diagonal->layout;
    DC_TRY(dc_hodge_first_help(h, system));
    if (s->first_help != DC_EXACT_EVERYWHERE) {
        const bool single = suits_single(h, s);
        dc_map cycle;
        DC_TRY(build_cycle(h, system, &s->a, single, &cycle));
        s->multigrid = dc_converted_in(&h->pool, cycle, layout, single);
    }
    s->cg = dc_cg_state_in(&h->pool, layout);
    return dc_pool_agree(&h->pool, layout->comm);
}

dc_status dc_hodge_assemble(dc_hodge *h, dc_system system) {
    dc_smoothable *a = &h->systems[system].a;
    if (!a->matrix) DC_TRY(find_matrix(h, system, h->op->forms, &a->matrix));
    return dc_matrix_store(a->matrix);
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

dc_status dc_hodge_trees(dc_hodge *h, const dc_trees **found) {
    if (!h->trees) {
        const dc_cost before = dc_hodge_spent(h);
        dc_trees *trees = DC_NEW(&h->pool, dc_trees, 1);
        DC_TRY(dc_pool_agree(&h->pool, h->op->mesh->comm));
        DC_TRY(dc_trees_in(&h->pool, h->op, trees));
        dc_operator_counts(h->op, trees->laplacian);
        h->trees = trees;
        dc_hodge_book_setup(h, before);
    }
    *found = h->trees;
    return DC_OK;
}

dc_status dc_hodge_pieces(dc_hodge *h, int degree, const dc_pieces **found) {
    if (degree == DC_L2) {
        const dc_trees *trees = NULL;
        DC_TRY(dc_hodge_trees(h, &trees));
        *found = &trees->pieces;
        return DC_OK;
    }
    if (!h->floating) {
        const dc_cost before = dc_hodge_spent(h);
        dc_pieces *pieces = DC_NEW(&h->pool, dc_pieces, 1);
        DC_TRY(dc_pool_agree(&h->pool, h->op->mesh->comm));
        DC_TRY(dc_graph_pieces(&h->pool, h->op, pieces));
        h->floating = pieces;
        dc_hodge_book_setup(h, before);
    }
    *found = h->floating;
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
    if (h->systems[system].a.diagonal) return DC_OK;
    const dc_cost before = dc_hodge_spent(h);
    const dc_status status = build(h, system);
    if (status != DC_OK) h->systems[system] = (dc_hodge_system){0};
    dc_hodge_book_setup(h, before);
    return status;
}

void dc_hodge_choose(dc_hodge *h, bool single, const dc_own_smoother *own) {
    single = single && !own;
    if (h->single == single && h->own == own) return;
    dc_pool_release(&h->pool);
    *h = (dc_hodge){h->op, h->survey, h->backend, .single = single, .own = own};
}
