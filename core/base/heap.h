/* The memory that is in use. */
#ifndef DC_BASE_HEAP_H
#define DC_BASE_HEAP_H

#include <stddef.h>

/* The bytes that this process has allocated and not freed, those of other libraries included. Of a
 * pool's mappings, only the pages that have been touched count. */
double dc_heap_bytes(void);

/* A pool's mapping, in the list that dc_heap_bytes goes through. */
typedef struct dc_mapped {
    void *start;
    size_t bytes;
    struct dc_mapped *previous, *next;
} dc_mapped;

void dc_heap_add(dc_mapped *mapped);
void dc_heap_remove(dc_mapped *mapped);

#endif
