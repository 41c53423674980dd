/* The memory that is in use. */
#ifndef DC_BASE_HEAP_H
#define DC_BASE_HEAP_H

/* The bytes that this process has allocated and not freed, those of other libraries included. */
double dc_heap_bytes(void);

#endif
