/* The workers: where they run, where their memory comes from, and how they idle. */
#include "base/clock.h"
#include "runtime/internal.h"

#include <sched.h>
#include <string.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* StarPU's allocation hooks take no argument of ours. */
static tmk_runtime *current;

static tmk_pool *local_pool(void) {
    const int worker = starpu_worker_get_id();
    return current->domains[worker < 0 ? 0 : current->workers[worker].domain].pool;
}

/* Under STARPU_USE_NUMA, StarPU names the node; otherwise it knows only one. */
static tmk_pool *pool_for(unsigned memory_node) {
    if (starpu_memory_nodes_get_numa_count() > 1)
        for (int w = 0; w < current->info.workers; w++)
            if (starpu_worker_get_memory_node((unsigned)w) == memory_node)
                return current->domains[current->workers[w].domain].pool;
    return local_pool();
}

static int allocate(unsigned memory_node, void **memory, size_t bytes, int flags) {
    (void)flags;
    *memory = tmk_pool_take(pool_for(memory_node), bytes);
    return 0;
}

static int deallocate(unsigned memory_node, void *memory, size_t bytes, int flags) {
    (void)memory_node, (void)flags;
    for (int d = 0; memory && d < current->info.domains; d++)
        if (tmk_pool_return(current->domains[d].pool, memory, bytes))
            break;
    return 0;
}

double *tmk_worker_scratch(tmk_worker *worker, size_t doubles) {
    if (doubles > worker->capacity) {
        deallocate(0, worker->scratch, worker->capacity * sizeof(double), 0);
        worker->capacity = doubles + doubles / 4;
        worker->scratch = tmk_pool_take(local_pool(), worker->capacity * sizeof(double));
    }
    return worker->scratch;
}

/* StarPU's idle workers spin, which starves the submitter and MPI when no core is spare. */
static unsigned idle(void *argument) {
    const tmk_runtime *rt = argument;
    const int polls = atomic_fetch_add_explicit(&rt->workers[starpu_worker_get_id()].idle_polls, 1,
                                                memory_order_relaxed);
    if (polls >= 0 && polls < 200)
        sched_yield();
    else
        tmk_nap(30);
    return 1;
}

static void prepare_worker(void *argument) {
    const tmk_runtime *rt = argument;
#ifdef __SSE2__
    /* Denormals are slow and never matter here; every worker flushes them alike. */
    _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
    /* With cores to spare, another run may want the same one, so only the NUMA node is fixed. */
    const bool user_binds = getenv("STARPU_WORKERS_CPUID") || getenv("STARPU_WORKERS_COREID") ||
                            getenv("STARPU_WORKERS_NOBIND");
    if (!user_binds && rt->info.workers < rt->placement.cores)
        tmk_placement_roam(&rt->placement,
                           rt->domains[rt->workers[starpu_worker_get_id()].domain].node);
}

void tmk_workers_create(tmk_runtime *rt) {
    rt->workers = TMK_NEW(tmk_worker_slot, rt->info.workers);
    rt->domains = TMK_NEW(tmk_numa_domain, rt->info.workers);
    for (int w = 0; w < rt->info.workers; w++) {
        const int node = tmk_placement_node(&rt->placement, starpu_worker_get_bindid(w));
        int domain = 0;
        while (domain < rt->info.domains && rt->domains[domain].node != node)
            domain++;
        if (domain == rt->info.domains)
            rt->domains[rt->info.domains++] =
                (tmk_numa_domain){node, tmk_pool_create(rt->placement.topology, node)};
        rt->workers[w].worker.index = w;
        rt->workers[w].domain = domain;
    }
    current = rt;
    starpu_malloc_set_hooks(allocate, deallocate);
    rt->idle_hook = starpu_idle_hook_register(idle, rt);
    starpu_execute_on_each_worker(prepare_worker, rt, STARPU_CPU);
}

void tmk_workers_destroy(tmk_runtime *rt) {
    starpu_idle_hook_deregister(rt->idle_hook);
    starpu_shutdown();
    starpu_malloc_set_hooks(NULL, NULL);
    current = NULL;
    for (int d = 0; d < rt->info.domains; d++)
        tmk_pool_destroy(rt->domains[d].pool);
    free(rt->domains);
    free(rt->workers);
}
