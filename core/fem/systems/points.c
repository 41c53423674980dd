#include "fem/systems/points.h"

#include "base/pool.h"
#include "base/vec3.h"
#include "fem/systems/program.h"
#include "mesh/io/vtk.h"
#include "mesh/locate.h"

#include <math.h>
#include <string.h>

static dc_status locate(const dc_mesh *mesh, int count, const double (*points)[3], dc_pool *pool,
                        dc_location **found) {
    dc_locator *locator = NULL;
    *found = DC_NEW(pool, dc_location, count);
    DC_TRY(dc_pool_status(pool));
    DC_TRY(dc_locator_create(mesh, &locator));
    const dc_status status = dc_locate(locator, count, points, *found);
    dc_locator_destroy(locator);
    return status;
}

dc_status dc_model_sample(const dc_model *model, const char *text, int count,
                          const double (*points)[3], double (*values)[9], int *components) {
    DC_SCOPE(scratch);
    dc_program *program = NULL;
    const dc_term *term = NULL;
    dc_location *found = NULL;
    DC_TRY(dc_program_of(model, text, 1, &scratch, &program, &term));
    DC_TRY(locate(model->mesh, count, points, &scratch, &found));
    *components = term->components;
    for (int i = 0; i < count; i++) {
        const dc_location *at = &found[i];
        if (at->cell >= 0) DC_TRY(dc_program_run(program, at->cell, 1, &at->xi));
        for (int c = 0; c < term->components; c++)
            values[i][c] = at->cell >= 0 ? term->values[c] : NAN;
    }
    return DC_OK;
}

dc_status dc_model_write_vtk(const dc_model *model, const char *path, int count,
                             const char *const *texts) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = model->mesh;
    const double middle = mesh->cell->simplex ? 1.0 / mesh->cell->count[0] : 0.5;
    const double centre[1][3] = {{middle, middle, mesh->cell->dimension == 3 ? middle : 0}};
    dc_vtk_array *arrays = DC_NEW(&scratch, dc_vtk_array, count);
    for (int i = 0; i < count; i++) {
        dc_program *program = NULL;
        const dc_term *term = NULL;
        DC_TRY(dc_program_of(model, texts[i], 1, &scratch, &program, &term));
        const size_t n = (size_t)term->components;
        double *values = DC_NEW(&scratch, double, n *(size_t)mesh->cells);
        DC_TRY(dc_pool_status(&scratch));
        arrays[i] = (dc_vtk_array){texts[i], term->components, false, values};
        for (dc_index cell = 0; cell < mesh->cells; cell++, values += n) {
            DC_TRY(dc_program_run(program, cell, 1, centre));
            memcpy(values, term->values, n * sizeof *values);
        }
    }
    return dc_write_vtk(mesh, path, count, arrays);
}

/* For each fine coefficient: its unknown, and where its node is in the coarse mesh. */
typedef struct {
    const dc_space *coarse, *fine;
    int *unknowns;
    dc_location *found;
} transfer_rows;

static dc_index transfer_row(void *context, dc_index row, dc_index *columns, double *values) {
    const transfer_rows *t = context;
    const dc_variable *v = &t->coarse->variables[t->unknowns[row]];
    double shapes[DC_MAX_SHAPES], gradients[DC_MAX_SHAPES][3];
    dc_nodal_shapes(t->coarse->mesh->cell, v->element, t->found[row].xi, shapes, gradients);
    dc_index length = 0;
    for (int k = 0; k < v->shape_count * v->width && !t->fine->fixed[row]; k++) {
        const dc_index column = dc_space_cell(t->coarse, t->found[row].cell)[v->first + k];
        columns[length] = column;
        values[length] =
            shapes[k / v->width] * dc_dot3(t->coarse->directions[column], t->fine->directions[row]);
        length += !t->coarse->fixed[column] && fabs(values[length]) > 1e-12;
    }
    return length;
}

/* A discontinuous function is taken from within the fine cell. */
static void list_nodes(const dc_space *space, dc_index cell, int *unknowns, double (*points)[3]) {
    const dc_mesh *mesh = space->mesh;
    for (int i = 0; i < space->count; i++) {
        const dc_variable *v = &space->variables[i];
        for (int k = 0; k < v->shape_count * v->width; k++) {
            const dc_index row = dc_space_cell(space, cell)[v->first + k];
            double shapes[DC_MAX_NODES], gradients[DC_MAX_NODES][3];
            dc_cell_shape(mesh->cell, (v->element == DC_DP1 ? v->inside : v->nodes)[k / v->width],
                          shapes, gradients);
            unknowns[row] = i;
            memset(points[row], 0, sizeof *points);
            for (int j = 0; j < mesh->cell->count[0]; j++)
                dc_add_scaled3(points[row], shapes[j],
                               mesh->coordinates[dc_mesh_cell(mesh, 0, cell)[j]]);
        }
    }
}

dc_status dc_space_transfer(const dc_space *coarse, const dc_space *fine, dc_pool *pool,
                            dc_matrix **transfer) {
    if (coarse->mesh->cell->dimension != fine->mesh->cell->dimension)
        return dc_fail(DC_ERROR_INPUT, "the coarse mesh has another dimension than the fine one");
    DC_SCOPE(scratch);
    const dc_index rows = fine->layout->owned;
    transfer_rows t = {coarse, fine, .unknowns = DC_NEW(&scratch, int, rows)};
    double(*points)[3] = dc_pool_allocate(&scratch, (size_t)rows, sizeof *points);
    DC_TRY(dc_pool_status(&scratch));
    for (dc_index cell = 0; cell < fine->mesh->cells; cell++)
        list_nodes(fine, cell, t.unknowns, points);
    DC_TRY(locate(coarse->mesh, rows, (const double(*)[3])points, &scratch, &t.found));
    for (dc_index row = 0; row < rows; row++)
        if (t.found[row].cell < 0)
            return dc_fail(DC_ERROR_INPUT, "the coarse mesh does not cover the point (%g, %g, %g)",
                           points[row][0], points[row][1], points[row][2]);
    DC_TRY(dc_matrix_create(fine->layout, coarse->layout, coarse->cell_size, transfer_row, &t,
                            transfer));
    DC_ADOPT(pool, *transfer);
    return dc_pool_status(pool);
}
