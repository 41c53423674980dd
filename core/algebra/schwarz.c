/* Additive and multiplicative Schwarz with factored blocks. */
#include "algebra/blocks.h"
#include "linalg/dense.h"

#include <string.h>

/* step = the patch's inverse times its residual, which is added to x. */
static void solve_patch(const dc_blocks *k, dc_patch patch) {
    const double *inverse = k->inverses + patch.inverse;
    for (dc_index p = 0; p < patch.size; p++) {
        k->step[p] = dc_dense_dot(patch.size, inverse + (ptrdiff_t)p * patch.size, k->residual);
        k->x->values[k->place[k->members[patch.first + p]]] += k->step[p];
    }
}

static void spread(const dc_vector *from, dc_vector *to) {
    dc_vector_copy(to, from);
    dc_vector_update_ghosts(to);
}

static dc_status apply_sum(void *context, const dc_vector *b, dc_vector *x) {
    const dc_blocks *k = context;
    spread(b, k->b);
    memset(k->x->values, 0, (size_t)k->x->layout->local * sizeof(double));
    for (const dc_patch *patch = k->patches; patch < k->patches + k->count; patch++) {
        for (dc_index p = 0; p < patch->size; p++)
            k->residual[p] = k->b->values[k->place[k->members[patch->first + p]]];
        solve_patch(k, *patch);
    }
    dc_vector_collect_ghosts(k->x);
    dc_vector_copy(x, k->x);
    return DC_OK;
}

dc_map dc_blocks_sum(dc_blocks *blocks) {
    return (dc_map){apply_sum, blocks};
}

static void relax_patch(const dc_blocks *k, dc_patch patch) {
    const dc_parts copy = {k->rows, k->factor, .weights = k->weights};
    const dc_index *members = k->members + patch.first;
    for (dc_index p = 0; p < patch.size; p++)
        k->residual[p] =
            k->b->values[k->place[members[p]]] - dc_parts_row_times(copy, members[p], k->x, k->z);
    solve_patch(k, patch);
    for (dc_index p = 0; p < patch.size; p++) dc_parts_follow(copy, members[p], k->step[p], k->z);
}

static void relax_patches(const dc_blocks *k, bool forward, bool interior) {
    for (dc_index n = 0; n < k->count; n++) {
        const dc_patch patch = k->patches[forward ? n : k->count - 1 - n];
        if (patch.is_interior == interior) relax_patch(k, patch);
    }
}

/* Adds what has changed in v's ghosts to their owners, and tells all ranks. `before` has the
 * ghosts as they were, and gets them as they are. */
static void share_changes(dc_vector *v, dc_vector *before) {
    const dc_index owned = v->layout->owned, local = v->layout->local;
    for (dc_index i = owned; i < local; i++) v->values[i] -= before->values[i];
    dc_vector_collect_ghosts(v);
    dc_vector_update_ghosts(v);
    for (dc_index i = owned; i < local; i++) before->values[i] = v->values[i];
}

/* Takes new owned values, and fetches the ghosts. */
static void restart(dc_vector *v, dc_vector *before) {
    for (dc_index i = v->layout->owned; i < v->layout->local; i++)
        v->values[i] = before->values[i] = 0;
    share_changes(v, before);
}

void dc_blocks_sweep(const dc_blocks *k, bool forward, const dc_vector *b, dc_vector *x) {
    spread(b, k->b);
    dc_vector_copy(k->x, x);
    restart(k->x, k->x_before);
    if (k->factor) {
        dc_matrix_apply(k->a.factor_t, x, k->z);
        dc_vector_multiply(k->z, k->weights, k->z);
        restart(k->z, k->z_before);
    }
    /* Turn r is rank r's, and in the last one all ranks do their interior patches. */
    const int ranks = dc_ranks(x->layout->comm), rank = dc_rank(x->layout->comm);
    for (int n = 0; n <= ranks; n++) {
        const int turn = forward ? n : ranks - n;
        if (turn == rank || turn == ranks) relax_patches(k, forward, turn == ranks);
        share_changes(k->x, k->x_before);
        if (k->factor) share_changes(k->z, k->z_before);
    }
    dc_vector_copy(x, k->x);
}
