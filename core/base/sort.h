/* Sorting and grouping by integer keys, in linear time. */
#ifndef DC_BASE_SORT_H
#define DC_BASE_SORT_H

#include <divcurl/pool.h>

DC_BEGIN_DECLS

/* The positions of keys that are not negative, in ascending order of key; equal keys keep their
 * order. NULL if the pool has failed. */
dc_index *dc_sort_order(dc_pool *pool, dc_index count, const dc_gid *keys);

/* Group g holds items[starts[g]] to items[starts[g + 1] - 1], in ascending order. */
typedef struct {
    dc_index *starts, *items;
} dc_groups;

/* Groups the positions of `keys`, leaving out those whose key is not in [0, groups). */
dc_groups dc_group_by(dc_pool *pool, dc_index count, const dc_index *keys, dc_index groups);

/* As qsort, for items whose order starts with a key in [0, groups). It only compares items with the
 * same key. The sorted copy is in the
 * pool; NULL if that has failed. */
void *dc_sort_within_groups(dc_pool *pool, const void *items, dc_index count, size_t size,
                            const dc_index *keys, dc_index groups,
                            int (*compare)(const void *, const void *));

dc_index dc_largest_group(dc_groups groups, dc_index count);

/* Sorts the keys, removes repeats, and returns how many remain. */
size_t dc_sort_distinct(dc_gid *keys, size_t count);

/* The position of the first of the sorted keys that is not below `key`. */
dc_index dc_lower_bound(const dc_gid *keys, dc_index count, dc_gid key);

DC_END_DECLS
#endif
