/* Integrals of fields against a space's functions: loads and distances. */
#include "assembly/integrals.h"

#include "base/comm.h"
#include "base/prefetch.h"
#include "linalg/dense.h"
#include "mesh/topology.h"
#include "space/sampling.h"
#include "space/space.h"

#include <divcurl/assembly.h>

#include <math.h>
#include <string.h>

/* A space at the Gauss points of a cell or side, with a weight and room for two sets of samples. */
typedef struct {
    const dc_space *space;
    dc_mapping *mapping;
    dc_table table;
    dc_weight weight;
    double *samples, *spare;
} integrator;

static dc_status start(integrator *in, dc_pool *pool, const dc_space *space, const dc_field *weight,
                       int points, int side) {
    in->space = space;
    DC_TRY(dc_gauss_mapping_in(pool, space->mesh, points, side, &in->mapping));
    DC_TRY(dc_table_in(pool, &space->basis, &in->mapping->rule, false, &in->table));
    in->weight = dc_weight_in(pool, weight, space->basis.degree, in->mapping->at.count);
    in->samples = DC_NEW(pool, double, 3 * in->mapping->at.count);
    in->spare = DC_NEW(pool, double, 3 * in->mapping->at.count);
    return dc_pool_status(pool);
}

static dc_status visit(integrator *in, dc_index cell, const dc_field *v, int components,
                       double *samples) {
    DC_TRY(dc_mapping_visit(in->mapping, cell));
    if (in->weight.field) DC_TRY(dc_weight_evaluate(&in->weight, &in->mapping->at));
    return dc_sample_field(v, components, &in->mapping->at, samples);
}

/* samples = n ⋆ spare, where spare has so many components. */
static void multiply_by_normal(const integrator *in, int components) {
    const dc_points *at = &in->mapping->at;
    for (ptrdiff_t q = 0; q < at->count; q++) {
        const double *v = in->spare + q * components;
        double *product = in->samples + q * in->table.components;
        if (in->table.components == 1)
            *product = dc_dot3(at->normals[q], v);
        else if (components == 3)
            dc_cross3(at->normals[q], v, product);
        else
            for (int c = 0; c < 3; c++) product[c] = at->normals[q][c] * *v;
    }
}

/* Adds the integrals of Θ samples times each function, and overwrites the samples. */
static void add_to_load(integrator *in, dc_vector *load) {
    const dc_mapping *m = in->mapping;
    const dc_basis *basis = &in->space->basis;
    if (in->weight.field) dc_weight_apply(&in->weight, m->at.count, in->samples);
    dc_mapping_pull_back_load(m, basis->degree, in->samples);
    double integrals[DC_MAX_FUNCTIONS];
    dc_table_test(&in->table, dc_space_turn(in->space, m->at.cell), in->samples, integrals);
    dc_scatter_cell(&in->space->numbering, m->at.cell, integrals, load->values);
}

static inline __attribute__((always_inline)) void
prefetch_entries(const dc_numbering *n, dc_index cell, const dc_vector *vector) {
    dc_prefetch_later(n->of_cell, n->per_cell, cell, n->mesh->cells, vector->values,
                      sizeof(double));
}

static dc_status load_cells(const dc_space *space, const dc_field *weight, const dc_field *v,
                            int points, dc_vector *load) {
    DC_SCOPE(scratch);
    integrator in;
    DC_TRY(start(&in, &scratch, space, weight, points, DC_WHOLE_CELL));
    for (dc_index cell = 0; cell < space->mesh->owned_cells; cell++) {
        prefetch_entries(&space->numbering, cell, load);
        DC_TRY(visit(&in, cell, v, space->basis.components, in.samples));
        add_to_load(&in, load);
    }
    return DC_OK;
}

static dc_status load_sides(const dc_space *space, const dc_field *weight, const dc_field *v,
                            const dc_tags *sides, int points, dc_vector *load) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = space->mesh;
    const int dimension = mesh->cell->dimension - 1;
    integrator by_slot[DC_MAX_SIDES] = {0};
    for (int slot = 0; slot < mesh->cell->count[dimension]; slot++)
        DC_TRY(start(&by_slot[slot], &scratch, space, weight, points, slot));
    const int components = v->components == 1 && space->basis.components == 3 ? 1 : 3;
    for (dc_index side = 0; side < mesh->entities[dimension].layout->owned; side++) {
        if (!dc_mesh_side_is_in(mesh, side, sides)) continue;
        const dc_place home = dc_mesh_home(mesh, dimension, side);
        integrator *in = &by_slot[home.slot];
        in->mapping->at.side_tag = mesh->side_tags[side];
        DC_TRY(visit(in, home.cell, v, components, in->spare));
        multiply_by_normal(in, components);
        add_to_load(in, load);
    }
    return DC_OK;
}

void dc_begin_load(dc_vector *load) {
    for (dc_index i = load->layout->owned; i < load->layout->local; i++) load->values[i] = 0;
}

dc_status dc_end_load(dc_status status, dc_vector *load) {
    DC_TRY(dc_agree(load->layout->comm, status));
    dc_vector_collect_ghosts(load);
    return DC_OK;
}

dc_status dc_assemble_load(const dc_space *space, const dc_field *weight, const dc_field *v,
                           int points, dc_vector *load) {
    if (!dc_field_is_set(v)) return DC_OK;
    dc_begin_load(load);
    return dc_end_load(load_cells(space, weight, v, points, load), load);
}

dc_status dc_assemble_boundary_load(const dc_space *space, const dc_field *weight,
                                    const dc_field *v, const dc_tags *sides, int points,
                                    dc_vector *load) {
    if (!dc_field_is_set(v)) return DC_OK;
    dc_begin_load(load);
    return dc_end_load(load_sides(space, weight, v, sides, points, load), load);
}

/* The square of the weighted norm of samples - spare in the cell last visited. It overwrites both.
 */
static double weighted_square(const integrator *in) {
    const int points = in->mapping->at.count, components = in->table.components;
    double *difference = in->samples, *weighted = in->weight.field ? in->spare : in->samples;
    dc_dense_add(points * components, difference, -1, in->spare);
    if (in->weight.field) {
        memcpy(weighted, difference, (size_t)(points * components) * sizeof *weighted);
        dc_weight_apply(&in->weight, points, weighted);
    }
    double sum = 0;
    for (ptrdiff_t q = 0; q < points; q++)
        sum += in->mapping->measures[q] * (components == 1
                                               ? difference[q] * weighted[q]
                                               : dc_dot3(difference + 3 * q, weighted + 3 * q));
    return sum;
}

static dc_status sum_squares(const dc_space *space, const dc_vector *function,
                             const dc_field *weight, const dc_field *v, int points, double *total,
                             double *by_cell) {
    DC_SCOPE(scratch);
    integrator in;
    DC_TRY(start(&in, &scratch, space, weight, points, DC_WHOLE_CELL));
    for (dc_index cell = 0; cell < space->mesh->owned_cells; cell++) {
        DC_TRY(visit(&in, cell, v, space->basis.components, in.samples));
        double coefficients[DC_MAX_FUNCTIONS];
        prefetch_entries(&space->numbering, cell, function);
        dc_gather_cell(&space->numbering, cell, function->values, coefficients);
        dc_sum_samples(space, &in.table, in.mapping, coefficients, in.spare);
        const double square = weighted_square(&in);
        *total += square;
        if (by_cell) by_cell[cell] += square;
    }
    return DC_OK;
}

dc_status dc_space_distance(const dc_space *space, const dc_vector *function,
                            const dc_field *weight, const dc_field *v, int points, double *distance,
                            double *by_cell) {
    dc_vector_update_ghosts(function);
    double total = 0;
    DC_TRY(dc_agree(space->mesh->comm,
                    sum_squares(space, function, weight, v, points, &total, by_cell)));
    *distance = sqrt(dc_sum(space->mesh->comm, total));
    return DC_OK;
}
