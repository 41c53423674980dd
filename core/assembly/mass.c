/* Integrates the cells' mass and stiffness matrices. With P for the map of the reference functions,
 * each is Σ φ_i · G φ_j over the Gauss points, with the metric G = weight det(J) Pᵀ Θ P. */
#include "assembly/local.h"

#include "linalg/dense.h"
#include "space/sampling.h"

#include <string.h>

/* An entry below this share of its two diagonal ones is what rounding left of a zero. */
static const double ROUNDED_ZERO = 1e-13;

/* The entries of a symmetric metric, the diagonal first. That of scalars has only the first. */
static const int term_rows[DC_METRIC_TERMS] = {0, 1, 2, 0, 0, 1},
                 term_columns[DC_METRIC_TERMS] = {0, 1, 2, 1, 2, 2};

typedef struct {
    const dc_space *space;
    dc_mapping *mapping;
    dc_table table;
    dc_weight weight;
    double *metrics;  /* [point][term] */
    double *weighted; /* one function's samples, times the metrics */
} integrator;

/* det(J) Pᵀ Θ P at a point of the cell last visited, times `scale`. */
static void find_metric(const integrator *in, int point, double scale, double metric[]) {
    const dc_jacobian *j = dc_mapping_jacobian(in->mapping, point);
    const int degree = in->table.degree;
    const double inverse = 1 / j->determinant;
    if (in->table.components == 1) {
        metric[0] = scale * (degree == 0 ? j->determinant : inverse);
        dc_weight_apply_at(&in->weight, point, metric);
        return;
    }
    const double(*columns)[3] = degree == 1 ? j->cofactors : j->tangents; /* of det(J) P */
    dc_value weighted[3];
    for (int a = 0; a < 3; a++)
        for (int c = 0; c < 3; c++) weighted[a][c] = scale * inverse * columns[a][c];
    for (int a = 0; a < 3 && in->weight.field; a++)
        dc_weight_apply_at(&in->weight, point, weighted[a]);
    for (int t = 0; t < DC_METRIC_TERMS; t++)
        metric[t] = dc_dot3(columns[term_rows[t]], weighted[term_columns[t]]);
}

static void weigh_samples(const integrator *in, const double *samples) {
    for (ptrdiff_t q = 0; q < in->table.rule->count; q++) {
        const double *g = in->metrics + DC_METRIC_TERMS * q, *v = samples + 3 * q;
        if (in->table.components == 1) {
            in->weighted[q] = g[0] * samples[q];
            continue;
        }
        in->weighted[3 * q] = g[0] * v[0] + g[3] * v[1] + g[4] * v[2];
        in->weighted[3 * q + 1] = g[3] * v[0] + g[1] * v[1] + g[5] * v[2];
        in->weighted[3 * q + 2] = g[4] * v[0] + g[5] * v[1] + g[2] * v[2];
    }
}

/* The matrix for in->metrics. */
static void integrate(integrator *in, int turn, double *m) {
    const ptrdiff_t n = in->space->basis.count, length = dc_table_length(&in->table);
    const double *functions = dc_table_of(&in->table, turn);
    for (ptrdiff_t i = 0; i < n; i++) {
        weigh_samples(in, functions + i * length);
        for (ptrdiff_t j = 0; j <= i; j++)
            m[i * n + j] = m[j * n + i] =
                dc_dense_dot((int)length, functions + j * length, in->weighted);
    }
}

static void clear_rounding(ptrdiff_t n, double *m) {
    for (ptrdiff_t i = 0; i < n; i++)
        for (ptrdiff_t j = 0; j < i; j++)
            if (m[i * n + j] / m[i * n + i] * (m[i * n + j] / m[j * n + j]) <
                ROUNDED_ZERO * ROUNDED_ZERO)
                m[i * n + j] = m[j * n + i] = 0;
}

static void integrate_cell(integrator *in, double *m) {
    for (int q = 0; q < in->table.rule->count; q++)
        find_metric(in, q, in->table.rule->weights[q],
                    in->metrics + (ptrdiff_t)DC_METRIC_TERMS * q);
    integrate(in, dc_space_turn(in->space, in->mapping->at.cell), m);
    clear_rounding(in->space->basis.count, m);
}

/* The matrices of the reference cell, one for each term of the metric and each turn in use. */
static dc_status integrate_terms(dc_pool *pool, integrator *in, dc_local *local) {
    const dc_space *space = in->space;
    const ptrdiff_t size = (ptrdiff_t)space->basis.count * space->basis.count;
    bool in_use[DC_TURNS] = {false};
    for (dc_index cell = 0; cell < space->mesh->cells; cell++)
        in_use[dc_space_turn(space, cell)] = true;
    local->turns = space->turns;
    local->matrices = (space->turns ? DC_TURNS : 1) * local->terms;
    local->values = DC_NEW(pool, double, local->matrices *size);
    DC_TRY(dc_pool_status(pool));
    for (int matrix = 0; matrix < local->matrices; matrix++) {
        if (!in_use[matrix / local->terms]) continue;
        for (int at = 0; at < DC_METRIC_TERMS * in->table.rule->count; at++)
            in->metrics[at] = at % DC_METRIC_TERMS == matrix % local->terms
                                  ? in->table.rule->weights[at / DC_METRIC_TERMS]
                                  : 0;
        integrate(in, matrix / local->terms, local->values + matrix * size);
        if (local->terms == 1) clear_rounding(space->basis.count, local->values + matrix * size);
    }
    return DC_OK;
}

/* Gives each cell its kind, and each kind `size` numbers: its factors if `affine`, or its matrix.
 */
static dc_status visit_cells(dc_pool *pool, integrator *in, bool affine, size_t size,
                             dc_local *local) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = in->space->mesh;
    double *previous = DC_NEW(&scratch, double, 9 * in->mapping->at.count), *numbers = NULL;
    dc_index *kind = DC_NEW(pool, dc_index, mesh->cells), kinds = 0;
    DC_TRY(dc_pool_status(scratch.failed ? &scratch : pool));
    size_t room = 0;
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        const bool new_shape = mesh->shapes[cell] == cell ||
                               dc_space_turn(in->space, cell) != dc_space_turn(in->space, cell - 1);
        if (new_shape || in->weight.field) DC_TRY(dc_mapping_visit(in->mapping, cell));
        if (in->weight.field) DC_TRY(dc_weight_evaluate(&in->weight, &in->mapping->at));
        const size_t bytes = (size_t)in->weight.count * sizeof(double);
        if (new_shape || memcmp(in->weight.values, previous, bytes) != 0) {
            const size_t at = (size_t)kinds++ * size;
            if (!DC_RESERVE(pool, numbers, room, at + size)) break;
            if (affine)
                find_metric(in, 0, 1, numbers + at);
            else
                integrate_cell(in, numbers + at);
            if (bytes > 0) memcpy(previous, in->weight.values, bytes);
        }
        kind[cell] = kinds - 1;
    }
    local->kind = kind;
    local->matrices = kinds;
    local->factors = affine ? numbers : NULL;
    local->values = numbers;
    return dc_pool_status(pool);
}

static dc_status fill(dc_pool *pool, const dc_space *space, bool of_derivatives,
                      const dc_field *weight, int points, dc_local *local) {
    DC_SCOPE(scratch);
    const bool affine =
        space->mesh->cell->simplex && (!dc_field_is_set(weight) || weight->cellwise);
    integrator in = {.space = space};
    dc_rule rule;
    DC_TRY(dc_rule_of(space->mesh->cell, points, &rule));
    DC_TRY(dc_gauss_mapping_in(&scratch, space->mesh, affine ? 1 : points, DC_WHOLE_CELL,
                               &in.mapping));
    DC_TRY(dc_table_in(&scratch, &space->basis, &rule, of_derivatives, &in.table));
    in.weight = dc_weight_in(&scratch, weight, in.table.degree, rule.count);
    in.metrics = DC_NEW(&scratch, double, DC_METRIC_TERMS *rule.count);
    in.weighted = DC_NEW(&scratch, double, dc_table_length(&in.table));
    DC_TRY(dc_pool_status(&scratch));
    *local = (dc_local){&space->numbering, &space->numbering,
                        .terms = in.table.components == 1 ? 1 : DC_METRIC_TERMS};
    const size_t n = (size_t)space->basis.count;
    DC_TRY(visit_cells(pool, &in, affine, affine ? (size_t)local->terms : n * n, local));
    return affine ? integrate_terms(pool, &in, local) : DC_OK;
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
