#include "base/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 1 << 21 };

struct dc_block {
    struct dc_block *next;
    void (*finish)(void *);
    void *object;
};

void dc_pool_defer(dc_pool *pool, void (*finish)(void *), void *object) {
    struct dc_block *block = malloc(sizeof *block);
    if (!block) {
        finish(object);
        pool->failed = true;
        return;
    }
    *block = (struct dc_block){pool->blocks, finish, object};
    pool->blocks = block;
}

/* Huge pages spare large arrays most of their page faults and TLB misses. It is only advice. */
static void advise_huge_pages(char *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t lead = (uintptr_t)memory % PAGE;
    if (bytes >= HUGE_PAGE) madvise(memory - lead, bytes + lead, MADV_HUGEPAGE);
#else
    (void)memory, (void)bytes;
#endif
}

static bool overflows(size_t count, size_t size) {
    return size > 0 && count > (size_t)PTRDIFF_MAX / 2 / size;
}

void *dc_pool_allocate(dc_pool *pool, size_t count, size_t size) {
    /* Only large arrays are padded for alignment, so that a sanitizer sees small ones exactly. */
    const size_t padding = count * size >= PAGE ? CACHE_LINE : 0;
    const size_t bytes = count * size + padding;
    char *memory = pool->failed || overflows(count, size) ? NULL : calloc(1, bytes ? bytes : 1);
    if (!memory) {
        pool->failed = true;
        return NULL;
    }
    advise_huge_pages(memory, bytes);
    const size_t skip = padding ? padding - (uintptr_t)memory % CACHE_LINE : 0;
    dc_pool_defer(pool, free, memory);
    return pool->failed ? NULL : memory + skip;
}

void *dc_pool_copy(dc_pool *pool, const void *data, size_t count, size_t size) {
    void *copy = dc_pool_allocate(pool, count, size);
    if (copy && count > 0) memcpy(copy, data, count * size);
    return copy;
}

void *dc_pool_reserve(dc_pool *pool, void *array, size_t *capacity, size_t needed, size_t size) {
    if ((array && needed <= *capacity) || pool->failed) return array;
    if (!array) dc_pool_defer(pool, free, NULL);
    struct dc_block *block = pool->blocks;
    while (block && block->object != array) block = block->next;

    const size_t wanted = needed + needed / 2 + 16;
    void *grown = NULL;
    if (block && !pool->failed && !overflows(needed, 2 * size))
        grown = realloc(array, wanted * size);
    if (!grown) {
        pool->failed = true;
        return array;
    }
    advise_huge_pages(grown, wanted * size);
    *capacity = wanted;
    return block->object = grown;
}

void dc_pool_merge(dc_pool *pool, dc_pool *other) {
    struct dc_block **end = &other->blocks;
    while (*end) end = &(*end)->next;
    *end = pool->blocks;
    pool->blocks = other->blocks;
    pool->failed = pool->failed || other->failed;
    *other = (dc_pool){NULL, false};
}

dc_pool dc_pool_take(dc_pool *pool) {
    const dc_pool taken = *pool;
    *pool = (dc_pool){NULL, false};
    return taken;
}

void dc_pool_release(dc_pool *pool) {
    for (struct dc_block *block = dc_pool_take(pool).blocks, *next; block; block = next) {
        next = block->next;
        block->finish(block->object);
        free(block);
    }
}
