#include "output/solution.h"

#include "base/comm.h"
#include "fem/element.h"
#include "mesh/io/vtk.h"
#include "mesh/topology.h"

#include <divcurl/output.h>

#include <string.h>

typedef struct {
    const dc_mesh *mesh;
    int degree;
    const dc_vector *u;
    dc_vector *derivative; /* filled in only where it is needed */
    const dc_field *exact;
    dc_incidence incidence;
} solution;

static dc_status prepare(const dc_problem *problem, const dc_vector *u, dc_pool *pool,
                         solution *s) {
    *s = (solution){.mesh = dc_problem_mesh(problem),
                    .degree = dc_problem_degree(problem),
                    .u = u,
                    .exact = dc_problem_exact(problem)};
    s->incidence = dc_incidence_of(s->mesh, s->degree);
    DC_TRY(dc_vector_create(s->mesh->entities[s->degree + 1].layout, &s->derivative));
    DC_ADOPT(pool, s->derivative);
    dc_vector_update_ghosts(u);
    return DC_OK;
}

/* Cell by cell, so that a few points do not cost a pass over the mesh. */
static void differentiate(solution *s, dc_index cell) {
    for (int slot = 0; slot < s->mesh->cell->count[s->degree + 1]; slot++) {
        const dc_index entity = dc_mesh_cell(s->mesh, s->degree + 1, cell)[slot];
        dc_index boundary[DC_MAX_SIDES];
        double signs[DC_MAX_SIDES], sum = 0;
        const dc_index count = dc_incidence_row(&s->incidence, entity, boundary, signs);
        for (dc_index i = 0; i < count; i++) sum += signs[i] * s->u->values[boundary[i]];
        s->derivative->values[entity] = sum;
    }
}

/* `x` is where `place` is, or NULL for the centre of its cell. */
static dc_status evaluate(solution *s, const dc_location *place, const double (*x)[3],
                          dc_probe *probe) {
    *probe = (dc_probe){.inside = 1};
    differentiate(s, place->cell);
    dc_form_value(s->mesh, s->degree, s->u, place->cell, place->xi, probe->field);
    dc_form_value(s->mesh, s->degree + 1, s->derivative, place->cell, place->xi, probe->derivative);
    if (!s->exact->evaluate) return DC_OK;
    dc_points at = dc_points_in_cell(s->mesh, place->cell);
    at.count = 1;
    at.x = x ? x : (const double(*)[3]) & at.centre;
    return s->exact->evaluate(s->exact->context, &at, probe->exact);
}

dc_status dc_problem_probe(const dc_problem *problem, const dc_vector *u, const dc_locator *locator,
                           int count, const double (*points)[3], dc_probe *probes) {
    DC_SCOPE(scratch);
    solution s;
    DC_TRY(prepare(problem, u, &scratch, &s));
    dc_location *places = DC_NEW(&scratch, dc_location, count);
    DC_TRY(dc_pool_agree(&scratch, s.mesh->comm));
    DC_TRY(dc_locate(locator, count, points, places));
    dc_status status = DC_OK;
    for (int i = 0; i < count && status == DC_OK; i++) {
        probes[i] = (dc_probe){.inside = 0};
        if (places[i].cell >= 0) status = evaluate(&s, &places[i], &points[i], &probes[i]);
    }
    DC_TRY(dc_agree(s.mesh->comm, status));
    const int doubles = sizeof *probes / sizeof(double);
    MPI_Allreduce(MPI_IN_PLACE, probes, count * doubles, MPI_DOUBLE, MPI_SUM, s.mesh->comm);
    return DC_OK;
}

dc_status dc_problem_write_vtk(const dc_problem *problem, const dc_vector *u, const char *path) {
    DC_SCOPE(scratch);
    solution s;
    DC_TRY(dc_vtk_check_path(path));
    DC_TRY(prepare(problem, u, &scratch, &s));
    const size_t cells = (size_t)s.mesh->owned_cells,
                 width = (size_t)dc_form_components(s.degree + 1);
    double *field = DC_NEW(&scratch, double, 3 * cells),
           *exact = DC_NEW(&scratch, double, 3 * cells);
    double *derivative = DC_NEW(&scratch, double, width *cells),
           *indicator = DC_NEW(&scratch, double, cells), total = 0;
    DC_TRY(dc_pool_agree(&scratch, s.mesh->comm));
    DC_TRY(dc_problem_functional(problem, u, &total, indicator));

    const double middle = s.mesh->cell->simplex ? 0.25 : 0.5;
    dc_status status = DC_OK;
    for (size_t c = 0; c < cells && status == DC_OK; c++) {
        dc_probe probe;
        status = evaluate(&s, &(dc_location){(dc_index)c, {middle, middle, middle}}, NULL, &probe);
        memcpy(field + 3 * c, probe.field, sizeof probe.field);
        memcpy(exact + 3 * c, probe.exact, sizeof probe.exact);
        memcpy(derivative + width * c, probe.derivative, width * sizeof(double));
    }
    DC_TRY(dc_agree(s.mesh->comm, status));
    const dc_vtk_array arrays[] = {{"field", 3, false, field},
                                   {"derivative", (int)width, false, derivative},
                                   {"indicator", 1, false, indicator},
                                   {"exact", 3, false, exact}};
    return dc_write_vtk(s.mesh, path, s.exact->evaluate ? 4 : 3, arrays);
}
