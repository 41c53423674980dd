/* The map from the reference cell, by the nodal functions of the corners. */
#include "space/mapping.h"

#include "base/lanes.h"
#include "base/prefetch.h"
#include "linalg/precision.h"

#include <divcurl/inspect.h>

#include <math.h>
#include <string.h>

void dc_mapping_move(dc_mapping *m, int count, const double (*xi)[3]) {
    m->at.count = m->rule.count = count;
    m->shape = -1;
    memmove(m->rule.xi, xi, (size_t)count * sizeof *xi);
    for (int q = 0; q < count; q++)
        dc_cell_shape(m->mesh->cell, m->rule.xi[q], m->corners[q].values, m->corners[q].gradients);
}

dc_status dc_mapping_in(dc_pool *pool, const dc_mesh *mesh, const dc_rule *rule, int side,
                        dc_mapping **mapping) {
    dc_mapping *m = *mapping = DC_NEW(pool, dc_mapping, 1);
    DC_TRY(dc_pool_status(pool));
    m->mesh = mesh;
    m->side = side;
    m->refuses_tangled = side == DC_WHOLE_CELL;
    m->measures = DC_NEW(pool, double, rule->count);
    m->corners = DC_NEW(pool, dc_corner_functions, rule->count);
    m->jacobians = DC_NEW(pool, dc_jacobian, rule->count);
    m->x = DC_NEW(pool, dc_value, rule->count);
    m->offsets = DC_NEW(pool, dc_value, rule->count);
    m->normals = side == DC_WHOLE_CELL ? NULL : DC_NEW(pool, dc_value, rule->count);
    DC_TRY(dc_pool_status(pool));
    m->at = (dc_points){.x = (const double(*)[3])m->x,
                        .normals = (const double(*)[3])m->normals,
                        .xi = (const double(*)[3])m->rule.xi};
    memcpy(m->rule.weights, rule->weights, (size_t)rule->count * sizeof(double));
    dc_mapping_move(m, rule->count, rule->xi);
    return DC_OK;
}

dc_status dc_gauss_mapping_in(dc_pool *pool, const dc_mesh *mesh, int points, int side,
                              dc_mapping **mapping) {
    dc_rule rule;
    if (side == DC_WHOLE_CELL) {
        DC_TRY(dc_rule_of(mesh->cell, points, &rule));
    } else {
        const dc_chart chart = dc_chart_of(mesh->cell, mesh->cell->dimension - 1, side, 0, false);
        DC_TRY(dc_rule_on(mesh->cell, &chart, points, &rule));
    }
    return dc_mapping_in(pool, mesh, &rule, side, mapping);
}

dc_status dc_point_mapping_in(dc_pool *pool, const dc_mesh *mesh, int count, const double (*xi)[3],
                              dc_mapping **mapping) {
    dc_rule rule = {.count = count};
    memcpy(rule.xi, xi, (size_t)count * sizeof *xi);
    return dc_mapping_in(pool, mesh, &rule, DC_WHOLE_CELL, mapping);
}

/* The corners' offsets from the first, which lose no digits to the cell's distance from 0. */
static inline void find_offsets(const dc_mesh *mesh, dc_index cell, int corners,
                                dc_value offsets[]) {
    const dc_index *nodes = dc_mesh_cell(mesh, 0, cell);
    for (int i = 0; i < corners; i++)
        dc_subtract3(mesh->coordinates[nodes[i]], mesh->coordinates[nodes[0]], offsets[i]);
}

static double shortest_edge(const dc_cell_type *cell, dc_value offsets[]) {
    double shortest = INFINITY;
    for (int slot = 0; slot < cell->count[1]; slot++) {
        const int *ends = cell->nodes[1] + 2 * slot;
        double edge[3];
        dc_subtract3(offsets[ends[1]], offsets[ends[0]], edge);
        shortest = dc_dot3(edge, edge) < shortest ? dc_dot3(edge, edge) : shortest;
    }
    return sqrt(shortest);
}

dc_points dc_points_in_cell(const dc_mesh *mesh, dc_index cell) {
    dc_value offsets[DC_MAX_NODES];
    find_offsets(mesh, cell, mesh->cell->count[0], offsets);
    dc_points at = {
        .tag = mesh->cell_tags[cell], .cell = cell, .size = shortest_edge(mesh->cell, offsets)};
    dc_cell_centre(mesh, cell, at.centre);
    return at;
}

static void find_jacobian(const dc_cell_type *cell, dc_value offsets[],
                          const dc_corner_functions *corners, dc_jacobian *j) {
    memset(j->tangents, 0, sizeof j->tangents);
    if (cell->simplex)
        memcpy(j->tangents, offsets + 1, (size_t)cell->dimension * sizeof *offsets);
    else
        for (int i = 1; i < cell->count[0]; i++)
            for (int a = 0; a < 3; a++)
                dc_add_scaled3(j->tangents[a], corners->gradients[i][a], offsets[i]);
    if (cell->dimension == 2) j->tangents[2][2] = 1;
    dc_jacobian_complete(j);
}

dc_jacobian dc_jacobian_at(const dc_mesh *mesh, dc_index cell, const double xi[3]) {
    dc_value offsets[DC_MAX_NODES] = {{0}};
    dc_corner_functions corners;
    dc_jacobian j;
    find_offsets(mesh, cell, mesh->cell->count[0], offsets);
    dc_cell_shape(mesh->cell, xi, corners.values, corners.gradients);
    find_jacobian(mesh->cell, offsets, &corners, &j);
    return j;
}

/* Turns the shares of the volume into those of the side's area. */
static void measure_side(dc_mapping *m) {
    double reference[3];
    dc_reference_normal(m->mesh->cell, m->side, reference);
    for (int q = 0; q < m->rule.count; q++) {
        double area[3] = {0, 0, 0};
        for (int a = 0; a < 3; a++)
            dc_add_scaled3(area, reference[a], dc_mapping_jacobian(m, q)->cofactors[a]);
        const double size = sqrt(dc_dot3(area, area));
        m->measures[q] = m->rule.weights[q] * size;
        for (int c = 0; c < 3; c++) m->normals[q][c] = area[c] / size;
    }
}

/* Sets the Jacobians, the offsets of the points and of the centre, and the size. */
static void measure_any_cell(dc_mapping *m, dc_index cell) {
    const dc_cell_type *type = m->mesh->cell;
    dc_value corners[DC_MAX_NODES] = {{0}}, centre = {0, 0, 0};
    find_offsets(m->mesh, cell, type->count[0], corners);
    for (int i = 1; i < type->count[0]; i++)
        dc_add_scaled3(centre, 1.0 / type->count[0], corners[i]);
    memcpy(m->centre, centre, sizeof centre);
    m->at.size = shortest_edge(type, corners);
    for (int q = 0; q < m->rule.count; q++) {
        if (q == 0 || !type->simplex)
            find_jacobian(type, corners, &m->corners[q], &m->jacobians[q]);
        double offset[3] = {0, 0, 0};
        for (int i = 1; i < type->count[0]; i++)
            dc_add_scaled3(offset, m->corners[q].values[i], corners[i]);
        memcpy(m->offsets[q], offset, sizeof offset);
    }
}

static inline double least_of(double a, double b) {
    return a < b ? a : b;
}

/* The same for a tetrahedron, whose map is x = J ξ with its edges from the first corner as J. Each
 * vector is held whole in a register, which the compiler does not manage for arrays. */
DC_VECTORISED static void measure_tetrahedron(dc_mapping *m, dc_index cell) {
    const dc_index *nodes = m->mesh->entities[0].of_cell + (ptrdiff_t)4 * cell;
    dc_prefetch_later(m->mesh->entities[0].of_cell, 4, cell, m->mesh->cells, m->mesh->coordinates,
                      sizeof(dc_value));
    double(*x)[3] = m->mesh->coordinates;
    const dc_lanes origin = DC_LOAD3(x[nodes[0]]);
    const dc_lanes edges[3] = {DC_LOAD3(x[nodes[1]]) - origin, DC_LOAD3(x[nodes[2]]) - origin,
                               DC_LOAD3(x[nodes[3]]) - origin};
    dc_jacobian *j = m->jacobians;
    double shortest = INFINITY;
#pragma GCC unroll 3
    for (int a = 0; a < 3; a++) {
        const dc_lanes u = edges[(a + 1) % 3], v = edges[(a + 2) % 3];
        const dc_lanes turned = u * DC_TURNED(v) - DC_TURNED(u) * v, cofactor = DC_TURNED(turned);
        const dc_lanes along = edges[a] * edges[a], across = (u - v) * (u - v);
        shortest = least_of(shortest, least_of(DC_SUM3(along), DC_SUM3(across)));
        DC_STORE3(j->tangents[a], edges[a]);
        DC_STORE3(j->cofactors[a], cofactor);
        if (a == 0) j->determinant = DC_SUM3(edges[0] * cofactor);
    }
    m->at.size = sqrt(shortest);
    DC_STORE3(m->centre, (edges[0] + edges[1] + edges[2]) / 4);
    for (int q = 0, count = m->rule.count; q < count; q++) {
        const double *xi = m->rule.xi[q];
        DC_STORE3(m->offsets[q], xi[0] * edges[0] + xi[1] * edges[1] + xi[2] * edges[2]);
    }
}

/* All that depends on a cell's shape and not on its place. */
static dc_status measure(dc_mapping *m, dc_index cell) {
    const dc_mesh *mesh = m->mesh;
    if (mesh->cell == &dc_tetrahedron)
        measure_tetrahedron(m, cell);
    else
        measure_any_cell(m, cell);
    bool upright = m->jacobians[0].determinant > 0;
    const int count = m->rule.count;
    double *restrict measures = m->measures;
    if (mesh->cell->simplex) {
        for (int q = 0; q < count; q++)
            measures[q] = m->rule.weights[q] * m->jacobians[0].determinant;
    } else {
        for (int q = 0; q < count; q++) {
            upright &= m->jacobians[q].determinant > 0;
            measures[q] = m->rule.weights[q] * m->jacobians[q].determinant;
        }
    }
    if (!upright && m->refuses_tangled) {
        const double *origin = mesh->coordinates[dc_mesh_cell(mesh, 0, cell)[0]];
        return dc_fail(DC_ERROR_INPUT, "cell %lld, near (%g, %g, %g), is tangled or flat",
                       (long long)dc_cell_id_in_source(mesh, cell), origin[0], origin[1],
                       origin[2]);
    }
    if (m->side != DC_WHOLE_CELL) measure_side(m);
    return DC_OK;
}

dc_status dc_mapping_visit(dc_mapping *m, dc_index cell) {
    const dc_mesh *mesh = m->mesh;
    if (m->shape != mesh->shapes[cell]) {
        DC_TRY(measure(m, cell));
        m->shape = mesh->shapes[cell];
    }
    const double *first = mesh->coordinates[dc_mesh_cell(mesh, 0, cell)[0]];
    const double origin[3] = {first[0], first[1], first[2]};
    for (int q = 0; q < m->rule.count; q++)
        for (int c = 0; c < 3; c++) m->x[q][c] = origin[c] + m->offsets[q][c];
    for (int c = 0; c < 3; c++) m->at.centre[c] = origin[c] + m->centre[c];
    m->at.tag = mesh->cell_tags[cell];
    m->at.cell = cell;
    return DC_OK;
}

/* A simplex has one Jacobian, which the loops below then keep in registers. */
static inline void push_forward(const dc_mapping *m, int degree, double *restrict values) {
    const int count = m->rule.count, components = degree == 1 || degree == 2 ? 3 : 1;
    const dc_jacobian first = m->jacobians[0];
    if (m->mesh->cell->simplex)
        for (ptrdiff_t q = 0; q < count; q++)
            dc_push_forward(&first, degree, values + q * components);
    else
        for (ptrdiff_t q = 0; q < count; q++)
            dc_push_forward(&m->jacobians[q], degree, values + q * components);
}

DC_VECTORISED void dc_mapping_push_forward(const dc_mapping *m, int degree, double *values) {
    if (degree == 1) push_forward(m, 1, values);
    if (degree == 2) push_forward(m, 2, values);
    if (degree == 3) push_forward(m, 3, values);
}

static inline void pull_back_value(const dc_jacobian *j, int degree, double share, double *values,
                                   ptrdiff_t point) {
    const int components = degree == 1 || degree == 2 ? 3 : 1;
    double value[3];
    for (int c = 0; c < components; c++) value[c] = share * values[point * components + c];
    dc_pull_back_load(j, degree, value);
    for (int c = 0; c < components; c++) values[point * components + c] = value[c];
}

static inline void pull_back_load(const dc_mapping *m, int degree, double *restrict values) {
    const int count = m->rule.count;
    const dc_jacobian first = m->jacobians[0];
    if (m->mesh->cell->simplex && m->side == DC_WHOLE_CELL) {
        for (ptrdiff_t q = 0; q < count; q++)
            pull_back_value(&first, degree, m->rule.weights[q], values, q);
        return;
    }
    for (int q = 0; q < count; q++) {
        const dc_jacobian *j = dc_mapping_jacobian(m, q);
        const double share =
            m->side == DC_WHOLE_CELL ? m->rule.weights[q] : m->measures[q] / j->determinant;
        pull_back_value(j, degree, share, values, q);
    }
}

DC_VECTORISED void dc_mapping_pull_back_load(const dc_mapping *m, int degree, double *values) {
    if (degree == 0) pull_back_load(m, 0, values);
    if (degree == 1) pull_back_load(m, 1, values);
    if (degree == 2) pull_back_load(m, 2, values);
    if (degree == 3) pull_back_load(m, 3, values);
}

void dc_side_area(const dc_mesh *mesh, dc_index cell, int side, double area[3]) {
    const int dimension = mesh->cell->dimension - 1;
    const int corners = dc_cell_corners(mesh->cell, dimension);
    const int *local = dc_cell_entity(mesh->cell, dimension, side);
    const double *x[4];
    for (int i = 0; i < 4; i++)
        x[i] = mesh->coordinates[dc_mesh_cell(mesh, 0, cell)[local[i % corners]]];
    double first[3], second[3] = {0, 0, 1};
    for (int a = 0; a < 3; a++) {
        first[a] = x[dimension][a] - x[0][a];
        if (dimension == 2) second[a] = (x[3][a] - x[1][a]) / 2; /* the other diagonal */
    }
    dc_cross3(first, second, area);
}
