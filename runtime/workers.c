/* The workers: where they run, where their memory comes from, and how they idle. */
#include "base/clock.h"
#include "runtime/internal.h"

#include <math.h>
#include <sched.h>
#include <string.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Seconds for which an idle worker only yields, and the bounds of its naps in microseconds. */
static const double alert = 2e-4, least_nap = 30, longest_nap = 1000;

double *tmk_memory_take(const tmk_runtime *rt, size_t doubles) {
    const int worker = starpu_worker_get_id();
    return tmk_pool_take(rt->domains[worker < 0 ? 0 : rt->workers[worker].domain].pool,
                         doubles * sizeof(double));
}

void tmk_memory_return(const tmk_runtime *rt, double *memory, size_t doubles) {
    for (int d = 0; memory && d < rt->info.domains; d++)
        if (tmk_pool_return(rt->domains[d].pool, memory, doubles * sizeof(double)))
            break;
}

static void reserve(const void *argument, double *const *data, tmk_worker *worker) {
    (void)data;
    tmk_pool_touch(worker->runtime->domains[*(const int *)argument].pool);
}

const tmk_codelet tmk_reserve_codelet = {"reserve", reserve};

void tmk_memory_reserve(tmk_runtime *rt, size_t bytes, int priority) {
    for (int d = 0; d < rt->info.domains; d++) {
        const tmk_task_spec spec = {&tmk_reserve_codelet, &rt->reserving, .priority = priority,
                                    .home = d};
        for (int pages =
                 tmk_pool_pages_wanted(rt->domains[d].pool, bytes / (size_t)rt->info.domains);
             pages > 0; pages--)
            tmk_task_submit(tmk_task_create(rt, &spec, &d, sizeof d));
    }
}

double *tmk_worker_scratch(tmk_worker *worker, size_t doubles) {
    if (doubles > worker->capacity) {
        tmk_memory_return(worker->runtime, worker->scratch, worker->capacity);
        worker->capacity = doubles + doubles / 4;
        worker->scratch = tmk_memory_take(worker->runtime, worker->capacity);
    }
    return worker->scratch;
}

/* StarPU's idle workers spin, which starves other threads when no core is spare. Ours nap, for a
 * part of the time that they have been idle, so a wait is never much longer than it had to be. */
static unsigned idle(void *argument) {
    tmk_runtime *rt = argument;
    tmk_worker_slot *slot = &rt->workers[starpu_worker_get_id()];
    const double now = tmk_now();
    const int polls = atomic_load_explicit(&slot->idle_polls, memory_order_relaxed);
    atomic_store_explicit(&slot->idle_polls, TMK_MIN(polls + 1, 1 << 20), memory_order_relaxed);
    const double before = rt->recording ? tmk_thread_seconds() : 0;
    const bool found = tmk_messages_poll(rt);
    if (polls == 0 || found)
        slot->idle_since = now;
    if (found)
        return 1;
    const double waited = now - slot->idle_since;
    if (rt->crowded)
        tmk_nap((long)fmin(longest_nap / 4 + 1e6 * waited, 8 * longest_nap));
    else if (waited < alert)
        sched_yield();
    else
        tmk_nap((long)fmin(least_nap + 1e6 * waited / 32, longest_nap));
    if (rt->recording) {
        slot->accounted += tmk_thread_seconds() - before;
        slot->free_since = tmk_now();
    }
    return 1;
}

/* Denormals are slow and never matter here; every thread that runs tasks flushes them alike. */
void tmk_flush_denormals(void) {
#ifdef __SSE2__
    _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
}

static void prepare_worker(void *argument) {
    const tmk_runtime *rt = argument;
    tmk_flush_denormals();
    rt->workers[starpu_worker_get_id()].accounted = tmk_thread_seconds();
    /* With cores to spare, another run may want the same one, so only the NUMA node is fixed. */
    const bool user_binds = getenv("STARPU_WORKERS_CPUID") || getenv("STARPU_WORKERS_COREID") ||
                            getenv("STARPU_WORKERS_NOBIND");
    if (!user_binds && rt->info.workers < rt->placement.cores)
        tmk_placement_roam(&rt->placement,
                           rt->domains[rt->workers[starpu_worker_get_id()].domain].node);
}

void tmk_workers_create(tmk_runtime *rt) {
    rt->workers = TMK_NEW(tmk_worker_slot, rt->info.workers + 1);
    for (int w = 0; w <= rt->info.workers; w++)
        rt->workers[w].worker = (tmk_worker){.index = w, .runtime = rt};
    rt->info.submitter = rt->info.workers + 1;
    rt->domains = TMK_NEW(tmk_numa_domain, rt->info.workers);
    for (int w = 0; w < rt->info.workers; w++) {
        const int node = tmk_placement_node(&rt->placement, starpu_worker_get_bindid(w));
        int domain = 0;
        while (domain < rt->info.domains && rt->domains[domain].node != node)
            domain++;
        if (domain == rt->info.domains)
            rt->domains[rt->info.domains++] =
                (tmk_numa_domain){node, tmk_pool_create(rt->placement.topology, node)};
        rt->workers[w].domain = domain;
    }
    rt->idle_hook = starpu_idle_hook_register(idle, rt);
    starpu_execute_on_each_worker(prepare_worker, rt, STARPU_CPU);
}

void tmk_workers_destroy(tmk_runtime *rt) {
    starpu_idle_hook_deregister(rt->idle_hook);
    starpu_shutdown();
    for (int d = 0; d < rt->info.domains; d++)
        tmk_pool_destroy(rt->domains[d].pool);
    free(rt->domains);
    for (int w = 0; w <= rt->info.workers; w++)
        free(rt->workers[w].accounts);
    free(rt->workers);
}
