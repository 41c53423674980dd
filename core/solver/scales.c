/* Finds the scales from the sizes of the entities and the rows of K and Gᵀ. */
#include "solver/scales.h"

#include "base/comm.h"
#include "base/vec3.h"
#include "linalg/unstored.h"
#include "mesh/topology.h"

#include <math.h>

/* A field of size 1 along an entity has the entity's length or area as its coefficient, and fills
 * the entity's share of the volume. */
static dc_status find_whitney_units(const dc_mesh *mesh, const double *volumes, int degree,
                                    dc_vector *unit) {
    DC_SCOPE(scratch);
    const dc_layout *entities = mesh->entities[degree].layout;
    double *filled = DC_NEW(&scratch, double, entities->local);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    const int slots = mesh->cell->count[degree];
    const double share = (double)dc_form_components(degree) / slots;
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        for (int slot = 0; slot < slots; slot++)
            filled[dc_mesh_cell(mesh, degree, cell)[slot]] += share * volumes[cell];
    for (dc_index i = 0; i < entities->owned; i++) {
        double vector[3] = {1, 0, 0};
        if (degree > 0) {
            dc_index nodes[DC_MAX_NODES];
            dc_entity_vector(mesh, dc_mesh_entity_nodes(mesh, degree, i, nodes), nodes, vector);
        }
        unit->values[i] = sqrt(dc_dot3(vector, vector) / filled[i]);
    }
    return DC_OK;
}

/* The functions beyond the Whitney forms take theirs from their own norms. */
static dc_status find_units(const dc_operator *op, const double *volumes, int degree,
                            dc_vector *unit) {
    if (!dc_operator_is_lowest(op)) {
        DC_SCOPE(scratch);
        dc_local mass;
        DC_TRY(dc_local_mass(&scratch, op->forms->spaces[degree], NULL, op->points, &mass));
        DC_TRY(dc_assemble_diagonal(&mass, false, unit));
        for (dc_index i = 0; i < unit->layout->owned; i++)
            unit->values[i] = 1 / sqrt(unit->values[i]);
    }
    DC_TRY(find_whitney_units(op->mesh, volumes, degree, unit));
    dc_vector_update_ghosts(unit);
    return DC_OK;
}

/* `own` comes with the sums of the sizes of each row's terms. */
static void find_own_scales(const bool *fixed, dc_equation_scales *scales) {
    dc_vector *own = scales->own;
    double largest = 0;
    for (dc_index i = 0; i < own->layout->owned; i++) {
        const double terms = own->values[i];
        own->values[i] = terms > 0 ? 1 / terms : 0;
        if (scales->unit->values[i] * terms > largest) largest = scales->unit->values[i] * terms;
    }
    scales->largest_terms = dc_max(own->layout->comm, largest);

    /* K has no terms for the derivatives of bubbles, but the right-hand side "parts" has a load
     * there. */
    for (dc_index i = 0; i < own->layout->owned && scales->largest_terms > 0; i++)
        if (own->values[i] == 0 && !fixed[i])
            own->values[i] = scales->unit->values[i] / scales->largest_terms;
}

dc_status dc_scales_in(dc_pool *pool, const dc_operator *op, const dc_survey *survey,
                       dc_equation_scales scales[DC_EQUATIONS]) {
    const int k = op->degree;
    const int degrees[DC_EQUATIONS] = {[DC_DERIVATIVE] = k, [DC_CODERIVATIVE] = k - 1};
    for (int e = 0; e < DC_EQUATIONS; e++) {
        scales[e].unit = dc_vector_in(pool, dc_operator_layout(op, degrees[e]));
        scales[e].own = dc_vector_in(pool, dc_operator_layout(op, degrees[e]));
        DC_TRY(dc_pool_agree(pool, op->mesh->comm));
        DC_TRY(find_units(op, survey->volumes, degrees[e], scales[e].unit));
        const dc_vector *field_unit = scales[DC_DERIVATIVE].unit;
        if (e == DC_DERIVATIVE)
            DC_TRY(dc_operator_absolute_stiffness(op, field_unit, scales[e].own));
        else
            DC_TRY(dc_matrix_row_sizes(op->coupling_t, field_unit, scales[e].own));
        find_own_scales(op->forms->fixed[degrees[e]], &scales[e]);
    }

    /* K takes two derivatives of the error and Gᵀ one, each at most this much smaller than what it
     * is taken of on a convex domain. An error from K is orthogonal to K's kernel in Θ_k and not in
     * L2, and for k = 2 the residual of Gᵀ is projected in L; each costs a contrast's root. */
    const double poincare = survey->diameter / M_PI;
    const dc_range *weights = survey->weights;
    scales[DC_DERIVATIVE].worst_case =
        poincare * poincare * sqrt(dc_contrast(weights[k])) / weights[k + 1].least;
    scales[DC_CODERIVATIVE].worst_case =
        poincare * (k == 2 ? sqrt(dc_contrast(weights[k - 1])) : 1) / weights[k].least;
    return DC_OK;
}

double dc_rough_norm(const dc_equation_scales scales[DC_EQUATIONS], const dc_vector *u) {
    const double *unit = scales[DC_DERIVATIVE].unit->values;
    double square = 0;
#pragma omp simd reduction(+ : square)
    for (dc_index i = 0; i < u->layout->owned; i++)
        square += (u->values[i] / unit[i]) * (u->values[i] / unit[i]);
    return sqrt(dc_sum(u->layout->comm, square));
}
