/* Runs a program: the cell's geometry, then the coefficients and the arithmetic of each term. */
#include "fem/systems/program.h"

#include "base/pool.h"
#include "base/vec3.h"
#include "fem/element.h"
#include "linalg/symmetric.h"

#include <math.h>
#include <string.h>

dc_status dc_program_create(const dc_model *model, const dc_space *linear, int capacity,
                            dc_pool *pool, dc_program **program) {
    dc_program p = {model, linear, capacity, pool, .cell = -1};
    p.x = dc_pool_allocate(pool, (size_t)capacity, sizeof *p.x);
    p.maps = DC_NEW(pool, dc_jacobian, capacity);
    *program = dc_pool_copy(pool, &p, 1, sizeof p);
    return dc_pool_status(pool);
}

/* A plane cell gets a third axis of unit length, from one more corner. */
static dc_status map_points(dc_program *program) {
    const dc_mesh *mesh = program->model->mesh;
    const int corners = mesh->cell->count[0];
    double x[DC_MAX_NODES + 1][3] = {{0}}, gradients[DC_MAX_NODES + 1][3] = {{0}};
    double values[DC_MAX_NODES];
    for (int i = 0; i < corners; i++)
        memcpy(x[i], mesh->coordinates[dc_mesh_cell(mesh, 0, program->cell)[i]], sizeof *x);
    x[corners][2] = gradients[corners][2] = 1;
    for (int q = 0; q < program->count; q++) {
        dc_cell_shape(mesh->cell, program->xi[q], values, gradients);
        memset(program->x[q], 0, sizeof *program->x);
        for (int i = 0; i < corners; i++) dc_add_scaled3(program->x[q], values[i], x[i]);
        program->maps[q] = dc_jacobian_of(corners + (mesh->cell->dimension == 2),
                                          (const double(*)[3])x, (const double(*)[3])gradients);
        if (!(program->maps[q].determinant > 0))
            return dc_fail(DC_ERROR_INPUT, "cell %lld is flat or tangled",
                           (long long)mesh->cell_ids[program->cell]);
    }
    return DC_OK;
}

static dc_status bad_value(const dc_program *program, const dc_term *term, int point,
                           const char *fault) {
    const char *name = term->symbol ? term->symbol->name : "the argument of sqrt or inv";
    if (term->constant) return dc_fail(DC_ERROR_INPUT, "%s is not %s", name, fault);
    const double *x = program->x[point];
    return dc_fail(DC_ERROR_INPUT, "%s is not %s at (%g, %g, %g)", name, fault, x[0], x[1], x[2]);
}

/* In the plane, vectors and tensors have no part along z. */
static dc_status evaluate_data(const dc_program *program, dc_term *term, int points) {
    const dc_symbol *symbol = term->symbol;
    const int n = term->components;
    if (term->kind == DC_TERM_FIELD) {
        dc_points at = dc_points_in_cell(program->model->mesh, program->cell);
        at.count = points;
        at.x = (const double(*)[3])program->x;
        DC_TRY(symbol->field.evaluate(symbol->field.context, &at, term->values));
    }
    for (int q = 0; q < points; q++) {
        double *v = term->values + q * n;
        if (term->constant)
            memcpy(v, symbol ? symbol->constant : &term->number, (size_t)n * sizeof *v);
        if (program->model->mesh->cell->dimension == 2 && n > 1) v[2] = 0;
        if (program->model->mesh->cell->dimension == 2 && n == 9) v[5] = v[6] = v[7] = v[8] = 0;
        for (int c = 0; c < n; c++)
            if (!isfinite(v[c])) return bad_value(program, term, q, "finite");
    }
    return DC_OK;
}

static dc_status evaluate_power(const dc_program *program, dc_term *term, int points) {
    const int n = term->components, d = program->model->mesh->cell->dimension;
    for (int q = 0; q < points; q++) {
        const double *base = term->left->values + q * n;
        double *result = term->values + q * n, block[9];
        if (n == 1) {
            if (!(*base > 0)) return bad_value(program, term, q, "positive");
            *result = term->number > 0 ? sqrt(*base) : 1 / *base;
            continue;
        }
        for (int i = 0; i < d * d; i++) block[i] = base[i / d * 3 + i % d];
        if (!dc_symmetric_power(d, block, term->number))
            return bad_value(program, term, q, "symmetric and positive definite");
        for (int i = 0; i < d * d; i++) result[i / d * 3 + i % d] = block[i];
    }
    return DC_OK;
}

/* result += (component i of a)(component j of b), where at most one has several columns. */
static void add_product(const dc_term *a, int i, const dc_term *b, int j, double *restrict result) {
    const double factor = a->linear ? b->values[j] : a->values[i];
    const double *row = a->linear ? a->values + i * a->columns : b->values + j * b->columns;
    const int columns = a->columns * b->columns;
    for (int k = 0; k < columns; k++) result[k] += factor * row[k];
}

static void evaluate_product(dc_term *term, int points) {
    const dc_term *a = term->left, *b = term->right;
    const int m = a->components, n = b->components;
    const bool contracted = m > 1 && n > 1;
    double *result = term->values;
    memset(result, 0, (size_t)(points * term->components * term->columns) * sizeof *result);
    for (int q = 0; q < points; q++)
        for (int c = 0; c < term->components; c++, result += term->columns) {
            if (!contracted) add_product(a, q * m + c % m, b, q * n + c % n, result);
            for (int k = 0; contracted && k < 3; k++)
                add_product(a, q * m + 3 * c + k, b, q * n + k, result);
        }
}

dc_status dc_term_evaluate(const dc_program *program, dc_term *term, int points) {
    switch (term->kind) {
    case DC_TERM_CONSTANT:
    case DC_TERM_FIELD:
        return evaluate_data(program, term, points);
    case DC_TERM_POWER:
        return evaluate_power(program, term, points);
    case DC_TERM_UNKNOWN:
        if (term->inner)
            DC_TRY(dc_program_run_at_nodes(term->inner, program->cell, term->variable, true));
        dc_term_evaluate_unknown(program, term);
        break;
    case DC_TERM_PRODUCT:
        evaluate_product(term, points);
        break;
    case DC_TERM_SUM:
        for (int i = 0; i < points * term->components * term->columns; i++)
            term->values[i] = term->left->values[i] + term->number * term->right->values[i];
        break;
    }
    return DC_OK;
}

dc_status dc_program_run(dc_program *program, dc_index cell, int count, const double (*xi)[3]) {
    program->cell = cell;
    program->count = count;
    program->xi = xi;
    DC_TRY(map_points(program));
    for (dc_term *term = program->first; term; term = term->next)
        if (term->needed && !term->constant) DC_TRY(dc_term_evaluate(program, term, count));
    return DC_OK;
}

dc_status dc_program_run_at_nodes(dc_program *program, dc_index cell, const dc_variable *variable,
                                  bool inside) {
    return dc_program_run(program, cell, variable->shape_count,
                          inside ? variable->inside : variable->nodes);
}

void dc_term_apply(const dc_term *term, int point, const double x[3], double y[3]) {
    const double *m = term->values + point * term->components;
    for (int i = 0; i < 3; i++) y[i] = term->components == 1 ? *m * x[i] : dc_dot3(m + 3 * i, x);
}

dc_status dc_require_continuity(dc_program *program, const dc_term *term, const char *name,
                                const dc_variable *variable) {
    if (term->constant) return DC_OK;
    DC_SCOPE(scratch);
    const dc_mesh *mesh = program->model->mesh;
    const int n = term->components;
    double *at_nodes = DC_NEW(&scratch, double, (size_t)mesh->entities[0].layout->local * 9);
    bool *seen = DC_NEW(&scratch, bool, mesh->entities[0].layout->local);
    DC_TRY(dc_pool_status(&scratch));
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        DC_TRY(dc_program_run_at_nodes(program, cell, variable, true));
        for (int i = 0; i < mesh->cell->count[0] && i < variable->shape_count; i++) {
            const dc_index node = dc_mesh_cell(mesh, 0, cell)[i];
            double *before = at_nodes + (ptrdiff_t)node * 9, jump = 0, size = 0;
            for (int c = 0; c < n; c++) {
                jump += fabs(term->values[i * n + c] - before[c]);
                before[c] = term->values[i * n + c];
                size += fabs(before[c]);
            }
            const double *x = mesh->coordinates[node];
            if (seen[node] && jump > 1e-4 * size)
                return dc_fail(DC_ERROR_INPUT,
                               "%s jumps at (%g, %g, %g), but this method differentiates it", name,
                               x[0], x[1], x[2]);
            seen[node] = true;
        }
    }
    return DC_OK;
}
