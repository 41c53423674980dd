#include "linalg/components.h"

#include "linalg/slices.h"

#include <string.h>

struct dc_by_component {
    int components;
    dc_matrix *matrix;
    dc_vector *x, *y;
};

typedef struct {
    const dc_matrix *a;
    int components;
    dc_index *position; /* [local column of a]: in the copy */
} reordering;

/* Where entry i goes, of `count` that are in groups of `components`. */
static dc_gid by_component(dc_gid i, dc_gid count, int components) {
    return i % components * (count / components) + i / components;
}

/* To 40 bits, so that sums that differ only in their order of summation come out equal. */
static double rounded(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits = (bits + 0x800) & ~(uint64_t)0xfff;
    memcpy(&value, &bits, sizeof bits);
    return value;
}

static dc_index reordered_row(void *context, dc_index i, dc_index *columns, double *values) {
    const reordering *r = context;
    const dc_index nodes = r->a->rows->owned / r->components;
    const dc_row row = dc_row_of(r->a, i % nodes * r->components + i / nodes);
    for (dc_index e = 0; e < row.length; e++) { /* by insertion, in order of column */
        const dc_index column = r->position[dc_row_column(&row, e)];
        dc_index at = e;
        for (; at > 0 && columns[at - 1] > column; at--) {
            columns[at] = columns[at - 1];
            values[at] = values[at - 1];
        }
        columns[at] = column;
        values[at] = rounded(dc_row_value(&row, e));
    }
    return row.length;
}

dc_status dc_by_component_in(dc_pool *pool, const dc_matrix *a, int components,
                             dc_by_component **copy) {
    DC_SCOPE(scratch);
    const dc_layout *old = a->columns, *layout = NULL;
    const dc_index count = old->local - old->owned;
    reordering r = {a, components, DC_NEW(&scratch, dc_index, old->local)};
    dc_gid *ghosts = DC_NEW(&scratch, dc_gid, 2 * count), *sorted = ghosts;
    dc_by_component *c = *copy = DC_NEW(pool, dc_by_component, 1);
    DC_TRY(dc_pools_agree(pool, &scratch, old->comm));
    sorted += count;
    for (dc_index g = 0; g < count; g++) {
        const dc_gid *range = old->starts + dc_layout_owner(old, old->ghosts[g]);
        sorted[g] = ghosts[g] =
            range[0] + by_component(old->ghosts[g] - range[0], range[1] - range[0], components);
    }
    DC_TRY(dc_layout_covering(old->comm, old->owned, sorted, (size_t)count, pool, &layout));
    for (dc_index j = 0; j < old->local; j++)
        r.position[j] = j < old->owned ? (dc_index)by_component(j, old->owned, components)
                                       : dc_layout_find(layout, ghosts[j - old->owned]);

    *c =
        (dc_by_component){components, NULL, dc_vector_in(pool, layout), dc_vector_in(pool, layout)};
    DC_TRY(dc_pool_agree(pool, old->comm));
    DC_TRY(dc_matrix_create(layout, layout, a->widest, reordered_row, &r, &c->matrix));
    DC_ADOPT(pool, c->matrix);
    return DC_OK;
}

void dc_by_component_apply(const dc_by_component *copy, const double *x, double *y) {
    const ptrdiff_t components = copy->components, nodes = copy->x->layout->owned / components;
    for (ptrdiff_t c = 0; c < components; c++)
        for (ptrdiff_t n = 0; n < nodes; n++)
            copy->x->values[c * nodes + n] = x[n * components + c];
    dc_matrix_apply(copy->matrix, copy->x, copy->y);
    for (ptrdiff_t c = 0; c < components; c++)
        for (ptrdiff_t n = 0; n < nodes; n++)
            y[n * components + c] = copy->y->values[c * nodes + n];
}
