/* Finds the metrics of the cells' mass and stiffness matrices. With P for the map of the reference
 * functions, each is G = weight det(J) Pᵀ Θ P at a Gauss point. */
#include "assembly/local.h"

#include "space/sampling.h"

#include <string.h>

typedef struct {
    const dc_space *space;
    dc_mapping *mapping;
    dc_weight weight;
    dc_integrand *integrand;
} visitor;

/* det(J) Pᵀ Θ P at a point of the cell last visited, times `scale`. */
static inline void find_metric(const visitor *v, int point, double scale, double *restrict metric) {
    static const int term_rows[DC_METRIC_TERMS] = {0, 1, 2, 0, 0, 1},
                     term_columns[DC_METRIC_TERMS] = {0, 1, 2, 1, 2, 2};
    const dc_jacobian *j = dc_mapping_jacobian(v->mapping, point);
    const int degree = v->integrand->table.degree;
    const double factor = degree == 0 ? scale * j->determinant : scale / j->determinant;
    if (v->integrand->terms == 1) {
        metric[0] = factor;
        if (v->weight.field) dc_weight_apply_at(&v->weight, point, metric);
        return;
    }
    const double(*columns)[3] = degree == 1 ? j->cofactors : j->tangents; /* of det(J) P */
    dc_value weighted[3];
    for (int a = 0; a < 3; a++)
        for (int c = 0; c < 3; c++) weighted[a][c] = factor * columns[a][c];
    for (int a = 0; a < 3 && v->weight.field; a++)
        dc_weight_apply_at(&v->weight, point, weighted[a]);
    for (int t = 0; t < DC_METRIC_TERMS; t++)
        metric[t] = dc_dot3(columns[term_rows[t]], weighted[term_columns[t]]);
}

/* Gives each cell its kind, and each kind its turn and its metrics at the mapping's points. Those
 * of an affine cell's one point are without its weight. */
static dc_status visit_cells(dc_pool *pool, dc_pool *of_metrics, visitor *v, bool affine,
                             dc_local *local) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = v->space->mesh;
    const dc_rule *rule = &v->mapping->rule;
    const size_t terms = (size_t)v->integrand->terms, size = terms * (size_t)rule->count;
    double *previous = DC_NEW(&scratch, double, 9 * rule->count), *metrics = NULL;
    dc_index *kind = DC_NEW(pool, dc_index, mesh->cells), kinds = 0;
    uint8_t *turns = DC_NEW(pool, uint8_t, mesh->cells);
    DC_TRY(dc_pool_status(scratch.failed ? &scratch : pool));
    size_t room = 0;
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        const bool new_shape = mesh->shapes[cell] == cell ||
                               dc_space_turn(v->space, cell) != dc_space_turn(v->space, cell - 1);
        if (new_shape || v->weight.field) DC_TRY(dc_mapping_visit(v->mapping, cell));
        if (v->weight.field) DC_TRY(dc_weight_evaluate(&v->weight, &v->mapping->at));
        const size_t bytes = (size_t)v->weight.count * sizeof(double);
        if (new_shape || memcmp(v->weight.values, previous, bytes) != 0) {
            const size_t at = (size_t)kinds * size;
            if (!DC_RESERVE(of_metrics, metrics, room, at + size)) break;
            for (int q = 0; q < rule->count; q++)
                find_metric(v, q, affine ? 1 : rule->weights[q], metrics + at + (size_t)q * terms);
            if (bytes > 0) memcpy(previous, v->weight.values, bytes);
            turns[kinds++] = (uint8_t)dc_space_turn(v->space, cell);
        }
        kind[cell] = kinds - 1;
    }
    local->kind = kind;
    local->matrices = kinds;
    v->integrand->metrics = metrics;
    v->integrand->turns = turns;
    return dc_pool_status(of_metrics);
}

/* Takes the affine cells' metrics as the factors of the reference cell's matrices, of which there
 * is one for each term of the metric and each turn in use. */
static dc_status integrate_terms(dc_pool *pool, const dc_space *space, dc_local *local) {
    dc_integrand *in = local->integrand;
    const ptrdiff_t size = (ptrdiff_t)space->basis.count * space->basis.count;
    bool in_use[DC_TURNS] = {false};
    for (dc_index kind = 0; kind < local->matrices; kind++) in_use[in->turns[kind]] = true;
    local->integrand = NULL;
    local->factors = in->metrics;
    local->turns = space->turns;
    local->matrices = (space->turns ? DC_TURNS : 1) * in->terms;
    local->values = DC_NEW(pool, double, local->matrices *size);
    in->metrics = DC_NEW(pool, double, in->terms * in->rule.count);
    in->turns = DC_NEW(pool, uint8_t, 1);
    DC_TRY(dc_pool_status(pool));
    for (int matrix = 0; matrix < local->matrices; matrix++) {
        in->turns[0] = (uint8_t)(matrix / in->terms);
        if (!in_use[in->turns[0]]) continue;
        for (int at = 0; at < in->terms * in->rule.count; at++)
            in->metrics[at] =
                at % in->terms == matrix % in->terms ? in->rule.weights[at / in->terms] : 0;
        (in->terms == 1 ? dc_integrate_cleanly : dc_integrate)(in, 0,
                                                               local->values + matrix * size);
    }
    return DC_OK;
}

static dc_status fill(dc_pool *pool, const dc_space *space, bool of_derivatives,
                      const dc_field *weight, int points, dc_local *local) {
    DC_SCOPE(scratch);
    const bool affine =
        space->mesh->cell->simplex && (!dc_field_is_set(weight) || weight->cellwise);
    visitor v = {.space = space};
    /* The lowest order's matrices take little more memory than their metrics, and do not wait. */
    const bool at_once = !affine && dc_basis_is_lowest(&space->basis);
    dc_pool *of_metrics = at_once ? &scratch : pool;
    DC_TRY(dc_integrand_in(of_metrics, &space->basis, of_derivatives, points, &v.integrand));
    DC_TRY(
        dc_gauss_mapping_in(&scratch, space->mesh, affine ? 1 : points, DC_WHOLE_CELL, &v.mapping));
    v.weight = dc_weight_in(&scratch, weight, v.integrand->table.degree, v.mapping->at.count);
    DC_TRY(dc_pool_status(&scratch));
    *local = (dc_local){&space->numbering, &space->numbering, .terms = v.integrand->terms,
                        .integrand = v.integrand};
    DC_TRY(visit_cells(pool, of_metrics, &v, affine, local));
    if (at_once) return dc_local_integrate(pool, local);
    return affine ? integrate_terms(pool, space, local) : DC_OK;
}

dc_status dc_local_mass(dc_pool *pool, const dc_space *space, const dc_field *weight, int points,
                        dc_local *mass) {
    return dc_agree(space->mesh->comm, fill(pool, space, false, weight, points, mass));
}

dc_status dc_local_stiffness(dc_pool *pool, const dc_space *space, const dc_field *weight,
                             int points, dc_local *stiffness) {
    if (space->basis.degree == 3)
        return dc_fail(DC_ERROR_INPUT, "the family DC_L2 has no derivative");
    return dc_agree(space->mesh->comm, fill(pool, space, true, weight, points, stiffness));
}
