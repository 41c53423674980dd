/* Interpolation Π from nodal vector fields to edges, and the cycle around it. An edge's coefficient
 * is its tangent vector times the mean of the field at its ends, so Π needs no matrix. */
#include "solver/robust/auxiliary.h"

#include "mesh/topology.h"

#include <string.h>

/* A vector in space has a fourth component that is zero, so that one instruction handles it. */
enum { EDGES = 1, ENDS = 2, PADDED = 4 };
#define WITH_VECTORS(x, ...)                                                                       \
    DC_WITH_REAL(x, typedef real vector __attribute__((vector_size(PADDED * sizeof(real)),         \
                                                       aligned(sizeof(real)), may_alias));         \
                 __VA_ARGS__)

typedef struct {
    dc_operator *op;
    dc_sweeper a;
    dc_relaxation relaxation;
    dc_map nodal;
    const dc_vector *b;

    dc_index (*ends)[ENDS]; /* [owned edge] */
    void *shares;           /* [owned edge]: a vector, half its tangent, or zero if it is fixed */
    double entries;         /* of Π that are not zero */
    void *field;            /* [local node]: a vector */
    dc_vector *loads[3], *components[3];
} auxiliary;

/* Relaxation covers the eigenvalues down to a fifteenth of the largest. It is a wider interval
 * than a Laplacian's, since the nodal fields miss some of the smoother modes. */
static const dc_smoothing SMOOTHING = {2, 15};

/* The Laplacian holds a field's divergence as well as its curl, and one cycle does not invert it
 * fully. So the correction falls short, and this factor saves up to a tenth of the steps. */
static const double OVERCORRECTION = 1.35;

static void share_vectors(auxiliary *aux) {
    const dc_mesh *mesh = aux->op->mesh;
    for (dc_index e = 0; e < mesh->entities[EDGES].layout->owned; e++) {
        dc_mesh_entity_nodes(mesh, EDGES, e, aux->ends[e]);
        if (aux->op->lowest->fixed[EDGES][e]) continue;
        double v[3];
        dc_entity_vector(mesh, ENDS, aux->ends[e], v);
        WITH_VECTORS(aux->loads[0], ((vector *)aux->shares)[e] =
                                        (vector){(real)v[0], (real)v[1], (real)v[2]} / ENDS;);
        aux->entries += ENDS * ((v[0] != 0) + (v[1] != 0) + (v[2] != 0));
    }
}

/* field += Πᵀ (b - A x). */
DC_VECTORISED static void restrict_block(void *context, dc_index first, dc_index count,
                                         const void *product) {
    const auxiliary aux = *(const auxiliary *)context;
    WITH_VECTORS(aux.b, {
        const real *b = dc_entries(aux.b, first), *ax = product;
        const vector *shares = (const vector *)aux.shares + first;
        vector *field = aux.field;
        for (dc_index i = 0; i < count; i++) {
            dc_fetch_ahead(shares + i), dc_fetch_ahead(aux.ends[first + i]);
            const vector part = shares[i] * (b[i] - ax[i]);
            const dc_index from = aux.ends[first + i][0], to = aux.ends[first + i][1];
            dc_fetch_ahead(field + to);
            field[from] += part;
            field[to] += part;
        }
    });
}

DC_VECTORISED static void split_field(const auxiliary *aux) {
    DC_WITH_REAL(aux->b, {
        const real *field = aux->field;
        real *restrict x = dc_entries(aux->loads[0], 0), *restrict y = dc_entries(aux->loads[1], 0),
                       *restrict z = dc_entries(aux->loads[2], 0);
        for (ptrdiff_t i = 0; i < aux->loads[0]->layout->local; i++)
            x[i] = field[PADDED * i], y[i] = field[PADDED * i + 1], z[i] = field[PADDED * i + 2];
    });
}

/* x += Π components, overcorrected. */
DC_VECTORISED static void prolong(const auxiliary *aux, dc_vector *x) {
    const dc_index nodes = aux->loads[0]->layout->local, edges = x->layout->owned;
    dc_index(*ends)[ENDS] = aux->ends;
    WITH_VECTORS(x, {
        const real *along[3] = {dc_entries(aux->components[0], 0),
                                dc_entries(aux->components[1], 0),
                                dc_entries(aux->components[2], 0)};
        const vector *shares = aux->shares;
        vector *field = aux->field;
        real *values = dc_entries(x, 0);
        for (dc_index i = 0; i < nodes; i++)
            field[i] = (real)OVERCORRECTION * (vector){along[0][i], along[1][i], along[2][i]};
        for (dc_index e = 0; e < edges; e++) {
            dc_fetch_ahead(shares + e), dc_fetch_ahead(ends[e]);
            const vector terms = shares[e] * (field[ends[e][0]] + field[ends[e][1]]);
            values[e] += terms[0] + terms[1] + terms[2];
        }
    });
}

static dc_status apply_cycle(void *context, const dc_vector *b, dc_vector *x) {
    auxiliary *aux = context;
    aux->b = b;
    DC_TRY(dc_relax(&aux->relaxation, b, x, true));
    WITH_VECTORS(x, memset(aux->field, 0, (size_t)aux->loads[0]->layout->local * sizeof(vector)););
    DC_TRY(aux->a.sweep(aux->a.context, x, restrict_block, aux));
    split_field(aux);
    for (int c = 0; c < 3; c++) {
        dc_vector_collect_ghosts(aux->loads[c]);
        DC_TRY(aux->nodal.apply(aux->nodal.context, aux->loads[c], aux->components[c]));
        dc_vector_update_ghosts(aux->components[c]);
    }
    prolong(aux, x);
    aux->op->work += 2 * aux->entries;
    return dc_relax(&aux->relaxation, b, x, false);
}

dc_status dc_auxiliary_cycle_in(dc_pool *pool, dc_operator *op, const dc_smoothable *a,
                                dc_map nodal, dc_cycle_kind kind, dc_map *cycle) {
    const dc_layout *nodes = dc_complex_layout(op->lowest, 0);
    const size_t edges = (size_t)a->diagonal->layout->owned,
                 vector_bytes = PADDED * (kind.single ? sizeof(float) : sizeof(double));
    auxiliary parts = {op,
                       a->product,
                       .nodal = nodal,
                       .ends = dc_pool_allocate(pool, edges, sizeof *parts.ends),
                       .shares = dc_pool_allocate(pool, edges, vector_bytes),
                       .field = dc_pool_allocate(pool, (size_t)nodes->local, vector_bytes)};
    for (int c = 0; c < 3; c++) {
        parts.loads[c] = dc_work_vector_in(pool, nodes, kind.single);
        parts.components[c] = dc_work_vector_in(pool, nodes, kind.single);
    }
    auxiliary *aux = dc_pool_copy(pool, &parts, 1, sizeof parts);
    DC_TRY(dc_pool_agree(pool, op->mesh->comm));
    share_vectors(aux);
    *cycle = (dc_map){apply_cycle, aux};
    return dc_relaxation_for(pool, a, SMOOTHING, kind, &aux->relaxation);
}
