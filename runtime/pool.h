/* Memory for buffers on one NUMA node.
 *
 * Buffers come and go at every step, and the system's allocator would hand large ones back to the
 * kernel each time. A pool keeps its pages and always gives the lowest free address, so the same
 * few megabytes are reused while they are still in cache. Safe from any thread. */
#ifndef TMK_RUNTIME_POOL_H
#define TMK_RUNTIME_POOL_H

#include <hwloc.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct tmk_pool tmk_pool;

tmk_pool *tmk_pool_create(hwloc_topology_t topology, int node);

/* A pool that has only this memory, which stays the caller's. */
tmk_pool *tmk_pool_create_in(void *memory, size_t bytes);
void tmk_pool_destroy(tmk_pool *pool);

/* Aligned to a cache line, and not zeroed. NULL only if a pool that cannot grow has no room. */
void *tmk_pool_take(tmk_pool *pool, size_t bytes);

/* False if the memory came from another pool. */
bool tmk_pool_return(tmk_pool *pool, void *memory, size_t bytes);

/* How many huge pages are still to be touched, for the pool to have `bytes` ready, and somewhat
 * more than it has ever handed out. The caller is to call tmk_pool_touch() as often. */
int tmk_pool_pages_wanted(tmk_pool *pool, size_t bytes);

/* Has the system supply the next huge page that nothing has used, if one is still wanted. */
void tmk_pool_touch(tmk_pool *pool);

/* The most that was ever in use at once. */
size_t tmk_pool_peak(const tmk_pool *pool);

/* The size of a huge page, and the advice to madvise() that makes pages, which older headers lack.
 */
enum { TMK_HUGE_PAGE = 2 << 20, TMK_POPULATE_WRITE = 23 };

#endif
