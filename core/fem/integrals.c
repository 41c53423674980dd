/* Integrals of fields against forms: loads and distances. */
#include "base/comm.h"
#include "base/vec3.h"
#include "fem/element.h"
#include "mesh/topology.h"

#include <math.h>
#include <string.h>

/* An element, with a weight and room for two sets of samples. */
typedef struct {
    dc_element *e;
    dc_weight weight;
    double *samples, *spare;
} integrator;

static dc_status start(integrator *in, dc_pool *pool, const dc_mesh *mesh, int degree,
                       const dc_field *weight, int points, int face) {
    DC_TRY(dc_element_in(pool, mesh, degree, points, face, &in->e));
    in->weight = dc_weight_in(pool, weight, degree, in->e->at.count);
    in->samples = DC_NEW(pool, double, 3 * in->e->at.count);
    in->spare = DC_NEW(pool, double, 3 * in->e->at.count);
    return dc_pool_status(pool);
}

static dc_status visit(integrator *in, dc_index cell, const dc_field *v, int components) {
    DC_TRY(dc_element_visit(in->e, cell));
    DC_TRY(dc_weight_evaluate(&in->weight, &in->e->at));
    return dc_sample_field(v, components, &in->e->at, in->samples);
}

/* spare = Θ samples, times each point's share of the volume. */
static void weigh_by_volume(const integrator *in) {
    const dc_element *e = in->e;
    for (int q = 0, s = 0; q < e->at.count; q++)
        for (int c = 0; c < e->components; c++, s++) in->spare[s] = e->measures[q] * in->samples[s];
    dc_weight_apply(&in->weight, e->at.count, in->spare);
}

/* spare = Θ (n ⋆ samples), times each point's share of the area. */
static void weigh_by_area(const integrator *in, int components) {
    const dc_element *e = in->e;
    for (ptrdiff_t q = 0; q < e->at.count; q++) {
        const double *v = in->samples + q * components;
        double *product = in->spare + q * e->components;
        if (e->components == 1)
            *product = dc_dot3(e->normals[q], v);
        else if (components == 3)
            dc_cross3(e->normals[q], v, product);
        else
            for (int c = 0; c < 3; c++) product[c] = e->normals[q][c] * *v;
    }
    dc_weight_apply(&in->weight, e->at.count, in->spare);
}

static void add_to_load(const integrator *in, dc_index cell, dc_vector *load) {
    const dc_element *e = in->e;
    const dc_index *entities = dc_mesh_cell(e->mesh, e->degree, cell);
    for (int i = 0; i < e->functions; i++)
        load->values[entities[i]] +=
            dc_mesh_sign(e->mesh, e->degree, cell, i) * dc_element_pair(e, i, in->spare);
}

static dc_status load_cells(const dc_mesh *mesh, int degree, const dc_field *weight,
                            const dc_field *v, int points, dc_vector *load) {
    DC_SCOPE(scratch);
    integrator in;
    DC_TRY(start(&in, &scratch, mesh, degree, weight, points, DC_WHOLE_CELL));
    for (dc_index cell = 0; cell < mesh->owned_cells; cell++) {
        DC_TRY(visit(&in, cell, v, in.e->components));
        weigh_by_volume(&in);
        add_to_load(&in, cell, load);
    }
    return DC_OK;
}

static dc_status load_sides(const dc_mesh *mesh, int degree, const dc_field *weight,
                            const dc_field *v, const dc_tags *sides, int points, dc_vector *load) {
    DC_SCOPE(scratch);
    integrator by_slot[DC_MAX_SIDES] = {0};
    for (int slot = 0; slot < mesh->cell->count[2]; slot++)
        DC_TRY(start(&by_slot[slot], &scratch, mesh, degree, weight, points, slot));
    const int components = v->components == 1 && dc_form_components(degree) == 3 ? 1 : 3;
    for (dc_index side = 0; side < mesh->entities[2].layout->owned; side++) {
        if (!dc_mesh_side_is_in(mesh, side, sides)) continue;
        const dc_place home = dc_mesh_home(mesh, 2, side);
        DC_TRY(visit(&by_slot[home.slot], home.cell, v, components));
        weigh_by_area(&by_slot[home.slot], components);
        add_to_load(&by_slot[home.slot], home.cell, load);
    }
    return DC_OK;
}

/* Each rank integrates over its own cells, and sends what falls on ghosts to their owners. */
static void clear_ghosts(dc_vector *load) {
    for (dc_index i = load->layout->owned; i < load->layout->local; i++) load->values[i] = 0;
}

dc_status dc_form_load(const dc_mesh *mesh, int degree, const dc_field *weight, const dc_field *v,
                       int points, dc_vector *load) {
    if (!dc_field_is_set(v)) return DC_OK;
    clear_ghosts(load);
    DC_TRY(dc_agree(mesh->comm, load_cells(mesh, degree, weight, v, points, load)));
    dc_vector_collect_ghosts(load);
    return DC_OK;
}

dc_status dc_form_boundary_load(const dc_mesh *mesh, int degree, const dc_field *weight,
                                const dc_field *v, const dc_tags *sides, int points,
                                dc_vector *load) {
    if (!dc_field_is_set(v)) return DC_OK;
    clear_ghosts(load);
    DC_TRY(dc_agree(mesh->comm, load_sides(mesh, degree, weight, v, sides, points, load)));
    dc_vector_collect_ghosts(load);
    return DC_OK;
}

static dc_status sum_squares(const dc_mesh *mesh, int degree, const dc_vector *form,
                             const dc_field *weight, const dc_field *v, int points, double *total,
                             double *by_cell) {
    DC_SCOPE(scratch);
    integrator in;
    DC_TRY(start(&in, &scratch, mesh, degree, weight, points, DC_WHOLE_CELL));
    const dc_element *e = in.e;
    const int samples = e->samples;
    for (dc_index cell = 0; cell < mesh->owned_cells; cell++) {
        DC_TRY(visit(&in, cell, v, e->components));
        for (int i = 0; i < e->functions; i++) {
            const double coefficient = dc_mesh_sign(mesh, degree, cell, i) *
                                       form->values[dc_mesh_cell(mesh, degree, cell)[i]];
            const double *basis = e->basis + (ptrdiff_t)i * samples;
#pragma omp simd
            for (int s = 0; s < samples; s++) in.samples[s] -= coefficient * basis[s];
        }
        weigh_by_volume(&in);
        double square = 0;
#pragma omp simd reduction(+ : square)
        for (int s = 0; s < samples; s++) square += in.samples[s] * in.spare[s];
        *total += square;
        if (by_cell) by_cell[cell] += square;
    }
    return DC_OK;
}

dc_status dc_form_distance(const dc_mesh *mesh, int degree, const dc_vector *form,
                           const dc_field *weight, const dc_field *v, int points, double *distance,
                           double *by_cell) {
    dc_vector_update_ghosts(form);
    double total = 0;
    DC_TRY(
        dc_agree(mesh->comm, sum_squares(mesh, degree, form, weight, v, points, &total, by_cell)));
    *distance = sqrt(dc_sum(mesh->comm, total));
    return DC_OK;
}
