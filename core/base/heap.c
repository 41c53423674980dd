/* Asks malloc for its share, and the system for that of the pools' mappings. */
#include "base/heap.h"

#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

static dc_mapped ring = {NULL, 0, &ring, &ring};
static pthread_mutex_t ring_lock = PTHREAD_MUTEX_INITIALIZER;

void dc_heap_add(dc_mapped *mapped) {
    pthread_mutex_lock(&ring_lock);
    mapped->previous = &ring;
    mapped->next = ring.next;
    ring.next->previous = mapped;
    ring.next = mapped;
    pthread_mutex_unlock(&ring_lock);
}

void dc_heap_remove(dc_mapped *mapped) {
    pthread_mutex_lock(&ring_lock);
    mapped->previous->next = mapped->next;
    mapped->next->previous = mapped->previous;
    pthread_mutex_unlock(&ring_lock);
}

static size_t touched_bytes(const dc_mapped *mapped) {
    enum { PAGES = 4096 }; /* asked about at a time */
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t bytes = 0;
    for (size_t at = 0; at < mapped->bytes; at += PAGES * page) {
        const size_t length = mapped->bytes - at < PAGES * page ? mapped->bytes - at : PAGES * page;
        unsigned char resident[PAGES];
        if (mincore((char *)mapped->start + at, length, resident) != 0) return mapped->bytes;
        size_t pages = 0;
        for (size_t i = 0; i < (length + page - 1) / page; i++) pages += resident[i] & 1;
        bytes += pages * page;
    }
    return bytes;
}

double dc_heap_bytes(void) {
    const struct mallinfo2 heap = mallinfo2();
    size_t bytes = heap.uordblks + heap.hblkhd;
    pthread_mutex_lock(&ring_lock);
    for (const dc_mapped *mapped = ring.next; mapped != &ring; mapped = mapped->next)
        bytes += touched_bytes(mapped);
    pthread_mutex_unlock(&ring_lock);
    return (double)bytes;
}
