/* Pools, and where their memory comes from. */
#include <divcurl/pool.h>

#include "base/heap.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Large arrays are mapped directly. Their pages then cost nothing until they are touched, are huge
 * where the system allows, and go back to it at once. A sanitizer watches malloc's memory only. */
enum { CACHE_LINE = 64, HUGE_PAGE = 1 << 21 };
#ifdef __SANITIZE_ADDRESS__
static const size_t LARGE = SIZE_MAX;
#else
static const size_t LARGE = HUGE_PAGE / 2;
#endif

static size_t whole_pages(size_t bytes) {
    return (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
}

struct dc_block {
    struct dc_block *next;
    void (*finish)(void *);
    void *object;
    dc_mapped *mapped; /* if not NULL, the object is this mapping, and `finish` is not called */
};

static void forget_mapping(dc_mapped *mapped) {
    dc_heap_remove(mapped);
    free(mapped);
}

static void finish_block(const struct dc_block *block) {
    if (!block->mapped) {
        block->finish(block->object);
        return;
    }
    const size_t size = whole_pages(block->mapped->bytes);
    forget_mapping(block->mapped);
    munmap(block->object, size);
}

static void record(dc_pool *pool, struct dc_block block) {
    struct dc_block *copy = malloc(sizeof *copy);
    if (!copy) {
        finish_block(&block);
        pool->failed = true;
        return;
    }
    *copy = block;
    copy->next = pool->blocks;
    pool->blocks = copy;
}

void dc_pool_defer(dc_pool *pool, void (*finish)(void *), void *object) {
    record(pool, (struct dc_block){NULL, finish, object, NULL});
}

/* Zeroed memory; its `object` is NULL if there is none. */
static struct dc_block obtain(size_t bytes) {
    if (bytes < LARGE) return (struct dc_block){NULL, free, calloc(1, bytes ? bytes : 1), NULL};
    const size_t size = whole_pages(bytes);
    dc_mapped *mapped = malloc(sizeof *mapped);
    char *memory = mapped ? mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE,
                                 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                          : MAP_FAILED;
    if (memory == MAP_FAILED) {
        free(mapped);
        return (struct dc_block){NULL, free, NULL, NULL};
    }
    const size_t lead = -(uintptr_t)memory % HUGE_PAGE;
    if (lead > 0) munmap(memory, lead);
    munmap(memory + lead + size, HUGE_PAGE - lead);
    madvise(memory + lead, size, MADV_HUGEPAGE);
    *mapped = (dc_mapped){.start = memory + lead, .bytes = bytes};
    dc_heap_add(mapped);
    return (struct dc_block){NULL, free, memory + lead, mapped};
}

static bool overflows(size_t count, size_t size) {
    return size > 0 && count > (size_t)PTRDIFF_MAX / 4 / size;
}

void *dc_pool_allocate(dc_pool *pool, size_t count, size_t size) {
    /* Vectors that a loop walks together must not all start in the same set of the cache. */
    static _Thread_local size_t turn;
    const size_t bytes = count * size, skip = bytes < LARGE ? 0 : ++turn % 61 * 17 * CACHE_LINE;
    struct dc_block block = {0};
    if (!pool->failed && !overflows(count, size)) block = obtain(bytes + skip);
    if (block.object) record(pool, block);
    pool->failed |= !block.object;
    return pool->failed ? NULL : (char *)block.object + skip;
}

void *dc_pool_copy(dc_pool *pool, const void *data, size_t count, size_t size) {
    void *copy = dc_pool_allocate(pool, count, size);
    if (copy && count > 0) memcpy(copy, data, count * size);
    return copy;
}

/* Enlarges a block that has `used` bytes, and touches none of the new ones. */
static bool grow(struct dc_block *block, size_t used, size_t bytes) {
    if (bytes < LARGE && !block->mapped) {
        void *moved = realloc(block->object, bytes ? bytes : 1);
        if (moved) block->object = moved;
        return moved != NULL;
    }
    struct dc_block grown = obtain(bytes);
    if (!grown.object) return false;
    /* A mapping's pages move without being copied. */
    const size_t size = block->mapped ? whole_pages(block->mapped->bytes) : 0;
    if (size > 0 && mremap(block->object, size, size, MREMAP_MAYMOVE | MREMAP_FIXED,
                           grown.object) != MAP_FAILED) {
        forget_mapping(block->mapped);
    } else {
        if (block->object) memcpy(grown.object, block->object, used);
        finish_block(block);
    }
    grown.next = block->next;
    *block = grown;
    return true;
}

void *dc_pool_reserve(dc_pool *pool, void *array, size_t *capacity, size_t needed, size_t size) {
    if ((array && needed <= *capacity) || pool->failed) return array;
    if (!array) dc_pool_defer(pool, free, NULL);
    struct dc_block *block = pool->blocks;
    while (block && block->object != array) block = block->next;

    const size_t wanted = 2 * needed + 16;
    if (!block || pool->failed || overflows(needed, 2 * size) ||
        !grow(block, *capacity * size, wanted * size)) {
        pool->failed = true;
        return array;
    }
    *capacity = wanted;
    return block->object;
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
        finish_block(block);
        free(block);
    }
}
