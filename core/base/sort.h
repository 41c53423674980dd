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

/* Below, at or above 0, as the item at one position comes before, with or after that at another. */
typedef int dc_comparison(const void *context, dc_index a, dc_index b);

/* The positions of keys in [0, groups), in ascending order of key. The comparison orders those with
 * equal keys, and so is seldom called if the groups are small. NULL if the pool has failed. */
dc_index *dc_sort_within_groups(dc_pool *pool, dc_index count, const dc_index *keys,
                                dc_index groups, dc_comparison *compare, const void *context);

dc_index dc_largest_group(dc_groups groups, dc_index count);

/* Sorts the keys, removes repeats, and returns how many remain. */
size_t dc_sort_distinct(dc_gid *keys, size_t count);

/* The position of the first of the sorted keys that is not below `key`. */
dc_index dc_lower_bound(const dc_gid *keys, dc_index count, dc_gid key);

DC_END_DECLS
#endif
