#include "solver/paper/prolongator.h"

#include "base/vec3.h"
#include "mesh/topology.h"
#include "solver/aggregates.h"

#include <string.h>

enum { MOST_CORNERS = 4 };

/* The position of a vector among those so far; it is added unless a recent one is the same. */
static dc_index share_vector(dc_prolongator *p, dc_index *count, const double v[3]) {
    const double tolerance = 1e-26 * dc_dot3(v, v);
    for (dc_index i = *count - 1; i >= 0 && i >= *count - MOST_CORNERS; i--) {
        double difference[3];
        dc_subtract3(v, p->vectors[i], difference);
        if (dc_dot3(difference, difference) <= tolerance) return i;
    }
    memcpy(p->vectors[*count], v, sizeof(double[3]));
    return (*count)++;
}

static void link_rows(dc_prolongator *p, const dc_operator *op, const dc_index *aggregate_of) {
    dc_index links = 0, vectors = 0;
    for (dc_index row = 0; row < p->fine->local; p->starts[++row] = links) {
        if (op->forms->fixed[op->degree][row]) continue;
        dc_index nodes[DC_MAX_NODES];
        const int corners = dc_mesh_entity_nodes(op->mesh, op->degree, row, nodes);
        dc_link *own = p->links + links;
        int count = 0;
        for (int i = 0; i < corners; i++) {
            own[count] = (dc_link){row, aggregate_of[nodes[i]], 0};
            int first = 0;
            while (own[first].aggregate != own[count].aggregate) first++;
            count += first == count;
        }
        double share[3];
        dc_entity_vector(op->mesh, corners, nodes, share);
        for (int c = 0; c < 3; c++) share[c] /= count;
        const dc_index vector = share_vector(p, &vectors, share);
        for (int i = 0; i < count; i++) own[i].vector = vector;
        links += count;
    }
}

static dc_status expand_layout(dc_pool *pool, dc_prolongator *p) {
    DC_SCOPE(scratch);
    const dc_index count = 3 * (p->aggregates->local - p->aggregates->owned);
    dc_gid *ghosts = DC_NEW(&scratch, dc_gid, count);
    DC_TRY(dc_pool_agree(&scratch, p->fine->comm));
    for (dc_index g = 0; g < count; g++) ghosts[g] = 3 * p->aggregates->ghosts[g / 3] + g % 3;
    return dc_layout_covering(p->fine->comm, 3 * p->aggregates->owned, ghosts, (size_t)count, pool,
                              &p->coarse);
}

dc_status dc_prolongator_in(dc_pool *pool, const dc_operator *op, const dc_backend *backend,
                            dc_prolongator *p) {
    dc_aggregates aggregates;
    DC_TRY(dc_aggregate_nodes(pool, op->mesh, backend, &aggregates));
    const dc_layout *fine = dc_operator_layout(op, op->degree);
    const size_t rows = (size_t)fine->local;
    *p = (dc_prolongator){
        .fine = fine,
        .aggregates = aggregates.layout,
        .centres = aggregates.centres,
        .starts = DC_NEW(pool, dc_index, rows + 1),
        .links = DC_NEW(pool, dc_link, rows * 2 * (size_t)op->degree),
        .vectors = dc_pool_allocate(pool, rows, sizeof *p->vectors),
        .sums = dc_pool_allocate(pool, (size_t)aggregates.layout->local, sizeof *p->sums)};
    DC_TRY(dc_pool_agree(pool, fine->comm));
    link_rows(p, op, aggregates.of);
    return expand_layout(pool, p);
}

/* One of the prolongator's `vectors` or `sums`. */
typedef double padded
    __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double)), may_alias));

typedef struct {
    const dc_prolongator *p;
    const dc_vector *b;
    padded *sums;
} restriction;

/* Consecutive links add to the same aggregates, and would wait for each other. So this takes the
 * links of a block from several stretches in turn. */
DC_VECTORISED static void restrict_block(void *context, dc_index first, dc_index count,
                                         const void *product) {
    enum { STRETCHES = 4 };
    const restriction r = *(const restriction *)context;
    const dc_link *links = r.p->links + r.p->starts[first];
    const ptrdiff_t total = r.p->starts[first + count] - r.p->starts[first],
                    length = (total + STRETCHES - 1) / STRETCHES;
    const padded *vectors = (const padded *)r.p->vectors;
    DC_WITH_REAL(r.b, {
        const real *b = dc_entries(r.b, first), *ax = product;
        real residuals[DC_BLOCK_ROWS];
        for (dc_index i = 0; i < count; i++) residuals[i] = b[i] - ax[i];
        for (ptrdiff_t start = 0; start < length; start++) {
            __builtin_prefetch(links + total + STRETCHES * start);
            for (int stretch = 0; stretch < STRETCHES; stretch++) {
                if (start + stretch * length >= total) break;
                const dc_link link = links[start + stretch * length];
                r.sums[link.aggregate] +=
                    vectors[link.vector] * (double)residuals[link.row - first];
            }
        }
    });
}

dc_status dc_restrict_residual(const dc_prolongator *p, dc_operator *op, const dc_vector *b,
                               const dc_vector *x, dc_vector *coarse) {
    memset(p->sums, 0, (size_t)p->aggregates->local * sizeof *p->sums);
    DC_TRY(dc_operator_sweep(op, x, restrict_block, &(restriction){p, b, (padded *)p->sums}));
    for (ptrdiff_t a = 0; a < p->aggregates->local; a++)
        memcpy(coarse->values + 3 * a, p->sums[a], sizeof(double[3]));
    dc_vector_collect_ghosts(coarse);
    return DC_OK;
}

void dc_prolong(const dc_prolongator *p, const dc_vector *coarse, dc_vector *x) {
    dc_vector_update_ghosts(coarse);
    const dc_link *end = p->links + p->starts[p->fine->owned];
    DC_WITH_REAL(x, {
        real *values = dc_entries(x, 0);
        for (const dc_link *link = p->links; link < end; link++) {
            dc_fetch_ahead(link);
            values[link->row] += (real)dc_dot3(p->vectors[link->vector],
                                               coarse->values + (ptrdiff_t)3 * link->aggregate);
        }
    });
}

static dc_index expand_row(void *context, dc_index row, dc_index *columns, double *values) {
    const dc_prolongator *p = context;
    dc_index length = 0;
    for (dc_index at = p->starts[row]; at < p->starts[row + 1]; at++) {
        for (int c = 0; c < 3; c++) {
            columns[length] = 3 * p->links[at].aggregate + c;
            values[length] = p->vectors[p->links[at].vector][c];
            length += values[length] != 0;
        }
    }
    return length;
}

dc_status dc_prolongator_matrix(dc_pool *pool, const dc_prolongator *p, dc_matrix **matrix) {
    DC_TRY(dc_matrix_create(p->fine, p->coarse, 3 * MOST_CORNERS, expand_row, (void *)p, matrix));
    DC_ADOPT(pool, *matrix);
    return DC_OK;
}
