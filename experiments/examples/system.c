/* Example 2: Poisson's equation as a first-order system, written as text and solved by least
 * squares.
 *
 *     u = ∇p,  -∇·u = f,  ∇×u = 0 in the unit square;   p = 0 and n×u = 0 on its boundary
 *
 * The solution is p = sin πx sin πy. With elements Pk, both L2 errors fall as h^(k + 1).
 *
 *     ./system [MESH [ELEMENT]]          such as: ./system square:16 P3 */
#include <divcurl/backends.h>
#include <divcurl/pamgen.h>
#include <divcurl/process.h>
#include <divcurl/systems.h>

#include <math.h>
#include <stdio.h>

static const double PI = 3.14159265358979323846;

static dc_status exact_p(void *unused, const dc_points *at, double *p) {
    (void)unused;
    for (int i = 0; i < at->count; i++) p[i] = sin(PI * at->x[i][0]) * sin(PI * at->x[i][1]);
    return DC_OK;
}

/* A vector has three components, also in the plane. */
static dc_status exact_u(void *unused, const dc_points *at, double *u) {
    (void)unused;
    for (int i = 0; i < at->count; i++, u += 3) {
        const double x = at->x[i][0], y = at->x[i][1];
        u[0] = PI * cos(PI * x) * sin(PI * y);
        u[1] = PI * sin(PI * x) * cos(PI * y);
        u[2] = 0;
    }
    return DC_OK;
}

static dc_status solve(dc_model *model, const char *element_name) {
    DC_TRY(dc_model_constant(model, "pi", 1, &PI));
    DC_TRY(dc_model_field(model, "exact_p", (dc_field){.components = 1, .evaluate = exact_p}));
    DC_TRY(dc_model_field(model, "exact_u", (dc_field){.components = 3, .evaluate = exact_u}));
    DC_TRY(dc_model_define(model, "f", "2 pi pi exact_p"));

    /* Each list ends with zeros. */
    dc_element element;
    DC_TRY(dc_element_named(element_name, &element));
    const dc_system_description system = {
        .unknowns = (dc_unknown[]){{.name = "p", .element = element},
                                   {.name = "u", .element = element, .vector = true},
                                   {0}},
        .equations = (dc_equation[]){{.residual = "u = grad p"},
                                     {.residual = "-div u = f"},
                                     {.residual = "curl u = 0"},
                                     {0}},
        .conditions = (dc_condition[]){
            {.unknown = "p", .trace = DC_VALUE}, {.unknown = "u", .trace = DC_TANGENTIAL}, {0}}};
    dc_record record = {0};
    DC_TRY(dc_model_solve(model, &system, dc_default_backend(), NULL, &record));
    if (record.outcome != DC_CONVERGED) return dc_fail(DC_ERROR_NUMERIC, "%s", record.advice);

    /* The integrals of the errors' squares. */
    double p = 0, u = 0;
    DC_TRY(dc_model_integrate(model, "p - exact_p", true, NULL, DC_MAX_QUADRATURE, &p, NULL));
    DC_TRY(dc_model_integrate(model, "u - exact_u", true, NULL, DC_MAX_QUADRATURE, &u, NULL));
    if (dc_rank(MPI_COMM_WORLD) == 0)
        printf("L2 error of p: %.6e\nL2 error of u: %.6e\n", sqrt(p), sqrt(u));
    return DC_OK;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    dc_mesh *mesh = NULL;
    dc_model *model = NULL;
    const bool failed =
        dc_mesh_open(MPI_COMM_WORLD, argc > 1 ? argv[1] : "square:8", true, &mesh) ||
        dc_model_create(mesh, &model) || solve(model, argc > 2 ? argv[2] : "P2");
    if (failed && dc_rank(MPI_COMM_WORLD) == 0) (void)fprintf(stderr, "%s\n", dc_error_message());

    dc_model_destroy(model);
    dc_mesh_destroy(mesh);
    MPI_Finalize();
    return failed;
}
