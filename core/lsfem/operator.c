/* Assembles the operator's parts. */
#include "lsfem/operator.h"

#include "base/comm.h"
#include "base/random.h"
#include "linalg/unstored.h"
#include "lsfem/batched.h"
#include "mesh/parts.h"

#include <divcurl/inspect.h>

#include <string.h>

dc_status dc_operator_local_mass(const dc_operator *op, dc_pool *pool, int degree, dc_local *mass) {
    return dc_local_mass(pool, op->forms->spaces[degree], &op->theta[degree], op->points, mass);
}

dc_status dc_assemble_with_derivative(dc_pool *pool, const dc_complex *forms, int degree,
                                      const dc_local *mass, dc_sides sides, dc_matrix **matrix) {
    DC_SCOPE(scratch);
    dc_local local;
    DC_TRY(dc_local_differentiate(&scratch, mass, forms->spaces[degree - 1], forms->spaces[degree],
                                  sides, &local));
    return dc_assemble(
        pool, &local,
        (dc_pattern){.empty_rows = forms->fixed[sides & DC_LEFT ? degree - 1 : degree]}, matrix);
}

dc_status dc_operator_store_stiffness(dc_operator *op) {
    if (op->stiffness) return DC_OK;
    DC_SCOPE(scratch);
    dc_local mass;
    DC_TRY(dc_operator_local_mass(op, &scratch, op->degree + 1, &mass));
    DC_TRY(dc_assemble_with_derivative(&op->pool, op->forms, op->degree + 1, &mass, DC_BOTH_SIDES,
                                       &op->stiffness));
    dc_operator_counts(op, op->stiffness);
    return DC_OK;
}

static dc_status assemble_from_mass(dc_operator *op, const dc_local *mass, dc_sides sides,
                                    dc_matrix **matrix) {
    DC_TRY(dc_assemble_with_derivative(&op->pool, op->forms, op->degree, mass, sides, matrix));
    dc_operator_counts(op, *matrix);
    return DC_OK;
}

dc_status dc_operator_store_coupling(dc_operator *op) {
    if (op->batched) {
        DC_TRY(dc_matrix_store(op->stiffness));
        DC_TRY(dc_matrix_store(op->coupling_t));
        return dc_matrix_store(op->coupling);
    }
    DC_TRY(dc_operator_store_stiffness(op));
    if (op->coupling) return DC_OK;
    DC_SCOPE(scratch);
    dc_local mass;
    DC_TRY(dc_operator_local_mass(op, &scratch, op->degree, &mass));
    return assemble_from_mass(op, &mass, DC_RIGHT, &op->coupling);
}

/* Only the paper's cycle needs G itself, so G waits for that, unless it costs next to nothing. That
 * is so at the lowest order on a small mesh, and on a grid, whose slices take under a third of
 * CSR's 12 bytes an entry. */
static bool stores_coupling_at_once(const dc_operator *op) {
    enum { BYTES_AN_ENTRY = 4, SMALL_BYTES = 1 << 20 };
    const double excess =
        dc_matrix_bytes(op->coupling_t, false) - BYTES_AN_ENTRY * (double)op->coupling_t->entries;
    return dc_operator_is_lowest(op) && dc_sum(op->mesh->comm, excess) < SMALL_BYTES;
}

static dc_status assemble_coupling(dc_operator *op) {
    DC_SCOPE(scratch);
    dc_local mass;
    DC_TRY(dc_operator_local_mass(op, &scratch, op->degree, &mass));
    DC_TRY(assemble_from_mass(op, &mass, DC_LEFT, &op->coupling_t));
    if (stores_coupling_at_once(op)) DC_TRY(assemble_from_mass(op, &mass, DC_RIGHT, &op->coupling));
    return DC_OK;
}

/* On irregular tetrahedra K waits too, if G does. */
static dc_status assemble_parts(dc_operator *op) {
    const bool suits_cellwise = dc_operator_is_lowest(op) && dc_suits_cellwise(op->mesh);
    if (!suits_cellwise) DC_TRY(dc_operator_store_stiffness(op));
    DC_TRY(assemble_coupling(op));
    DC_TRY(op->stiffness || op->coupling
               ? dc_operator_store_stiffness(op)
               : dc_cellwise_in(&op->pool, op, op->degree, &op->cellwise));
    const dc_gid of_stiffness =
        op->stiffness ? op->stiffness->entries : dc_cellwise_entries(op->cellwise);
    const dc_gid of_coupling = (op->coupling ? op->coupling : op->coupling_t)->entries;
    op->entries = dc_count(op->mesh->comm, of_stiffness + of_coupling + op->coupling_t->entries);
    return DC_OK;
}

dc_status dc_operator_lump(dc_operator *op, const dc_field *weight) {
    DC_SCOPE(scratch);
    const int degree = op->degree - 1;
    op->lumped = NULL;
    dc_vector *inverse = op->lumped_inverse =
        dc_vector_in(&op->pool, dc_operator_layout(op, degree));
    op->coderivative = dc_vector_in(&op->pool, dc_operator_layout(op, degree));
    DC_TRY(dc_pool_agree(&op->pool, op->mesh->comm));
    dc_local mass;
    DC_TRY(dc_local_mass(&scratch, op->forms->spaces[degree], weight, op->points, &mass));
    const bool row_sums = op->lumping != DC_DIAGONAL;
    DC_TRY(row_sums && op->batched && !op->mesh->cell->simplex
               ? dc_batched_row_sums(op, degree, &mass, inverse)
               : dc_assemble_diagonal(&mass, row_sums, inverse));
    for (dc_index i = 0; i < inverse->layout->owned; i++)
        inverse->values[i] = op->forms->fixed[degree][i] ? 0 : 1 / inverse->values[i];
    dc_vector_update_ghosts(inverse);
    op->single_inverse = dc_work_copy_in(&op->pool, inverse, true);
    op->single_coderivative = dc_work_vector_in(&op->pool, inverse->layout, true);
    DC_TRY(dc_pool_agree(&op->pool, op->mesh->comm));
    if (op->lumping != DC_CONSISTENT) return DC_OK;
    DC_TRY(dc_assemble(&op->pool, &mass, (dc_pattern){.empty_rows = op->forms->fixed[degree]},
                       &op->consistent));
    dc_operator_counts(op, op->consistent);
    return DC_OK;
}

static void release(void *op) {
    if (op) dc_pool_release(&((dc_operator *)op)->pool);
}

static bool has_varying_weight(const dc_operator *op) {
    bool varying = false;
    for (int degree = 0; degree <= 3; degree++)
        varying |= op->theta[degree].evaluate && !op->theta[degree].cellwise;
    return varying;
}

/* Beyond the lowest order, stored matrices outweigh the mesh. Each pair of a cell's functions of
 * degree k or k - 1 may have an entry, with its column and its value in both precisions. Cells that
 * repeat along a grid line share most of that. */
static dc_status require_room(const dc_operator *op) {
    enum { BYTES_AN_ENTRY = 16, BYTES_AN_UNKNOWN = 300, SHARING = 8 };
    enum { BYTES_A_BATCHED_UNKNOWN = 450 }; /* the least of the peaks measured at order 3 */
    const dc_mesh *mesh = op->mesh;
    const bool varying = has_varying_weight(op);
    if (dc_operator_is_lowest(op)) return dc_require_room_on(mesh, varying);
    double cells = 0;
    for (dc_index cell = 0; cell < mesh->cells && !op->batched; cell++)
        cells += varying || mesh->shapes[cell] == cell ? 1 : 1.0 / SHARING;
    const double functions =
        op->forms->spaces[op->degree]->basis.count + op->forms->spaces[op->degree - 1]->basis.count;
    return dc_require_memory(
        mesh->comm,
        BYTES_AN_ENTRY * cells * functions * functions +
            (double)(op->batched ? (int)BYTES_A_BATCHED_UNKNOWN : BYTES_AN_UNKNOWN) *
                dc_operator_layout(op, op->degree)->local,
        "a solve of this order");
}

static dc_status make_complexes(dc_operator *op, const int orders[3]) {
    DC_TRY(dc_complex_in(&op->pool, op->mesh, (const int[]){1, 1, 1}, &op->essential, &op->lowest));
    op->forms = op->lowest;
    if (orders[0] > 1)
        DC_TRY(dc_complex_in(&op->pool, op->mesh, orders, &op->essential, &op->forms));
    op->batched = dc_suits_batches(op, has_varying_weight(op));
    return require_room(op);
}

dc_status dc_operator_in(dc_pool *pool, const dc_mesh *mesh, const dc_field theta[4],
                         dc_tags essential, const dc_discretisation *how, dc_operator **op) {
    dc_operator *a = *op = DC_NEW(pool, dc_operator, 1);
    dc_pool_defer(pool, release, a); /* it keeps a pool, for the parts asked for later */
    essential.tags = dc_pool_copy(pool, essential.tags, (size_t)essential.count, sizeof(int32_t));
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    a->mesh = mesh;
    a->degree = how->degree;
    a->points = how->points;
    a->lumping = how->lumping;
    a->essential = essential;
    memcpy(a->theta, theta, sizeof a->theta);
    DC_TRY(make_complexes(a, how->orders));
    DC_TRY(dc_mesh_cohomology(mesh, &a->essential, a->harmonic_counts));
    DC_TRY(a->batched ? dc_operator_batch_parts(a) : assemble_parts(a));
    return dc_operator_lump(a, &a->theta[a->degree - 1]);
}

dc_status dc_operator_twin_in(dc_pool *pool, const dc_operator *op, dc_operator **twin) {
    dc_operator *a = *twin = dc_pool_copy(pool, op, 1, sizeof *op);
    if (a) {
        a->pool = (dc_pool){0};
        a->work = 0;
    }
    dc_pool_defer(pool, release, a);
    return dc_pool_agree(pool, op->mesh->comm);
}

const dc_mesh *dc_operator_mesh(const dc_operator *op) {
    return op->mesh;
}

int dc_operator_degree(const dc_operator *op) {
    return op->degree;
}

const dc_space *dc_operator_space(const dc_operator *op, int degree) {
    return op->forms->spaces[degree];
}

const dc_layout *dc_operator_layout(const dc_operator *op, int degree) {
    return dc_complex_layout(op->forms, degree);
}

const bool *dc_operator_fixed(const dc_operator *op, int degree) {
    return op->forms->fixed[degree];
}

const dc_vector *dc_operator_lumped_inverse(const dc_operator *op) {
    return op->lumped_inverse;
}

static dc_index lumped_row(void *inverse, dc_index row, dc_index *columns, double *values) {
    const double entry = ((const dc_vector *)inverse)->values[row];
    *columns = row;
    *values = 1 / entry;
    return entry != 0;
}

dc_status dc_operator_new_matrix(const dc_operator *op, const char *name, dc_matrix **matrix) {
    const dc_space *const *spaces = op->forms->spaces;
    const dc_layout *lower = op->lumped_inverse->layout;
    if (name[0] == 'L')
        return dc_matrix_create(lower, lower, 1, lumped_row, op->lumped_inverse, matrix);
    const int degree = name[1] - '0';
    if (name[0] == 'D') return dc_space_derivative(spaces[degree], spaces[degree + 1], matrix);
    return dc_assemble_mass(spaces[degree], &op->theta[degree], op->points, NULL, matrix);
}

dc_status dc_operator_matrix(dc_operator *op, const char *name, const dc_matrix **matrix) {
    const struct {
        const char *name;
        dc_matrix **kept;
    } parts[] = {{"K", &op->stiffness},     {"G", &op->coupling},
                 {"Gt", &op->coupling_t},   {"L", op->consistent ? &op->consistent : &op->lumped},
                 {"M0", &op->mass[0]},      {"M1", &op->mass[1]},
                 {"M2", &op->mass[2]},      {"M3", &op->mass[3]},
                 {"D0", &op->incidence[0]}, {"D1", &op->incidence[1]},
                 {"D2", &op->incidence[2]}};
    if (strcmp(name, "K") == 0) DC_TRY(dc_operator_store_stiffness(op));
    if (strcmp(name, "G") == 0) DC_TRY(dc_operator_store_coupling(op));
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        if (strcmp(name, parts[i].name) != 0) continue;
        if (!*parts[i].kept) {
            DC_TRY(dc_operator_new_matrix(op, name, parts[i].kept));
            DC_ADOPT(&op->pool, *parts[i].kept);
            dc_operator_counts(op, *parts[i].kept);
        }
        *matrix = *parts[i].kept;
        return dc_matrix_store(*matrix);
    }
    return dc_fail(DC_ERROR_INPUT,
                   "the operator's parts are K, G, Gt, L, M0 to M3 and D0 to D2, not '%s'", name);
}

dc_status dc_operator_mass(dc_operator *op, int degree, const dc_matrix **mass) {
    return dc_operator_matrix(op, (const char[]){'M', (char)('0' + degree), 0}, mass);
}

double dc_operator_applications(const dc_operator *op) {
    return op->entries > 0 ? dc_sum(op->mesh->comm, op->work) / (double)op->entries : 0;
}

void dc_operator_restrict(const dc_operator *op, int degree, dc_vector *form) {
    dc_complex_restrict(op->forms, degree, form);
}

void dc_operator_random(const dc_operator *op, int degree, uint64_t seed, uint64_t stream,
                        bool gaussian, dc_vector *form) {
    const uint64_t salt = dc_mix(dc_mix(seed) + stream);
    for (dc_index i = 0; i < form->layout->owned; i++) {
        const uint64_t key = dc_numbering_key(&op->forms->spaces[degree]->numbering, i) ^ salt;
        form->values[i] = gaussian ? dc_gaussian(key) : 1 - 2 * (double)(dc_mix(key) >> 63);
    }
    dc_operator_restrict(op, degree, form);
}
