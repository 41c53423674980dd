/* Early loads, for loops that reach an array through indices that the processor cannot guess. */
#ifndef DC_BASE_PREFETCH_H
#define DC_BASE_PREFETCH_H

#include <divcurl/base.h>

enum { DC_ITEMS_AHEAD = 16 }; /* which take at least as long as a load from memory */

/* For a loop that is at `item` of `count`, each of which has `width` indices into an array. Starts
 * to load the entries of a later item. */
static inline __attribute__((always_inline)) void
dc_prefetch_later(const dc_index *indices, int width, dc_index item, dc_index count,
                  const void *array, size_t entry_size) {
    if (item >= count - DC_ITEMS_AHEAD) return;
    const dc_index *later = indices + (ptrdiff_t)(item + DC_ITEMS_AHEAD) * width;
    for (int i = 0; i < width; i++)
        __builtin_prefetch((const char *)array + (size_t)later[i] * entry_size);
}

#endif
