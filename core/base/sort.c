#include "base/sort.h"

#include <stdlib.h>
#include <string.h>

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

dc_index *dc_sort_order(dc_pool *pool, dc_index count, const dc_gid *keys) {
    DC_SCOPE(scratch);
    dc_index *order = DC_NEW(pool, dc_index, count);
    dc_index *from = order, *to = DC_NEW(&scratch, dc_index, count);
    if (!order || !to) {
        pool->failed = true;
        return NULL;
    }
    dc_gid bits = 0;
    bool sorted = true;
    for (dc_index i = 0; i < count; i++) {
        order[i] = i;
        bits |= keys[i];
        sorted = sorted && (i == 0 || keys[i - 1] <= keys[i]);
    }
    for (int shift = 0; !sorted && shift < 63 && bits >> shift; shift += DIGIT_BITS) {
        dc_index next[DIGITS + 1] = {0};
        for (dc_index i = 0; i < count; i++) next[(keys[i] >> shift) % DIGITS + 1]++;
        for (int digit = 1; digit < DIGITS; digit++) next[digit] += next[digit - 1];
        for (dc_index i = 0; i < count; i++)
            to[next[(keys[from[i]] >> shift) % DIGITS]++] = from[i];
        dc_index *done = to;
        to = from, from = done;
    }
    if (from != order) memcpy(order, from, (size_t)count * sizeof *order);
    return order;
}

dc_groups dc_group_by(dc_pool *pool, dc_index count, const dc_index *keys, dc_index groups) {
    dc_index *starts = DC_NEW(pool, dc_index, (size_t)groups + 2);
    dc_index *items = DC_NEW(pool, dc_index, count);
    if (!starts || !items) return (dc_groups){NULL, NULL};
    for (dc_index i = 0; i < count; i++)
        if (keys[i] >= 0 && keys[i] < groups) starts[keys[i] + 2]++;
    for (dc_index g = 0; g < groups; g++) starts[g + 2] += starts[g + 1];
    for (dc_index i = 0; i < count; i++)
        if (keys[i] >= 0 && keys[i] < groups) items[starts[keys[i] + 1]++] = i;
    return (dc_groups){starts, items};
}

typedef struct {
    dc_comparison *compare;
    const void *context;
} ordering;

static int compare_positions(const void *a, const void *b, void *context) {
    const ordering *o = context;
    return o->compare(o->context, *(const dc_index *)a, *(const dc_index *)b);
}

dc_index *dc_sort_within_groups(dc_pool *pool, dc_index count, const dc_index *keys,
                                dc_index groups, dc_comparison *compare, const void *context) {
    const dc_groups by_key = dc_group_by(pool, count, keys, groups);
    ordering o = {compare, context};
    for (dc_index g = 0; g < groups && by_key.items; g++) {
        const size_t size = (size_t)(by_key.starts[g + 1] - by_key.starts[g]);
        if (size > 1)
            qsort_r(by_key.items + by_key.starts[g], size, sizeof(dc_index), compare_positions, &o);
    }
    return by_key.items;
}

dc_index dc_largest_group(dc_groups groups, dc_index count) {
    dc_index largest = 0;
    for (dc_index g = 0; g < count; g++)
        if (groups.starts[g + 1] - groups.starts[g] > largest)
            largest = groups.starts[g + 1] - groups.starts[g];
    return largest;
}

static int compare_keys(const void *a, const void *b) {
    const dc_gid x = *(const dc_gid *)a, y = *(const dc_gid *)b;
    return (x > y) - (x < y);
}

size_t dc_sort_distinct(dc_gid *keys, size_t count) {
    if (count > 1) qsort(keys, count, sizeof *keys, compare_keys);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        if (distinct == 0 || keys[i] != keys[distinct - 1]) keys[distinct++] = keys[i];
    return distinct;
}

dc_index dc_lower_bound(const dc_gid *keys, dc_index count, dc_gid key) {
    dc_index low = 0, high = count;
    while (low < high) {
        const dc_index middle = low + (high - low) / 2;
        if (keys[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
