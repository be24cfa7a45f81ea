#include "runtime/pool.h"

#include "base/memory.h"

#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { GUARD = 256 };
#else
#define ASAN_POISON_MEMORY_REGION(memory, bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(memory, bytes) ((void)0)
enum { GUARD = 0 };
#endif

enum { LINE = 64, ARENA_BYTES = 64 << 20 };

typedef struct {
    char *start;
    size_t bytes;
} extent;

typedef TMK_LIST(extent) extents;

typedef struct {
    extent whole;
    size_t reached, touched; /* by what was handed out, and also by tmk_pool_touch() */
    extents unused;          /* in address order, and never adjacent */
} arena;

struct tmk_pool {
    hwloc_topology_t topology;
    hwloc_obj_t node; /* NULL if it cannot grow */
    pthread_mutex_t lock;
    TMK_LIST(arena) arenas;
    size_t used, peak, mapped, wanted;
    int promised; /* calls of tmk_pool_touch() to come */
};

tmk_pool *tmk_pool_create(hwloc_topology_t topology, int node) {
    tmk_pool *pool = TMK_NEW(tmk_pool, 1);
    pool->topology = topology;
    pool->node = hwloc_get_obj_by_type(topology, HWLOC_OBJ_NUMANODE, (unsigned)node);
    pthread_mutex_init(&pool->lock, NULL);
    return pool;
}

static void adopt(tmk_pool *pool, extent memory) {
    ASAN_POISON_MEMORY_REGION(memory.start, memory.bytes);
    arena fresh = {.whole = memory};
    TMK_PUSH(fresh.unused, fresh.whole);
    TMK_PUSH(pool->arenas, fresh);
    pool->mapped += memory.bytes;
}

tmk_pool *tmk_pool_create_in(void *memory, size_t bytes) {
    tmk_pool *pool = TMK_NEW(tmk_pool, 1);
    pthread_mutex_init(&pool->lock, NULL);
    adopt(pool, (extent){memory, bytes});
    return pool;
}

void tmk_pool_destroy(tmk_pool *pool) {
    for (int a = 0; a < pool->arenas.count; a++) {
        const extent whole = pool->arenas.at[a].whole;
        ASAN_UNPOISON_MEMORY_REGION(whole.start, whole.bytes);
        if (pool->node)
            munmap(whole.start, whole.bytes);
        free(pool->arenas.at[a].unused.at);
    }
    free(pool->arenas.at);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

/* Arenas grow, to stay few. But under ulimit even pages that are never touched count. */
static size_t arena_bytes(const tmk_pool *pool, size_t at_least) {
    struct rlimit space = {0}, data = {0};
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    const bool limited = space.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY;
    const size_t unit = limited ? ARENA_BYTES / 4 : ARENA_BYTES;
    return (TMK_MAX(at_least, pool->mapped / (limited ? 16 : 2)) / unit + 1) * unit;
}

static void add_arena(tmk_pool *pool, size_t at_least) {
    const size_t bytes = arena_bytes(pool, at_least);
    char *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        tmk_out_of_memory(bytes);
        /* Both are wishes: the memory works without them. */
#ifdef MADV_HUGEPAGE
    madvise(start, bytes, MADV_HUGEPAGE);
#endif
    hwloc_set_area_membind(pool->topology, start, bytes, pool->node->nodeset, HWLOC_MEMBIND_BIND,
                           HWLOC_MEMBIND_BYNODESET);
    adopt(pool, (extent){start, bytes});
}

static size_t footprint(size_t bytes) {
    return (bytes + GUARD) / LINE * LINE + LINE;
}

static void remove_extent(extents *list, int i) {
    memmove(&list->at[i], &list->at[i + 1], (size_t)(list->count - i - 1) * sizeof(extent));
    list->count--;
}

static char *carve(extents *unused, size_t bytes) {
    for (int i = 0; i < unused->count; i++) {
        const extent found = unused->at[i];
        if (found.bytes < bytes)
            continue;
        unused->at[i] = (extent){found.start + bytes, found.bytes - bytes};
        if (found.bytes == bytes)
            remove_extent(unused, i);
        return found.start;
    }
    return NULL;
}

void *tmk_pool_take(tmk_pool *pool, size_t bytes) {
    pthread_mutex_lock(&pool->lock);
    char *memory = NULL;
    for (int a = 0; !memory; a++) {
        if (a == pool->arenas.count && !pool->node)
            break;
        if (a == pool->arenas.count)
            add_arena(pool, footprint(bytes));
        arena *home = &pool->arenas.at[a];
        memory = carve(&home->unused, footprint(bytes));
        if (memory)
            home->reached =
                TMK_MAX(home->reached, (size_t)(memory - home->whole.start) + footprint(bytes));
        home->touched = TMK_MAX(home->touched, home->reached);
    }
    if (memory) {
        pool->used += footprint(bytes);
        pool->peak = TMK_MAX(pool->peak, pool->used);
        ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
    }
    pthread_mutex_unlock(&pool->lock);
    return memory;
}

static void join_with_next(extents *list, int i) {
    if (i < 0 || i + 1 >= list->count ||
        list->at[i].start + list->at[i].bytes != list->at[i + 1].start)
        return;
    list->at[i].bytes += list->at[i + 1].bytes;
    remove_extent(list, i + 1);
}

static void insert_extent(extents *unused, extent freed) {
    TMK_PUSH(*unused, freed);
    int i = unused->count - 1;
    for (; i > 0 && unused->at[i - 1].start > freed.start; i--)
        unused->at[i] = unused->at[i - 1];
    unused->at[i] = freed;
    join_with_next(unused, i);
    join_with_next(unused, i - 1);
}

bool tmk_pool_return(tmk_pool *pool, void *memory, size_t bytes) {
    pthread_mutex_lock(&pool->lock);
    bool found = false;
    for (int a = 0; a < pool->arenas.count && !found; a++) {
        arena *home = &pool->arenas.at[a];
        found = (uintptr_t)memory - (uintptr_t)home->whole.start < home->whole.bytes;
        if (!found)
            continue;
        ASAN_POISON_MEMORY_REGION(memory, bytes);
        insert_extent(&home->unused, (extent){memory, footprint(bytes)});
        pool->used -= footprint(bytes);
    }
    pthread_mutex_unlock(&pool->lock);
    return found;
}

static size_t touched_bytes(const tmk_pool *pool) {
    size_t bytes = 0;
    for (int a = 0; a < pool->arenas.count; a++)
        bytes += pool->arenas.at[a].touched;
    return bytes;
}

int tmk_pool_pages_wanted(tmk_pool *pool, size_t bytes) {
    pthread_mutex_lock(&pool->lock);
    size_t reached = 0;
    for (int a = 0; a < pool->arenas.count; a++)
        reached += pool->arenas.at[a].reached;
    pool->wanted = TMK_MAX(bytes, reached + reached / 8 + 3L * TMK_HUGE_PAGE);
    const size_t coming = touched_bytes(pool) + (size_t)pool->promised * TMK_HUGE_PAGE;
    const int pages = pool->wanted > coming ? (int)((pool->wanted - coming) / TMK_HUGE_PAGE) : 0;
    pool->promised += pages;
    pthread_mutex_unlock(&pool->lock);
    return pages;
}

static char *next_page(tmk_pool *pool) {
    int a = 0;
    while (a < pool->arenas.count && pool->arenas.at[a].touched == pool->arenas.at[a].whole.bytes)
        a++;
    if (a == pool->arenas.count)
        add_arena(pool, TMK_HUGE_PAGE);
    arena *next = &pool->arenas.at[a];
    next->touched = (next->touched / TMK_HUGE_PAGE + 1) * TMK_HUGE_PAGE;
    return next->whole.start + next->touched - TMK_HUGE_PAGE;
}

/* Another thread may be given the page meanwhile, so nothing is written to it. A kernel before
 * Linux 5.14 refuses, and the page then comes when it is first used. */
void tmk_pool_touch(tmk_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    char *page = touched_bytes(pool) < pool->wanted ? next_page(pool) : NULL;
    pool->promised--;
    pthread_mutex_unlock(&pool->lock);
    if (page)
        madvise(page, TMK_HUGE_PAGE, TMK_POPULATE_WRITE);
}

size_t tmk_pool_peak(const tmk_pool *pool) {
    return pool->peak;
}
