/* One visit to every cell, for its size, its shape and its weights. */
#include "lsfem/survey.h"

#include "base/comm.h"
#include "base/vec3.h"
#include "mesh/topology.h"
#include "space/mapping.h"
#include "space/sampling.h"

#include <divcurl/inspect.h>

#include <math.h>

/* Point smoothers stall on a cell whose longest edge is over ten heights. A tensor acts like a cell
 * that is flattened by the root of its anisotropy. */
static const double AWKWARD_FLATNESS = 10;

/* Within this factor of 1, a balance costs the paper's solver less than twice its usual count. */
static const double TOLERABLE_BALANCE = 10;

bool dc_is_unbalanced(double balance) {
    return balance > TOLERABLE_BALANCE || balance < 1 / TOLERABLE_BALANCE;
}

static const dc_range EMPTY = {INFINITY, 0};

static void widen(dc_range *range, dc_range other) {
    if (other.least < range->least) range->least = other.least;
    if (other.most > range->most) range->most = other.most;
}

static dc_range over_all_ranks(MPI_Comm comm, dc_range range) {
    return (dc_range){-dc_max(comm, -range.least), dc_max(comm, range.most)};
}

/* The mean of a tensor's eigenvalues and their harmonic mean, each within a factor of 3 of the
 * extreme one. The inverse's trace comes from the factors L D Lᵀ, since a determinant would lose
 * all its digits in an anisotropic tensor that is turned. */
static dc_range eigenvalues_of(const double w[9]) {
    const double l10 = w[3] / w[0], l20 = w[6] / w[0];
    const double d1 = w[4] - l10 * w[3], l21 = (w[7] - l20 * w[3]) / d1;
    const double d2 = w[8] - l20 * w[6] - l21 * l21 * d1, corner = l10 * l21 - l20;
    const double inverse_trace =
        1 / w[0] + (1 + l10 * l10) / fabs(d1) + (1 + l21 * l21 + corner * corner) / fabs(d2);
    return (dc_range){3 / inverse_trace, (w[0] + w[4] + w[8]) / 3};
}

typedef struct {
    dc_field tensor;
    double values[9 * DC_MAX_POINTS];
} averaged;

static dc_status evaluate_mean(void *context, const dc_points *at, double *values) {
    averaged *a = context;
    DC_TRY(a->tensor.evaluate(a->tensor.context, at, a->values));
    for (ptrdiff_t q = 0; q < at->count; q++) values[q] = eigenvalues_of(a->values + 9 * q).most;
    return DC_OK;
}

dc_field dc_isotropic_part_in(dc_pool *pool, dc_field weight) {
    averaged *a = weight.evaluate && weight.components == 9 ? DC_NEW(pool, averaged, 1) : NULL;
    if (!a) return weight;
    a->tensor = weight;
    return (dc_field){1, evaluate_mean, a, weight.cellwise};
}

/* Of a weight as it was last evaluated. */
static dc_range range_of(const dc_weight *weight) {
    if (!weight->field) return (dc_range){1, 1};
    dc_range range = EMPTY;
    for (int at = 0; at < weight->count; at += weight->field->components) {
        const double *w = weight->values + at;
        widen(&range, weight->field->components == 1 ? (dc_range){*w, *w} : eigenvalues_of(w));
    }
    return range;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

/* The length of a cell's longest edge, or the area of its largest face. */
static double largest_entity(const dc_mesh *mesh, int dimension, dc_index cell) {
    const int corners = dc_cell_corners(mesh->cell, dimension);
    double square = 0;
    for (int slot = 0; slot < mesh->cell->count[dimension]; slot++) {
        dc_index nodes[DC_MAX_NODES] = {0};
        for (int i = 0; i < corners; i++)
            nodes[i] = dc_mesh_cell(mesh, 0, cell)[dc_cell_entity(mesh->cell, dimension, slot)[i]];
        double vector[3];
        dc_entity_vector(mesh, corners, nodes, vector);
        if (dc_dot3(vector, vector) > square) square = dc_dot3(vector, vector);
    }
    return sqrt(square);
}

/* A tetrahedron's edges and faces are the columns of J and of its cofactors, and sums of those. */
static double flatness_of_tetrahedron(const dc_jacobian *j) {
    double fourth[3] = {0, 0, 0}, edge_square = 0, face_square = 0;
    for (int a = 0; a < 3; a++) {
        double across[3];
        dc_subtract3(j->tangents[a], j->tangents[(a + 1) % 3], across);
        edge_square = larger(
            edge_square, larger(dc_dot3(j->tangents[a], j->tangents[a]), dc_dot3(across, across)));
        face_square = larger(face_square, dc_dot3(j->cofactors[a], j->cofactors[a]));
        dc_add_scaled3(fourth, 1, j->cofactors[a]);
    }
    return sqrt(edge_square) * sqrt(larger(face_square, dc_dot3(fourth, fourth))) / j->determinant;
}

/* Of the cell last visited. */
static double flatness_of(const dc_mapping *mapping, double volume) {
    const dc_mesh *mesh = mapping->mesh;
    const dc_index cell = mapping->at.cell;
    if (mesh->cell->simplex) return flatness_of_tetrahedron(dc_mapping_jacobian(mapping, 0));
    const double height = volume / largest_entity(mesh, 2, cell);
    return largest_entity(mesh, 1, cell) / height;
}

/* The survey of this rank's cells so far. */
typedef struct {
    dc_survey *survey;
    double *volumes;
    bool *awkward;
    double volume, log_balance; /* integrals over the owned cells */
} tally;

static dc_status visit_cells(const dc_operator *op, tally *t) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = op->mesh;
    const int k = op->degree;
    bool varying = false;
    for (int j = k - 1; j <= k + 1; j++) varying |= op->theta[j].evaluate && !op->theta[j].cellwise;
    dc_mapping *mapping = NULL;
    DC_TRY(dc_gauss_mapping_in(&scratch, mesh, varying ? op->points : 1, DC_WHOLE_CELL, &mapping));
    dc_weight weights[4];
    for (int j = k - 1; j <= k + 1; j++)
        weights[j] = dc_weight_in(&scratch, &op->theta[j], j, mapping->at.count);
    DC_TRY(dc_pool_status(&scratch));

    double flatness = 1;
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        DC_TRY(dc_mapping_visit(mapping, cell));
        for (int q = 0; q < mapping->at.count; q++) t->volumes[cell] += mapping->measures[q];
        if (mesh->shapes[cell] == cell) flatness = flatness_of(mapping, t->volumes[cell]);
        if (flatness > t->survey->flatness) t->survey->flatness = flatness;
        t->awkward[cell] = flatness > AWKWARD_FLATNESS;

        dc_range here[4];
        for (int j = k - 1; j <= k + 1; j++) {
            if (weights[j].field) DC_TRY(dc_weight_evaluate(&weights[j], &mapping->at));
            here[j] = range_of(&weights[j]);
            widen(&t->survey->weights[j], here[j]);
            t->awkward[cell] |= dc_contrast(here[j]) > AWKWARD_FLATNESS * AWKWARD_FLATNESS;
        }
        const double balance = here[k + 1].most / here[k].most * (here[k - 1].most / here[k].most);
        widen(&t->survey->balances, (dc_range){balance, balance});
        if (cell >= mesh->owned_cells) continue;
        t->volume += t->volumes[cell];
        if (balance != 1) t->log_balance += t->volumes[cell] * log(balance);
    }
    return DC_OK;
}

static double diameter_of(const dc_mesh *mesh) {
    double low[3], high[3], sides[3];
    dc_mesh_bounds(mesh, low, high);
    dc_subtract3(high, low, sides);
    return sqrt(dc_dot3(sides, sides));
}

dc_status dc_survey_in(dc_pool *pool, const dc_operator *op, dc_survey *survey) {
    const dc_mesh *mesh = op->mesh;
    tally t = {survey, DC_NEW(pool, double, mesh->cells), DC_NEW(pool, bool, mesh->cells), 0, 0};
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    *survey = (dc_survey){.diameter = diameter_of(mesh),
                          .weights = {EMPTY, EMPTY, EMPTY, EMPTY},
                          .balances = EMPTY,
                          .volumes = t.volumes,
                          .awkward = t.awkward};
    DC_TRY(dc_agree(mesh->comm, visit_cells(op, &t)));
    for (int j = 0; j <= 3; j++)
        survey->weights[j] = over_all_ranks(mesh->comm, survey->weights[j]);
    survey->flatness = dc_max(mesh->comm, survey->flatness);
    survey->balances = over_all_ranks(mesh->comm, survey->balances);
    const double volume = dc_sum(mesh->comm, t.volume);
    survey->balance = exp(dc_sum(mesh->comm, t.log_balance) / volume);
    return DC_OK;
}
