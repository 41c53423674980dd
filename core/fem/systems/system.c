#include "fem/systems/system.h"

#include "base/pool.h"
#include "base/random.h"
#include "linalg/direct.h"

enum { CYCLES = 25, MEASURED_CYCLES = 5, MOST_DIRECT = 10000 };

void dc_progress_add(dc_progress *progress, const dc_iteration *iteration) {
    progress->iterations += iteration->iterations;
    if (progress->outcome == DC_CONVERGED) progress->outcome = iteration->outcome;
}

static bool is_all_p1(const dc_space *space) {
    for (int i = 0; i < space->count; i++)
        if (space->variables[i].element != DC_P1) return false;
    return true;
}

static dc_linear_method choose_method(const dc_space *space, bool definite,
                                      dc_linear_method wanted) {
    if (!definite) return DC_DIRECT;
    if (wanted != DC_AUTOMATIC) return wanted;
    const bool plane = space->mesh->cell->dimension == 2;
    if (space->layout->owned <= (plane ? MOST_DIRECT : MOST_DIRECT / 10)) return DC_DIRECT;
    if (is_all_p1(space)) return DC_MULTIGRID;
    return plane ? DC_DIRECT : DC_JACOBI;
}

static void randomize(const dc_space *space, dc_vector *x) {
    for (dc_index i = 0; i < x->layout->owned; i++)
        x->values[i] = space->fixed[i] ? 0 : dc_gaussian((uint64_t)i);
}

static dc_status undetermined(void) {
    return dc_fail(DC_ERROR_NUMERIC, "the matrix is singular: the equations and boundary "
                                     "conditions do not determine the unknowns");
}

/* Rounding lets most singular matrices through a factorization. But once A is scaled to a unit
 * diagonal, a Gaussian vector has a part of size 1 outside its range, which stays in the residual.
 */
static dc_status probe_factors(dc_system *s, const dc_vector *diagonal) {
    DC_SCOPE(scratch);
    dc_vector *b = NULL;
    DC_TRY(dc_space_vector(s->form.trial, &scratch, &b));
    randomize(s->form.trial, b);
    for (dc_index i = 0; i < b->layout->owned; i++) b->values[i] *= sqrt(diagonal->values[i]);
    DC_TRY(s->inverse.apply(s->inverse.context, b, s->correction));
    dc_matrix_apply(s->matrix, s->correction, s->residual);
    dc_vector_axpby(s->residual, -1, b, 1);
    dc_vector_divide(b, s->residual, diagonal);
    return dc_vector_dot(b, s->residual) < 1e-4 ? DC_OK : undetermined();
}

static dc_status create_multigrid(const dc_system *s, dc_pool *pool, dc_map *cycle) {
    const dc_space *space = s->form.trial;
    const dc_backend *backend = s->controls.backend;
    void *multigrid = NULL;
    DC_TRY(backend->multigrid_create(s->matrix, is_all_p1(space) ? space->entity_size[0] : 1, NULL,
                                     s->controls.options, &multigrid));
    dc_pool_defer(pool, backend->multigrid_destroy, multigrid);
    *cycle = (dc_map){backend->multigrid_apply, multigrid};
    return dc_pool_status(pool);
}

static dc_status prepare_definite(dc_system *s, dc_pool *pool) {
    dc_vector *diagonal = NULL;
    DC_TRY(dc_space_vector(s->form.trial, pool, &diagonal));
    dc_matrix_diagonal(s->matrix, diagonal);
    for (dc_index i = 0; i < diagonal->layout->owned; i++)
        if (!(diagonal->values[i] > 0)) return undetermined();
    if (s->controls.method == DC_MULTIGRID) return create_multigrid(s, pool, &s->inverse);
    if (s->controls.method == DC_DIRECT) {
        DC_TRY(dc_direct_factor(s->matrix, true, pool, &s->inverse));
        return probe_factors(s, diagonal);
    }
    dc_vector_fill(s->residual, 1);
    dc_vector_divide(diagonal, s->residual, diagonal);
    s->inverse = dc_map_of_weights(diagonal);
    return DC_OK;
}

dc_status dc_system_create(const dc_model *model, dc_space *space, const dc_equation *equations,
                           bool definite, const dc_controls *controls, dc_pool *pool,
                           dc_system **system) {
    dc_system *s = *system = DC_NEW(pool, dc_system, 1);
    DC_TRY(dc_pool_status(pool));
    *s = (dc_system){model, {space, space, equations, controls->points}, .controls = *controls};
    s->controls.method = choose_method(space, definite, controls->method);
    DC_TRY(dc_assemble_matrix(model, &s->form, 1, pool, &s->matrix));
    DC_TRY(dc_space_vector(space, pool, &s->residual));
    DC_TRY(dc_space_vector(space, pool, &s->correction));
    return definite ? prepare_definite(s, pool)
                    : dc_direct_factor(s->matrix, false, pool, &s->inverse);
}

dc_status dc_system_solve(dc_system *s, dc_progress *progress) {
    DC_TRY(dc_assemble_residual(s->model, &s->form, s->residual));
    if (!isfinite(dc_vector_norm(s->residual)))
        return dc_fail(DC_ERROR_NUMERIC, "the data are so large that the residual overflows");
    if (s->controls.method == DC_DIRECT) {
        DC_TRY(s->inverse.apply(s->inverse.context, s->residual, s->correction));
    } else {
        dc_iteration iteration = {.target = s->controls.tolerance * dc_vector_norm(s->residual),
                                  .max_iterations = s->controls.max_iterations};
        DC_TRY(
            dc_cg(dc_map_of_matrix(s->matrix), s->inverse, s->residual, s->correction, &iteration));
        dc_progress_add(progress, &iteration);
    }
    dc_vector_axpby(s->form.trial->values, -1, s->correction, 1);
    return DC_OK;
}

dc_status dc_system_convergence_factor(dc_system *s, double *factor) {
    DC_SCOPE(scratch);
    dc_map cycle = s->inverse;
    dc_vector *error = NULL;
    if (s->controls.method != DC_MULTIGRID) DC_TRY(create_multigrid(s, &scratch, &cycle));
    DC_TRY(dc_space_vector(s->form.trial, &scratch, &error));
    randomize(s->form.trial, error);
    *factor = 1;
    for (int k = 0; k <= CYCLES; k++) { /* each cycle starts from an error of norm 1 */
        dc_matrix_apply(s->matrix, error, s->residual);
        const double norm = sqrt(fmax(dc_vector_dot(error, s->residual), 0));
        if (norm <= (k > 0 ? 1e-8 : 0)) { /* an exact solve, on a mesh that is its own coarsest */
            *factor = 0;
            break;
        }
        if (k > CYCLES - MEASURED_CYCLES) *factor *= pow(norm, 1.0 / MEASURED_CYCLES);
        if (k == CYCLES) break;
        DC_TRY(cycle.apply(cycle.context, s->residual, s->correction));
        dc_vector_axpby(error, -1 / norm, s->correction, 1 / norm);
    }
    return DC_OK;
}

dc_status dc_solve_once(const dc_model *model, dc_space *space, const dc_equation *equations,
                        bool definite, const dc_controls *controls, dc_progress *progress) {
    DC_SCOPE(scratch);
    dc_system *system = NULL;
    progress->unknowns = dc_space_unknowns(space);
    DC_TRY(dc_system_create(model, space, equations, definite, controls, &scratch, &system));
    return dc_system_solve(system, progress);
}
