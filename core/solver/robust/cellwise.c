/* Sorts each cell's corners so that its edges run from the lower to the higher one. Every cell then
 * has the same incidence, and the product needs no signs. */
#include "solver/robust/cellwise.h"

#include "base/comm.h"

#include <string.h>

/* With sorted corners, the edges are 01, 02, 03, 12, 13 and 23. Each of the last three closes one
 * of the triangles at corner 0. */
enum { CORNERS = 4, EDGES = 6, TRIANGLES = 3, TERMS = 6 };
static const int EDGE_BETWEEN[CORNERS][CORNERS] = {
    {-1, 0, 1, 2}, {0, -1, 3, 4}, {1, 3, -1, 5}, {2, 4, 5, -1}};

/* A cell has about this many entries in the assembled matrix, and its work is counted as theirs. */
enum { ENTRIES_A_CELL = 18 };

/* The product fetches what it needs so many cells ahead. The arrays have room for that. */
enum { AHEAD = 48 };

typedef struct {
    dc_operator *op;
    dc_index (*edges)[EDGES];
    double *values; /* [cell][TERMS]: the upper triangle, row by row */
    float *singles; /* the same, from the first product in single precision on */
    bool has_singles;
    dc_vector *sums[2]; /* [single]: zero between products */
} cellwise;

bool dc_suits_cellwise(const dc_mesh *mesh) {
    dc_gid excess = 0; /* of the cells with a shape of their own over the others */
    for (dc_index cell = 0; cell < mesh->cells; cell++)
        excess += mesh->shapes[cell] == cell ? 1 : -1;
    return mesh->cell->simplex && dc_count(mesh->comm, excess) > 0;
}

/* Reads a cell's part from its matrix of D₁ᵀ M₂ D₁. The mesh orients its edges by an order of the
 * nodes, so a corner's place is the number of edges that run into it. */
static void sort_cell(cellwise *c, const dc_local *local, dc_index cell) {
    const dc_mesh *mesh = c->op->mesh;
    int places[CORNERS] = {0}, slots[EDGES] = {0};
    double signs[EDGES];
    for (int slot = 0; slot < EDGES; slot++) {
        signs[slot] = dc_mesh_sign(mesh, 1, cell, slot);
        places[dc_cell_entity(mesh->cell, 1, slot)[signs[slot] > 0]]++;
    }
    for (int slot = 0; slot < EDGES; slot++) {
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
static void add_to_diagonal(const dc_index e[EDGES], const double s[TERMS], double *diagonal) {
    diagonal[e[0]] += s[0] + 2 * s[1] + s[3];
    diagonal[e[1]] += s[0] - 2 * s[2] + s[5];
    diagonal[e[2]] += s[3] + 2 * s[4] + s[5];
    diagonal[e[3]] += s[0];
    diagonal[e[4]] += s[3];
    diagonal[e[5]] += s[5];
}

DC_VECTORISED static void add_products(const cellwise *c, const dc_vector *x, dc_vector *sums) {
    const dc_index cells = c->op->mesh->cells;
    dc_index(*edges)[EDGES] = c->edges;
    DC_WITH_REAL(x, {
        const real *s = x->singles ? (const void *)c->singles : c->values, *in = dc_entries(x, 0);
        real *out = dc_entries(sums, 0);
        for (dc_index cell = 0; cell < cells; cell++, s += TERMS) {
            __builtin_prefetch(edges[cell + 2 * AHEAD]);
            __builtin_prefetch(s + (ptrdiff_t)2 * AHEAD * TERMS);
            for (int i = 0; i < EDGES; i += EDGES - 1) {
                __builtin_prefetch(in + edges[cell + AHEAD][i]);
                __builtin_prefetch(out + edges[cell + AHEAD][i]);
            }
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

/* All cells around an owned edge are local, so the sums need no messages. */
static dc_status sweep(void *context, const dc_vector *x, dc_block_consumer *consume, void *with) {
    cellwise *c = context;
    const dc_complex *forms = c->op->lowest;
    const dc_index cells = c->op->mesh->cells, rows = x->layout->owned;
    if (x->singles && !c->has_singles) {
        for (size_t i = 0; i < (size_t)cells * TERMS; i++) c->singles[i] = (float)c->values[i];
        c->has_singles = true;
    }
    dc_vector *sums = c->sums[x->singles != NULL];
    dc_vector_update_ghosts(x);
    add_products(c, x, sums);
    c->op->work += (double)ENTRIES_A_CELL * c->op->mesh->owned_cells;
    DC_WITH_REAL(x, {
        real *values = dc_entries(sums, 0);
        for (dc_index i = 0; i < forms->fixed_count[1]; i++) values[forms->fixed_list[1][i]] = 0;
        for (dc_index first = 0, count = 0; first < rows; first += count) {
            count = rows - first < DC_BLOCK_ROWS ? rows - first : DC_BLOCK_ROWS;
            consume(with, first, count, values + first);
            memset(values + first, 0, (size_t)count * sizeof(real));
        }
        memset(values + rows, 0, (size_t)(x->layout->local - rows) * sizeof(real));
    });
    return DC_OK;
}

dc_status dc_cellwise_curl_curl_in(dc_pool *pool, dc_operator *op, dc_smoothable *a) {
    DC_SCOPE(scratch);
    const dc_space *const *spaces = op->lowest->spaces;
    const dc_layout *layout = dc_complex_layout(op->lowest, 1);
    const size_t room = (size_t)op->mesh->cells + (size_t)2 * AHEAD;
    const cellwise parts = {op,
                            dc_pool_allocate(pool, room, sizeof *parts.edges),
                            DC_NEW(pool, double, room *TERMS),
                            DC_NEW(pool, float, room *TERMS),
                            false,
                            {dc_vector_in(pool, layout), dc_work_vector_in(pool, layout, true)}};
    cellwise *c = dc_pool_copy(pool, &parts, 1, sizeof parts);
    dc_vector *diagonal = dc_vector_in(pool, layout);
    DC_TRY(dc_pool_agree(pool, layout->comm));

    dc_local mass, local;
    DC_TRY(dc_local_mass(&scratch, spaces[2], &op->theta[2], op->points, &mass));
    DC_TRY(dc_local_differentiate(&scratch, &mass, spaces[1], spaces[2], DC_BOTH_SIDES, &local));
    DC_TRY(dc_agree(layout->comm, dc_local_integrate(&scratch, &local)));
    for (dc_index cell = 0; cell < op->mesh->cells; cell++) {
        sort_cell(c, &local, cell);
        add_to_diagonal(c->edges[cell], c->values + (ptrdiff_t)cell * TERMS, diagonal->values);
    }
    dc_complex_restrict(op->lowest, 1, diagonal);
    *a = (dc_smoothable){{sweep, c}, diagonal, NULL};
    return DC_OK;
}
