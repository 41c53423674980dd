/* Essential boundary conditions. Each side asks P (u - g) = 0 at its nodes, for a projector P: the
 * identity, n nᵀ or I - n nᵀ. A node adds up what its sides ask, as (Σ P) u = Σ P g. The
 * eigenvectors of Σ P become its directions, and those with a large eigenvalue are fixed. */
#include "fem/systems/program.h"

#include "base/pool.h"
#include "base/vec3.h"
#include "linalg/symmetric.h"

#include <math.h>
#include <string.h>

/* The ratio of the eigenvalues where two sides meet at an angle θ is tan²(θ/2). */
static const double SHARP = 0.05;

/* For each coefficient: its row of Σ P, and its entry of Σ P g. */
typedef struct {
    double row[3], data;
} demand;

/* A compiled condition. Its terms are NULL where the condition has no text. */
typedef struct {
    dc_space *space;
    const dc_variable *variable;
    dc_trace trace;
    dc_program *data_program, *metric_program;
    const dc_term *data, *metric;
} compiled;

static dc_status compile(dc_model *model, const dc_condition *condition, dc_pool *pool,
                         compiled *c) {
    const char *name = condition->unknown;
    const dc_variable *v = c->variable = dc_space_variable(c->space, name);
    if (!v) return dc_fail(DC_ERROR_INPUT, "a boundary condition names '%s', no unknown", name);
    if (v->element < DC_P1)
        return dc_fail(DC_ERROR_INPUT, "'%s' is discontinuous and has no boundary values", name);
    if (!v->vector && c->trace != DC_VALUE)
        return dc_fail(DC_ERROR_INPUT, "'%s' is a scalar, with no normal or tangential part", name);
    const dc_trace own = v->element == DC_EDGE ? DC_TANGENTIAL : DC_NORMAL;
    if (!dc_family_is_nodal(v->element) && (c->trace != own || condition->data))
        return dc_fail(DC_ERROR_INPUT, "the element of '%s' takes only a %s part of 0", name,
                       own == DC_NORMAL ? "normal" : "tangential");
    if (condition->metric)
        DC_TRY(dc_program_of(model, condition->metric, 1, pool, &c->metric_program, &c->metric));
    if (!condition->data) return DC_OK;
    DC_TRY(dc_program_of(model, condition->data, 1, pool, &c->data_program, &c->data));
    const int given = c->data->components;
    if (given == (v->vector ? 3 : 1) || (given == 1 && c->trace == DC_NORMAL)) return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "the boundary data of '%s' cannot be a %s", name,
                   dc_shape_name(given));
}

static dc_status add_node(const compiled *c, dc_index cell, int s, const double area[3],
                          demand *demands) {
    const dc_variable *v = c->variable;
    double n[3], g[3] = {0};
    memcpy(n, area, sizeof n);
    if (c->metric) {
        DC_TRY(dc_program_run(c->metric_program, cell, 1, &v->inside[s]));
        dc_term_apply(c->metric, 0, area, n);
    }
    const double length = sqrt(dc_dot3(n, n));
    for (int i = 0; i < 3; i++) n[i] /= length;
    if (c->data) {
        DC_TRY(dc_program_run(c->data_program, cell, 1, &v->nodes[s]));
        if (v->vector && c->data->components == 1)
            dc_add_scaled3(g, c->data->values[0], n);
        else
            memcpy(g, c->data->values, (size_t)c->data->components * sizeof *g);
    }
    const bool whole = v->width == 1 || c->trace == DC_VALUE;
    const double diagonal = whole || c->trace == DC_TANGENTIAL,
                 across = whole ? 0 : 1 - 2 * diagonal;
    demand *node = demands + dc_space_index(c->space, v, cell, s);
    for (int i = 0; i < v->width; i++)
        for (int j = 0; j < v->width; j++) {
            const double projector = diagonal * (i == j) + across * n[i] * n[j];
            node[i].row[j] += projector;
            node[i].data += projector * g[j];
        }
    return DC_OK;
}

static dc_status add_side(const compiled *c, dc_index cell, int side, demand *demands) {
    const dc_cell_type *type = c->space->mesh->cell;
    unsigned corners = 0;
    for (int i = 0; i < dc_cell_corners(type, type->dimension - 1); i++)
        corners |= 1U << dc_cell_entity(type, type->dimension - 1, side)[i];
    double area[3];
    dc_side_area(c->space->mesh, cell, side, area);
    for (int s = 0; s < c->variable->shape_count; s++)
        if ((c->variable->shapes[s].corners & ~corners) == 0)
            DC_TRY(add_node(c, cell, s, area, demands));
    return DC_OK;
}

/* Keeps the axes as directions where it can, since multigrid expects them. */
static void fix_node(dc_space *space, dc_index first, int width, demand *demands) {
    demand *node = demands + first;
    double vectors[9], eigenvalues[3], off_diagonal = 0, largest = 0;
    for (int i = 0; i < width; i++) {
        eigenvalues[i] = node[i].row[i];
        for (int j = 0; j < width; j++) {
            vectors[i * width + j] = node[i].row[j];
            if (i != j) off_diagonal += fabs(node[i].row[j]);
        }
    }
    if (off_diagonal > 1e-12) {
        dc_symmetric_eigen(width, vectors, eigenvalues);
        for (int i = 0; i < width; i++)
            memcpy(space->directions[first + i], vectors + i * width,
                   (size_t)width * sizeof(double));
    }
    for (int i = 0; i < width; i++) largest = fmax(largest, eigenvalues[i]);
    for (int i = 0; i < width; i++) {
        if (eigenvalues[i] <= SHARP * largest) continue;
        double value = 0;
        for (int j = 0; j < width; j++) value += space->directions[first + i][j] * node[j].data;
        space->fixed[first + i] = true;
        space->values->values[first + i] = value / eigenvalues[i];
    }
    memset(node, 0, (size_t)width * sizeof *node); /* so that its other cells pass over it */
}

dc_status dc_model_constrain(dc_model *model, dc_space *space, const dc_condition *conditions) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = model->mesh;
    const int dimension = mesh->cell->dimension - 1;
    demand *demands = DC_NEW(&scratch, demand, space->layout->owned);
    DC_TRY(dc_pool_status(&scratch));
    for (; conditions->unknown; conditions++) {
        compiled c = {space, .trace = conditions->trace};
        DC_TRY(compile(model, conditions, &scratch, &c));
        for (dc_index cell = 0; cell < mesh->cells; cell++)
            for (int side = 0; side < mesh->cell->count[dimension]; side++) {
                const int32_t tag = mesh->side_tags[dc_mesh_cell(mesh, dimension, cell)[side]];
                if (tag >= 0 && (!conditions->sides || dc_tags_contain(conditions->sides, tag)))
                    DC_TRY(add_side(&c, cell, side, demands));
            }
    }
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        for (const dc_variable *v = space->variables; v < space->variables + space->count; v++)
            for (int s = 0; s < v->shape_count; s++)
                fix_node(space, dc_space_index(space, v, cell, s), v->width, demands);
    return DC_OK;
}

bool dc_model_has_sides(const dc_model *model, const dc_tags *sides) {
    const dc_mesh *mesh = model->mesh;
    for (dc_index side = 0; side < mesh->entities[mesh->cell->dimension - 1].layout->local; side++)
        if (mesh->side_tags[side] >= 0 && dc_tags_contain(sides, mesh->side_tags[side]))
            return true;
    return false;
}
