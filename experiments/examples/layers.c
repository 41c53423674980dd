/* Example 3: magnetostatics in SI units, with edge elements of any order.
 *
 *     ∇×H = J,  ∇·μH = 0 in a cube of 1 m;   n×H is given on its boundary
 *
 * The half x < 1/2 is iron, and the other is air. A flux density B0 crosses both, and the current
 * J = (0, 0, π H0 cos πx) flows along them. So H = (B0 / μ, H0 sin πx, 0), which jumps at x = 1/2.
 *
 *     ./layers [MESH [ORDER]]          such as: ./layers cube:4 3, with an even count of cells */
#include <divcurl/backends.h>
#include <divcurl/pamgen.h>
#include <divcurl/process.h>
#include <divcurl/solve.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

#define PI 3.14159265358979323846
static const double MU_AIR = 4e-7 * PI, MU_IRON = 1000 * 4e-7 * PI; /* H/m */
static const double B0 = 1e-3;                                      /* T */
static const double H0 = 100;                                       /* A/m */

/* The cell's centre decides, since a point on the interface belongs to both materials. */
static double mu_of(const dc_points *at) {
    return at->centre[0] < 0.5 ? MU_IRON : MU_AIR;
}

static dc_status permeability(void *unused, const dc_points *at, double *mu) {
    (void)unused;
    for (int i = 0; i < at->count; i++) mu[i] = mu_of(at);
    return DC_OK;
}

static dc_status current(void *unused, const dc_points *at, double *j) {
    (void)unused;
    for (int i = 0; i < at->count; i++, j += 3) {
        j[0] = j[1] = 0;
        j[2] = PI * H0 * cos(PI * at->x[i][0]);
    }
    return DC_OK;
}

static dc_status exact_field(void *unused, const dc_points *at, double *h) {
    (void)unused;
    for (int i = 0; i < at->count; i++, h += 3) {
        h[0] = B0 / mu_of(at);
        h[1] = H0 * sin(PI * at->x[i][0]);
        h[2] = 0;
    }
    return DC_OK;
}

typedef struct {
    dc_mesh *mesh;
    dc_options *options;
    dc_problem *problem;
    dc_solver *solver;
    dc_vector *h;
    dc_model *model;
} objects;

static dc_status solve(objects *o, const char *spec, const char *order) {
    DC_TRY(dc_mesh_open(MPI_COMM_WORLD, spec, false, &o->mesh));
    DC_TRY(dc_options_create(&o->options));
    DC_TRY(dc_options_set(o->options, "space", "curl"));
    DC_TRY(dc_options_set(o->options, "order", order));

    /* ∇×u = g and ∇·Θ1 u = f, where f is left as zero. */
    const dc_description magnetostatics = {
        .theta[1] = {.components = 1, .evaluate = permeability, .cellwise = true},
        .g = {.components = 3, .evaluate = current},
        .boundary = {.components = 3, .evaluate = exact_field}};
    DC_TRY(dc_problem_create(o->mesh, &magnetostatics, o->options, &o->problem));

    dc_result result = {0};
    DC_TRY(dc_solver_create(o->problem, dc_default_backend(), &o->solver));
    DC_TRY(dc_vector_create(dc_problem_layout(o->problem), &o->h));
    DC_TRY(dc_solve(o->solver, o->options, NULL, o->h, &result));
    if (result.outcome != DC_CONVERGED)
        return dc_fail(DC_ERROR_NUMERIC, "%s", dc_solver_record(o->solver)->advice);
    return DC_OK;
}

static void compare(const char *name, double value, double exact, const char *unit) {
    if (dc_rank(MPI_COMM_WORLD) == 0)
        printf("%s %.6f %s, closed form %.6f, relative error %.6e\n", name, value, unit, exact,
               fabs(value / exact - 1));
}

static dc_status measure(objects *o) {
    /* The model calls the solution u, and the permeability theta1. */
    DC_TRY(dc_problem_model(o->problem, o->h, &o->model));
    DC_TRY(dc_model_define(o->model, "H", "u"));
    DC_TRY(dc_model_define(o->model, "B", "theta1 H"));

    /* The side y = 1 is the mesh's boundary group "ymax". */
    const dc_labels *groups = &o->mesh->boundaries;
    dc_tags ymax = {0};
    for (int i = 0; i < groups->count; i++)
        if (strcmp(groups->labels[i].name, "ymax") == 0)
            ymax = (dc_tags){.count = 1, .tags = &groups->labels[i].tag};
    const dc_region side = {.on_sides = true, .sides = &ymax};

    const int points = dc_problem_quadrature(o->problem);
    double energy = 0, flux = 0;
    DC_TRY(dc_model_integrate(o->model, "0.5 H . B", false, NULL, points, &energy, NULL));
    DC_TRY(dc_model_integrate(o->model, "n . B", false, &side, points, &flux, NULL));
    compare("energy", energy,
            B0 * B0 * (1 / MU_IRON + 1 / MU_AIR) / 4 + H0 * H0 * (MU_IRON + MU_AIR) / 8, "J");
    compare("flux", flux, H0 * (MU_IRON + MU_AIR) / PI, "Wb");
    return DC_OK;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    objects o = {0};
    const bool failed =
        solve(&o, argc > 1 ? argv[1] : "cube:4", argc > 2 ? argv[2] : "2") || measure(&o);
    if (failed && dc_rank(MPI_COMM_WORLD) == 0) (void)fprintf(stderr, "%s\n", dc_error_message());

    dc_model_destroy(o.model);
    dc_vector_destroy(o.h);
    dc_solver_destroy(o.solver);
    dc_problem_destroy(o.problem);
    dc_options_destroy(o.options);
    dc_mesh_destroy(o.mesh);
    MPI_Finalize();
    return failed;
}
