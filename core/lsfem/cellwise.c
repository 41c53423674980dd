/* Sorts each cell's corners so that its edges run from the lower to the higher one. Every cell then
 * has the same incidence, and the product needs no signs. */
#include "lsfem/cellwise.h"

#include "base/comm.h"
#include "base/prefetch.h"
#include "lsfem/operator.h"

#include <math.h>
#include <string.h>

/* With sorted corners, the edges are 01, 02, 03, 12, 13 and 23. Each of the last three closes one
 * of the triangles at corner 0. */
enum { CORNERS = 4, EDGES = 6, FACES = 4, TRIANGLES = 3, TERMS = 6 };
static const int EDGE_BETWEEN[CORNERS][CORNERS] = {
    {-1, 0, 1, 2}, {0, -1, 3, 4}, {1, 3, -1, 5}, {2, 4, 5, -1}};

/* A cell has about this many entries in the assembled matrix, and its work is counted as theirs. */
static const int ENTRIES_A_CELL[] = {[DC_HCURL] = 18, [DC_HDIV] = 14};

struct dc_cellwise {
    dc_operator *op;
    int degree;
    dc_index (*edges)[EDGES];
    dc_index *fresh; /* [cell]: an edge whose entries the product fetches while it is there */
    double *values;  /* [cell][TERMS]: the upper triangle, row by row; for faces, [cell] */
    float *singles;  /* the same, from the first product in single precision on */
    bool has_singles;
    dc_vector *sums[2]; /* [single]: zero between products */
    dc_vector *diagonal;
};

bool dc_suits_cellwise(const dc_mesh *mesh) {
    dc_gid excess = 0; /* of the cells with a shape of their own over the others */
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        excess += mesh->shapes[cell] == cell ? 1 : -1;
    return mesh->cell->simplex && dc_count(mesh->comm, excess) > 0;
}

/* The mesh orients its edges by an order of the nodes, so a corner's place is the number of edges
 * that run into it. */
static inline void find_places(const dc_mesh *mesh, dc_index cell, int places[CORNERS]) {
    memset(places, 0, CORNERS * sizeof *places);
    for (int slot = 0; slot < EDGES; slot++)
        places[dc_cell_entity(mesh->cell, 1, slot)[dc_mesh_sign(mesh, 1, cell, slot) > 0]]++;
}

/* Reads a cell's part from its matrix of D₁ᵀ M₂ D₁. */
static void sort_cell(dc_cellwise *c, const dc_local *local, dc_index cell) {
    const dc_mesh *mesh = c->op->mesh;
    int places[CORNERS], slots[EDGES] = {0};
    double signs[EDGES];
    find_places(mesh, cell, places);
    for (int slot = 0; slot < EDGES; slot++) {
        signs[slot] = dc_mesh_sign(mesh, 1, cell, slot);
        const int *ends = dc_cell_entity(mesh->cell, 1, slot);
        const int edge = EDGE_BETWEEN[places[ends[0]]][places[ends[1]]];
        slots[edge] = slot;
        c->edges[cell][edge] = dc_mesh_cell(mesh, 1, cell)[slot];
    }
    const int *closing = slots + EDGES - TRIANGLES;
    double *term = c->values + (ptrdiff_t)cell * TERMS, room[EDGES];
    for (int i = 0; i < TRIANGLES; i++) {
        const double *row = dc_local_row(local, cell, closing[i], room);
        for (int j = i; j < TRIANGLES; j++)
            *term++ = signs[closing[i]] * signs[closing[j]] * row[closing[j]];
    }
}

/* Edge 0j is in two triangles, and each closing edge in one. */
static inline void add_to_diagonal(const dc_index e[EDGES], const double s[TERMS],
                                   double *diagonal) {
    diagonal[e[0]] += s[0] + 2 * s[1] + s[3];
    diagonal[e[1]] += s[0] - 2 * s[2] + s[5];
    diagonal[e[2]] += s[3] + 2 * s[4] + s[5];
    diagonal[e[3]] += s[0];
    diagonal[e[4]] += s[3];
    diagonal[e[5]] += s[5];
}

DC_VECTORISED static void add_products(const dc_cellwise *c, const dc_vector *x, dc_vector *sums) {
    const dc_index cells = c->op->mesh->cells;
    dc_index(*edges)[EDGES] = c->edges;
    const dc_index *fresh = c->fresh;
    DC_WITH_REAL(x, {
        const real *s = x->singles ? (const void *)c->singles : c->values, *in = dc_entries(x, 0);
        real *out = dc_entries(sums, 0);
        for (dc_index cell = 0; cell < cells; cell++, s += TERMS) {
            dc_fetch_ahead(edges[cell]), dc_fetch_ahead(s), dc_fetch_ahead(fresh + cell);
            __builtin_prefetch(in + fresh[cell]), __builtin_prefetch(out + fresh[cell]);
            const dc_index *e = edges[cell];
            const real u = in[e[0]] + in[e[3]] - in[e[1]], v = in[e[0]] + in[e[4]] - in[e[2]],
                       w = in[e[1]] + in[e[5]] - in[e[2]];
            const real p = s[0] * u + s[1] * v + s[2] * w, q = s[1] * u + s[3] * v + s[4] * w,
                       r = s[2] * u + s[4] * v + s[5] * w;
            out[e[0]] += p + q;
            out[e[1]] += r - p;
            out[e[2]] -= q + r;
            out[e[3]] += p;
            out[e[4]] += q;
            out[e[5]] += r;
        }
    });
}

/* For faces, without D's signs if `absolute`. Two faces share one cell at most, so nothing cancels
 * in an entry. */
static void add_face_products(const dc_cellwise *c, bool absolute, const double *in, double *out) {
    const dc_mesh *mesh = c->op->mesh;
    const dc_numbering *faces = &c->op->lowest->spaces[DC_HDIV]->numbering;
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        dc_prefetch_later(faces->of_cell, FACES, cell, mesh->cells, in, sizeof *in);
        dc_prefetch_later(faces->of_cell, FACES, cell, mesh->cells, out, sizeof *out);
        const dc_index *f = faces->of_cell + (ptrdiff_t)FACES * cell;
        const uint16_t flips = absolute ? 0 : faces->flipped[cell];
        double outflow = 0;
        for (int i = 0; i < FACES; i++) outflow += dc_sign_of(&flips, i) * in[f[i]];
        for (int i = 0; i < FACES; i++)
            out[f[i]] += dc_sign_of(&flips, i) * c->values[cell] * outflow;
    }
}

/* All cells around an owned edge or face are local, so the sums need no messages. */
dc_status dc_cellwise_sweep(void *context, const dc_vector *x, dc_block_consumer *consume,
                            void *with) {
    dc_cellwise *c = context;
    const dc_complex *forms = c->op->lowest;
    const dc_index cells = c->op->mesh->cells, rows = x->layout->owned;
    if (x->singles && !c->has_singles) {
        for (size_t i = 0; i < (size_t)cells * TERMS; i++) c->singles[i] = (float)c->values[i];
        c->has_singles = true;
    }
    dc_vector *sums = c->sums[x->singles != NULL];
    dc_vector_update_ghosts(x);
    if (c->degree == DC_HCURL)
        add_products(c, x, sums);
    else
        add_face_products(c, false, x->values, sums->values);
    c->op->work += (double)dc_cellwise_entries(c);
    DC_WITH_REAL(x, {
        real *values = dc_entries(sums, 0);
        for (dc_index i = 0; i < forms->fixed_count[c->degree]; i++)
            values[forms->fixed_list[c->degree][i]] = 0;
        for (dc_index first = 0, count = 0; first < rows; first += count) {
            count = rows - first < DC_BLOCK_ROWS ? rows - first : DC_BLOCK_ROWS;
            consume(with, first, count, values + first);
            memset(values + first, 0, (size_t)count * sizeof(real));
        }
        memset(values + rows, 0, (size_t)(x->layout->local - rows) * sizeof(real));
    });
    return DC_OK;
}

static inline void add_pair(dc_index a, dc_index b, double entry, const double *x, double *y) {
    y[a] += fabs(entry) * x[b];
    y[b] += fabs(entry) * x[a];
}

/* A cell's entries between edges that meet: for the face opposite each corner, those between its
 * edges 0 and 1, 0 and 2, and 1 and 2. */
static const int EDGES_OF_FACE[FACES][3] = {{3, 4, 5}, {1, 2, 5}, {0, 2, 4}, {0, 1, 3}};
typedef struct {
    double pairs[3];
} face_entries;

/* Adds the terms of edges that do not meet, which no other cell shares, and finds the others. The
 * three circulations are e0 - e1 + e3, e0 - e2 + e4 and e1 - e2 + e5. */
static inline void split_entries(const dc_index e[EDGES], const double s[TERMS], const double *x,
                                 double *y, face_entries of_face[FACES]) {
    const double k0[3] = {s[0] + s[1], s[1] + s[3], s[2] + s[4]},
                 k1[3] = {s[2] - s[0], s[4] - s[1], s[5] - s[2]},
                 k2[3] = {-s[1] - s[2], -s[3] - s[4],
                          -s[4] - s[5]}; /* edge i against the circulations */
    add_pair(e[0], e[5], k0[2], x, y);
    add_pair(e[1], e[4], k1[1], x, y);
    add_pair(e[2], e[3], k2[0], x, y);
    of_face[0] = (face_entries){{s[1], s[2], s[4]}};
    of_face[1] = (face_entries){{-k1[1] - k1[2], k1[2], k2[2]}};
    of_face[2] = (face_entries){{-k0[1] - k0[2], k0[1], k2[1]}};
    of_face[3] = (face_entries){{k0[2] - k0[0], k0[0], k1[0]}};
}

/* Two edges that meet have an entry from each cell at their face. The first cell's waits for the
 * second. */
static dc_status add_absolute_products(const dc_cellwise *c, const double *x, double *y) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = c->op->mesh;
    face_entries *waiting = DC_NEW(&scratch, face_entries, mesh->entities[2].layout->local);
    bool *waits = DC_NEW(&scratch, bool, mesh->entities[2].layout->local);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    int opposite[FACES]; /* [face's slot]: the corner that it lacks */
    for (int slot = 0; slot < FACES; slot++)
        opposite[slot] = __builtin_ctz(~dc_entity_corners(mesh->cell, 2, slot));
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        dc_prefetch_later(mesh->entities[2].of_cell, FACES, cell, mesh->cells, waiting,
                          sizeof *waiting);
        const dc_index *e = c->edges[cell];
        face_entries of_face[FACES];
        int places[CORNERS];
        split_entries(e, c->values + (ptrdiff_t)cell * TERMS, x, y, of_face);
        find_places(mesh, cell, places);
        for (int slot = 0; slot < FACES; slot++) {
            const dc_index face = dc_mesh_cell(mesh, 2, cell)[slot];
            const int place = places[opposite[slot]], *rim = EDGES_OF_FACE[place];
            double *sums = waiting[face].pairs;
            for (int i = 0; i < 3; i++) sums[i] += of_face[place].pairs[i];
            waits[face] = !waits[face] && mesh->side_tags[face] < 0;
            if (waits[face]) continue;
            add_pair(e[rim[0]], e[rim[1]], sums[0], x, y);
            add_pair(e[rim[0]], e[rim[2]], sums[1], x, y);
            add_pair(e[rim[1]], e[rim[2]], sums[2], x, y);
        }
    }
    for (dc_index i = 0; i < c->diagonal->layout->owned; i++) y[i] += c->diagonal->values[i] * x[i];
    return DC_OK;
}

dc_status dc_cellwise_apply_absolute(const dc_cellwise *c, const dc_vector *x, dc_vector *y) {
    dc_vector_update_ghosts(x);
    memset(y->values, 0, (size_t)y->layout->local * sizeof *y->values);
    if (c->degree == DC_HCURL)
        DC_TRY(add_absolute_products(c, x->values, y->values));
    else
        add_face_products(c, true, x->values, y->values);
    dc_complex_restrict(c->op->lowest, c->degree, y);
    return DC_OK;
}

const dc_vector *dc_cellwise_diagonal(const dc_cellwise *c) {
    return c->diagonal;
}

dc_gid dc_cellwise_entries(const dc_cellwise *c) {
    return (dc_gid)ENTRIES_A_CELL[c->degree] * c->op->mesh->owned_cells;
}

/* A cache line of a vector that no cell has read for FORGOTTEN cells is fetched up to AHEAD cells
 * before it is needed again. That takes a quarter off the product's time. */
static dc_status plan_fetches(dc_cellwise *c) {
    enum { EDGES_A_LINE = 64 / sizeof(double), FORGOTTEN = 600, AHEAD = 128 };
    DC_SCOPE(scratch);
    const dc_mesh *mesh = c->op->mesh;
    dc_index *kept_until =
        DC_NEW(&scratch, dc_index, mesh->entities[1].layout->local / EDGES_A_LINE + 1);
    DC_TRY(dc_pool_agree(&scratch, mesh->comm));
    for (dc_index cell = 0, free_cell = 0; cell < mesh->cells; cell++) {
        if (free_cell < cell - AHEAD) free_cell = cell - AHEAD;
        for (int i = 0; i < EDGES; i++) {
            const dc_index edge = c->edges[cell][i];
            dc_index *until = &kept_until[(size_t)edge / EDGES_A_LINE];
            c->fresh[free_cell] = edge; /* which stays only if the line is fresh */
            free_cell += (*until <= cell) & (free_cell < cell);
            *until = cell + FORGOTTEN;
        }
    }
    return DC_OK;
}

static dc_status fill_for_edges(dc_pool *pool, const dc_local *mass, dc_cellwise *c) {
    DC_SCOPE(scratch);
    const dc_complex *forms = c->op->lowest;
    const dc_layout *layout = dc_complex_layout(forms, DC_HCURL);
    const size_t room = (size_t)c->op->mesh->cells;
    c->edges = dc_pool_allocate(pool, room, sizeof *c->edges);
    c->fresh = DC_NEW(pool, dc_index, room);
    c->values = DC_NEW(pool, double, room *TERMS);
    c->singles = DC_NEW(pool, float, room *TERMS);
    c->sums[1] = dc_work_vector_in(pool, layout, true);
    c->diagonal = dc_vector_in(pool, layout);
    DC_TRY(dc_pool_agree(pool, layout->comm));
    dc_local local;
    DC_TRY(dc_local_differentiate(&scratch, mass, forms->spaces[1], forms->spaces[2], DC_BOTH_SIDES,
                                  &local));
    for (dc_index cell = 0; cell < c->op->mesh->cells; cell++) {
        sort_cell(c, &local, cell);
        add_to_diagonal(c->edges[cell], c->values + (ptrdiff_t)cell * TERMS, c->diagonal->values);
    }
    dc_complex_restrict(forms, DC_HCURL, c->diagonal);
    return plan_fetches(c);
}

static dc_status fill_for_faces(dc_pool *pool, const dc_local *mass, dc_cellwise *c) {
    const dc_mesh *mesh = c->op->mesh;
    c->values = DC_NEW(pool, double, mesh->cells);
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        dc_local_diagonal(mass, cell, c->values + cell);
    return DC_OK;
}

dc_status dc_cellwise_in(dc_pool *pool, dc_operator *op, int degree, dc_cellwise **cellwise) {
    DC_SCOPE(scratch);
    const dc_cellwise parts = {op, degree,
                               .sums = {dc_vector_in(pool, dc_complex_layout(op->lowest, degree))}};
    dc_cellwise *c = dc_pool_copy(pool, &parts, 1, sizeof parts);
    DC_TRY(dc_pool_agree(pool, op->mesh->comm));
    dc_local mass;
    DC_TRY(dc_local_mass(&scratch, op->lowest->spaces[degree + 1], &op->theta[degree + 1],
                         op->points, &mass));
    DC_TRY(degree == DC_HCURL ? fill_for_edges(pool, &mass, c) : fill_for_faces(pool, &mass, c));
    *cellwise = c;
    return DC_OK;
}
