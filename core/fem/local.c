#include "fem/local.h"

#include "fem/element.h"
#include "mesh/topology.h"

#include <math.h>
#include <string.h>

static void integrate_mass(const dc_element *e, const dc_weight *weight, double *weighted,
                           double *m) {
    const ptrdiff_t n = e->functions;
    for (ptrdiff_t i = 0; i < n; i++) {
        for (int q = 0, s = 0; q < e->at.count; q++)
            for (int c = 0; c < e->components; c++, s++)
                weighted[s] = e->measures[q] * e->basis[i * e->samples + s];
        dc_weight_apply(weight, e->at.count, weighted);
        for (ptrdiff_t j = 0; j <= i; j++) m[i * n + j] = dc_element_pair(e, (int)j, weighted);
    }
    for (ptrdiff_t i = 0; i < n; i++) {
        for (ptrdiff_t j = 0; j < i; j++) {
            double *entry = &m[i * n + j];
            if (*entry * *entry < 1e-26 * m[i * n + i] * m[j * n + j]) *entry = 0;
            m[j * n + i] = *entry;
        }
    }
}

static dc_status fill_mass(dc_pool *pool, const dc_field *field, int points, dc_local *mass) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = mass->mesh;
    dc_element *e = NULL;
    DC_TRY(dc_element_in(&scratch, mesh, mass->row_degree, points, DC_WHOLE_CELL, &e));
    dc_weight weight = dc_weight_in(&scratch, field, e->degree, e->at.count);
    dc_weight previous = dc_weight_in(&scratch, field, e->degree, e->at.count);
    double *weighted = DC_NEW(&scratch, double, e->samples), *values = NULL;
    dc_index *kind = DC_NEW(pool, dc_index, mesh->cells);
    DC_TRY(dc_pool_status(scratch.failed ? &scratch : pool));

    const size_t size = (size_t)e->functions * (size_t)e->functions;
    size_t room = 0;
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        const bool new_shape = mesh->shapes[cell] == cell;
        if (new_shape || weight.field) DC_TRY(dc_element_visit(e, cell));
        DC_TRY(dc_weight_evaluate(&weight, &e->at));
        const size_t bytes = (size_t)weight.count * sizeof(double);
        if (new_shape || memcmp(weight.values, previous.values, bytes) != 0) {
            const size_t at = (size_t)mass->kinds++ * size;
            if (!DC_RESERVE(pool, values, room, at + size)) break;
            integrate_mass(e, &weight, weighted, values + at);
            memcpy(previous.values, weight.values, bytes);
        }
        kind[cell] = mass->kinds - 1;
    }
    mass->kind = kind;
    mass->values = values;
    return dc_pool_status(pool);
}

dc_status dc_local_mass(dc_pool *pool, const dc_mesh *mesh, int degree, const dc_field *weight,
                        int points, dc_local *mass) {
    *mass = (dc_local){.mesh = mesh, .row_degree = degree, .column_degree = degree};
    return dc_agree(mesh->comm, fill_mass(pool, weight, points, mass));
}

/* Adds (M D)ᵀ to `out`, for M with `rows` rows. */
static void multiply_and_transpose(const dc_incidence *d, int rows, const double *m, double *out) {
    const int inner = d->mesh->cell->count[d->dimension + 1];
    for (int j = 0; j < inner; j++)
        for (int at = 0; at < d->length; at++)
            for (int i = 0; i < rows; i++)
                out[d->slots[j][at] * rows + i] += m[i * inner + j] * d->signs[j][at];
}

dc_status dc_local_differentiate(dc_pool *pool, const dc_local *m, dc_sides sides,
                                 dc_local *result) {
    const dc_incidence d = dc_incidence_of(m->mesh, m->row_degree - 1);
    const int upper = m->mesh->cell->count[m->row_degree],
              lower = m->mesh->cell->count[d.dimension];
    const ptrdiff_t size = (ptrdiff_t)lower * (sides == DC_BOTH_SIDES ? lower : upper);
    double *values = DC_NEW(pool, double, m->kinds *size);
    DC_TRY(dc_pool_agree(pool, m->mesh->comm));

    for (ptrdiff_t kind = 0; kind < m->kinds; kind++) {
        /* M is symmetric, so the transpose of M D is Dᵀ M. */
        double left[DC_MAX_ENTITIES * DC_MAX_ENTITIES] = {0}, *out = values + kind * size;
        multiply_and_transpose(&d, upper, m->values + kind * upper * upper, left);
        if (sides == DC_BOTH_SIDES) multiply_and_transpose(&d, lower, left, out);
        for (int i = 0; i < lower && sides != DC_BOTH_SIDES; i++)
            for (int j = 0; j < upper; j++)
                out[sides == DC_LEFT ? i * upper + j : j * lower + i] = left[i * upper + j];
    }
    *result = *m;
    result->row_degree -= (sides & DC_LEFT) != 0;
    result->column_degree -= (sides & DC_RIGHT) != 0;
    result->values = values;
    return DC_OK;
}
