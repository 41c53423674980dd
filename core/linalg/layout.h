/* The exchange of ghost values, and layouts made from others. */
#ifndef DC_LINALG_LAYOUT_H
#define DC_LINALG_LAYOUT_H

#include "base/sort.h"

#include <divcurl/vector.h>

DC_BEGIN_DECLS

/* Entries that travel to or from other ranks: rank ranks[p] has items starts[p] to
 * starts[p + 1] - 1, in the same order on both ends. */
typedef struct {
    int peers, *ranks;
    dc_index *starts, *items;
    double *buffer;
} dc_halo_side;

struct dc_halo {
    dc_halo_side shared; /* owned entries that others hold as ghosts */
    dc_halo_side ghosts;
    MPI_Request *requests;
};

/* The halves of an update of the ghosts; owned values may be read in between. A layout has one
 * exchange under way at a time. */
void dc_halo_begin(const dc_vector *x);
void dc_halo_end(const dc_vector *x);
/* Both halves, for a bare array. Integers travel as doubles, which hold them exactly. */
void dc_halo_update(const dc_layout *layout, double *values);
/* Adds the ghosts to their owners. */
void dc_halo_collect(const dc_layout *layout, double *values);

/* Collective. A layout in the pool that owns `owned` indices, and has as ghosts, in ascending
 * order, those of `needed` that others own. `needed` may repeat itself, and is overwritten. A
 * failure that the pool remembers fails the call before `needed` is read. */
dc_status dc_layout_covering(MPI_Comm comm, dc_index owned, dc_gid *needed, size_t count,
                             dc_pool *pool, const dc_layout **layout);

/* Collective. A layout in the pool with the ghosts of two that own the same. The second may be
 * NULL. */
dc_status dc_layout_joining(dc_pool *pool, const dc_layout *first, const dc_layout *second,
                            const dc_layout **joined);

/* Collective. A layout in the pool for `count` groups of the owned items on this rank. of[item] is
 * given for those, and is filled in for the ghosts, whose groups are the new layout's ghosts. */
dc_status dc_layout_of_groups(dc_pool *pool, const dc_layout *items, dc_index count, dc_index *of,
                              const dc_layout **groups);

static inline bool dc_layout_owns(const dc_layout *layout, dc_gid index) {
    return index >= layout->first && index < layout->first + layout->owned;
}

/* The local position of a global index in a layout from dc_layout_covering. */
static inline dc_index dc_layout_find(const dc_layout *layout, dc_gid index) {
    if (dc_layout_owns(layout, index)) return (dc_index)(index - layout->first);
    return layout->owned + dc_lower_bound(layout->ghosts, layout->local - layout->owned, index);
}

/* Collective. The sum of `owned` over the ranks before this one. */
dc_gid dc_first_index(MPI_Comm comm, dc_index owned);

/* A zero vector that the pool owns; NULL if the pool has failed. */
dc_vector *dc_vector_in(dc_pool *pool, const dc_layout *layout);

/* Collective. The same, for a caller that has nothing else to allocate. */
dc_status dc_new_vector(dc_pool *pool, const dc_layout *layout, dc_vector **vector);

/* Collective. ‖scales ∘ x‖₂, also where the squares would overflow or vanish. `scales` may be NULL.
 */
double dc_vector_scaled_norm(const dc_vector *scales, const dc_vector *x);

/* Collective. The power of two just below the largest entry's size: 0 if all are zero, and infinity
 * if one is not finite. Scaling by it rounds nothing. */
double dc_vector_power_of_two(const dc_vector *x);

/* This rank's part of the inner product. */
double dc_vector_local_dot(const dc_vector *x, const dc_vector *y);

DC_END_DECLS
#endif
