#include "linalg/layout.h"

#include "base/comm.h"
#include "base/guard.h"
#include "base/sort.h"
#include "linalg/precision.h"

enum { HALO_TAG = 0xdc };

int dc_layout_owner(const dc_layout *layout, dc_gid index) {
    return dc_lower_bound(layout->starts, dc_ranks(layout->comm) + 1, index + 1) - 1;
}

dc_gid dc_first_index(MPI_Comm comm, dc_index owned) {
    dc_gid end = owned;
    MPI_Scan(MPI_IN_PLACE, &end, 1, MPI_INT64_T, MPI_SUM, comm);
    return end - owned;
}

/* Keeps, of the groups of all ranks, those that are not empty. */
static void make_side(dc_pool *pool, int ranks, dc_groups by_rank, dc_halo_side *side) {
    for (int r = 0; r < ranks; r++) side->peers += by_rank.starts[r + 1] > by_rank.starts[r];
    side->ranks = DC_NEW(pool, int, side->peers);
    side->starts = DC_NEW(pool, dc_index, side->peers + 1);
    side->items =
        dc_pool_copy(pool, by_rank.items, (size_t)by_rank.starts[ranks], sizeof(dc_index));
    side->buffer = DC_NEW(pool, double, by_rank.starts[ranks]);
    for (int r = 0, p = 0; r < ranks && !pool->failed; r++) {
        if (by_rank.starts[r + 1] == by_rank.starts[r]) continue;
        side->ranks[p] = r;
        side->starts[++p] = by_rank.starts[r + 1];
    }
}

static dc_status plan_halo(dc_layout *layout, dc_pool *keep) {
    DC_SCOPE(scratch);
    const dc_index count = layout->local - layout->owned;
    const int ranks = dc_ranks(layout->comm);
    int *owners = DC_NEW(&scratch, int, count);
    dc_index *positions = DC_NEW(&scratch, dc_index, count);
    dc_status status = dc_pool_status(&scratch);
    for (dc_index g = 0; g < count && status == DC_OK; g++) {
        const dc_gid index = layout->ghosts[g];
        if (index < 0 || index >= layout->global || dc_layout_owns(layout, index)) {
            status =
                dc_fail(DC_ERROR_INPUT, "no other rank owns ghost index %lld", (long long)index);
        } else {
            owners[g] = dc_layout_owner(layout, index);
            positions[g] = (dc_index)(index - layout->starts[owners[g]]);
        }
    }
    DC_TRY(dc_agree(layout->comm, status));

    const dc_groups ghosts = dc_group_by(&scratch, count, owners, ranks);
    dc_delivery asked;
    DC_TRY(dc_deliver(layout->comm, (size_t)count, owners, positions, sizeof *positions, &scratch,
                      &asked));
    for (dc_index g = 0; g < count; g++) ghosts.items[g] += layout->owned;
    struct dc_halo *halo = layout->halo;
    make_side(keep, ranks, ghosts, &halo->ghosts);
    make_side(keep, ranks, (dc_groups){asked.starts, asked.items}, &halo->shared);
    halo->requests = DC_NEW(keep, MPI_Request, halo->ghosts.peers + halo->shared.peers);
    return dc_pool_agree(keep, layout->comm);
}

dc_status dc_layout_create(MPI_Comm comm, dc_index owned, dc_index ghost_count,
                           const dc_gid *ghosts, dc_layout **layout) {
    const bool fits = owned >= 0 && ghost_count >= 0 &&
                      (dc_gid)owned + ghost_count <= DC_INDEX_MAX - DC_VECTOR_PADDING;
    DC_TRY(dc_agree(comm,
                    fits ? DC_OK : dc_fail(DC_ERROR_LIMIT, "a rank can hold 0 to 2^31 indices")));
    DC_SCOPE(keep);
    const int ranks = dc_ranks(comm);
    dc_layout *l = DC_NEW(&keep, dc_layout, 1);
    dc_gid *starts = DC_NEW(&keep, dc_gid, ranks + 1);
    dc_gid *copy = dc_pool_copy(&keep, ghosts, (size_t)ghost_count, sizeof *ghosts);
    struct dc_halo *halo = DC_NEW(&keep, struct dc_halo, 1);
    DC_TRY(dc_pool_agree(&keep, comm));

    const dc_gid mine = owned;
    MPI_Allgather(&mine, 1, MPI_INT64_T, starts + 1, 1, MPI_INT64_T, comm);
    for (int r = 0; r < ranks; r++) starts[r + 1] += starts[r];
    *l = (dc_layout){.comm = comm,
                     .owned = owned,
                     .local = owned + ghost_count,
                     .first = starts[dc_rank(comm)],
                     .global = starts[ranks],
                     .ghosts = copy,
                     .starts = starts,
                     .halo = halo};
    DC_TRY(plan_halo(l, &keep));
    l->pool = dc_pool_take(&keep);
    *layout = l;
    return DC_OK;
}

void dc_layout_destroy(dc_layout *layout) {
    if (layout) dc_pool_release(&layout->pool);
}

dc_status dc_layout_covering(MPI_Comm comm, dc_index owned, dc_gid *needed, size_t count,
                             dc_pool *pool, const dc_layout **layout) {
    DC_TRY(dc_pool_agree(pool, comm));
    const dc_gid first = dc_first_index(comm, owned);
    size_t ghosts = 0;
    for (size_t i = 0; i < count; i++)
        if (needed[i] < first || needed[i] >= first + owned) needed[ghosts++] = needed[i];
    dc_layout *created = NULL;
    DC_TRY(dc_layout_create(comm, owned, (dc_index)dc_sort_distinct(needed, ghosts), needed,
                            &created));
    DC_ADOPT(pool, created);
    *layout = created;
    return DC_OK;
}

dc_status dc_layout_joining(dc_pool *pool, const dc_layout *first, const dc_layout *second,
                            const dc_layout **joined) {
    DC_SCOPE(scratch);
    const dc_index ghosts = first->local - first->owned,
                   more = second ? second->local - second->owned : 0;
    dc_gid *needed = DC_NEW(&scratch, dc_gid, ghosts + more);
    DC_TRY(dc_pool_agree(&scratch, first->comm));
    for (dc_index g = 0; g < ghosts; g++) needed[g] = first->ghosts[g];
    for (dc_index g = 0; g < more; g++) needed[ghosts + g] = second->ghosts[g];
    return dc_layout_covering(first->comm, first->owned, needed, (size_t)ghosts + (size_t)more,
                              pool, joined);
}

dc_status dc_layout_of_groups(dc_pool *pool, const dc_layout *items, dc_index count, dc_index *of,
                              const dc_layout **groups) {
    DC_SCOPE(scratch);
    const dc_index ghost_count = items->local - items->owned;
    double *global = DC_NEW(&scratch, double, items->local);
    dc_gid *ghosts = DC_NEW(&scratch, dc_gid, ghost_count);
    DC_TRY(dc_pools_agree(pool, &scratch, items->comm));
    const dc_gid first = dc_first_index(items->comm, count);
    const dc_halo_side *shared = &items->halo->shared;
    for (dc_index i = 0; i < shared->starts[shared->peers]; i++)
        global[shared->items[i]] = (double)(first + of[shared->items[i]]);
    dc_halo_update(items, global);
    for (dc_index g = 0; g < ghost_count; g++) ghosts[g] = (dc_gid)global[items->owned + g];
    DC_TRY(dc_layout_covering(items->comm, count, ghosts, (size_t)ghost_count, pool, groups));
    for (dc_index i = items->owned; i < items->local; i++)
        of[i] = dc_layout_find(*groups, (dc_gid)global[i]);
    return DC_OK;
}

static void post(const dc_vector *x, const dc_halo_side *from, const dc_halo_side *to) {
    const dc_layout *layout = x->layout;
    MPI_Request *request = layout->halo->requests;
    if (!dc_guard_allows(layout->comm, DC_CALL_EXCHANGE + layout->global)) {
        for (int p = 0; p < from->peers + to->peers; p++) request[p] = MPI_REQUEST_NULL;
        return;
    }
    for (int p = 0; p < to->peers; p++)
        MPI_Irecv(to->buffer + to->starts[p], to->starts[p + 1] - to->starts[p], MPI_DOUBLE,
                  to->ranks[p], HALO_TAG, layout->comm, request++);
    DC_WITH_REAL(x, {
        const real *values = dc_entries(x, 0);
        for (dc_index i = 0; i < from->starts[from->peers]; i++)
            from->buffer[i] = values[from->items[i]];
    });
    for (int p = 0; p < from->peers; p++)
        MPI_Isend(from->buffer + from->starts[p], from->starts[p + 1] - from->starts[p], MPI_DOUBLE,
                  from->ranks[p], HALO_TAG, layout->comm, request++);
}

static void complete(const struct dc_halo *halo) {
    MPI_Waitall(halo->ghosts.peers + halo->shared.peers, halo->requests, MPI_STATUSES_IGNORE);
}

void dc_halo_begin(const dc_vector *x) {
    post(x, &x->layout->halo->shared, &x->layout->halo->ghosts);
}

void dc_halo_end(const dc_vector *x) {
    const dc_halo_side *side = &x->layout->halo->ghosts;
    complete(x->layout->halo);
    DC_WITH_REAL(x, {
        real *values = dc_entries(x, 0);
        for (dc_index i = 0; i < side->starts[side->peers]; i++)
            values[side->items[i]] = (real)side->buffer[i];
    });
}

void dc_halo_update(const dc_layout *layout, double *values) {
    dc_vector_update_ghosts(&(dc_vector){layout, .values = values});
}

void dc_vector_collect_ghosts(dc_vector *x) {
    const dc_halo_side *side = &x->layout->halo->shared;
    post(x, &x->layout->halo->ghosts, side);
    complete(x->layout->halo);
    DC_WITH_REAL(x, {
        real *values = dc_entries(x, 0);
        for (dc_index i = 0; i < side->starts[side->peers]; i++)
            values[side->items[i]] += (real)side->buffer[i];
    });
}

void dc_halo_collect(const dc_layout *layout, double *values) {
    dc_vector_collect_ghosts(&(dc_vector){layout, .values = values});
}
