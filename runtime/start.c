/* Starting StarPU: its environment, its scheduler and its workers. */
#include "base/text.h"
#include "runtime/calibration.h"
#include "runtime/internal.h"

#include <errno.h>
#include <string.h>

/* These need the application to sort its tasks into buckets or to announce the whole graph. */
static const char *const unsuited[] = {
    "heteroprio", "graph_test", "modular-heteroprio", "modular-heteroprio-heft", "modular-gemm",
    "darts",      NULL};

/* These run a task's successors before older tasks of lower priority. */
static const char *const depth_first[] = {"lws", "ws", "prio", NULL};

static bool choose_scheduler(tmk_runtime *rt, tmk_error *error) {
    const char *wanted = getenv("STARPU_SCHED");
    if (!wanted || !*wanted) {
        unsetenv("STARPU_SCHED");
        wanted = "lws";
    }
    tmk_text valid = {0};
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++) {
        const char *name = (*policy)->policy_name;
        if (tmk_word_index(unsuited, name) >= 0)
            continue;
        if (strcmp(name, wanted) == 0)
            rt->info.scheduler = name;
        tmk_text_add(&valid, "%s%s", valid.at ? ", " : "", name);
    }
    if (!rt->info.scheduler)
        tmk_error_set(error, TMK_REFUSED, "STARPU_SCHED: '%s' is not one of: %s", wanted, valid.at);
    free(valid.at);
    return rt->info.scheduler != NULL;
}

/* Leaves `value` alone if the variable is not set. */
static bool read_count(const char *name, int least, int *value, tmk_error *error) {
    const char *text = getenv(name);
    if (!text)
        return true;
    char *end = NULL;
    const long count = strtol(text, &end, 10);
    if (end == text || *end || count < least || count > 1 << 20)
        return TMK_REFUSE(error, "%s: '%s' is not a whole number of at least %d", name, text,
                          least);
    *value = (int)count;
    return true;
}

static bool choose_workers(tmk_runtime *rt, tmk_error *error) {
    int per_core = 1, reserved = 0;
    if (!read_count("STARPU_NTHREADS_PER_CORE", 1, &per_core, error) ||
        !read_count("STARPU_RESERVE_NCPU", 0, &reserved, error))
        return false;
    int wanted = rt->placement.cores * TMK_MIN(per_core, 16);
    if (!read_count("STARPU_NCPUS", 1, &wanted, error) ||
        !read_count("STARPU_NCPU", 1, &wanted, error))
        return false;
    rt->info.workers = TMK_MIN(wanted, STARPU_MAXCPUS);
    if (reserved >= rt->info.workers)
        return TMK_REFUSE(error, "STARPU_RESERVE_NCPU: reserving %d of %d cores leaves no worker",
                          reserved, rt->info.workers);
    if (wanted > STARPU_MAXCPUS)
        tmk_text_add(&rt->notes,
                     "this StarPU runs at most %d workers in a process, not %d. To use them all, "
                     "start %d times as many ranks with mpirun, or build StarPU with "
                     "--enable-maxcpus=%d\n",
                     STARPU_MAXCPUS, wanted, (wanted - 1) / STARPU_MAXCPUS + 1, wanted);
    const tmk_placement *p = &rt->placement;
    const bool chosen = (getenv("STARPU_NCPU") || getenv("STARPU_NCPUS")) && wanted <= p->cores;
    if (2 * p->given_cores <= p->machine_cores && !chosen)
        tmk_text_add(&rt->notes,
                     "the run is bound to %d of a machine's %d cores. To use them all, give mpirun "
                     "--bind-to none or srun --cpus-per-task, and drop any taskset; if this is "
                     "meant, set STARPU_NCPU\n",
                     p->given_cores, p->machine_cores);
    return true;
}

/* Whoever keeps Open MPI from sharing memory means the halos too. Its list of transports names
 * those to use, or after a ^ those to avoid. */
static bool choose_shared_memory(tmk_runtime *rt, tmk_error *error) {
    const char *transports = getenv("OMPI_MCA_btl");
    const bool avoided =
        transports && *transports &&
        (strstr(transports, "vader") || strstr(transports, "sm")) == (*transports == '^');
    rt->shared_megabytes = avoided ? 0 : 1024;
    return read_count("TAMARACK_SHARED_MEMORY", 0, &rt->shared_megabytes, error);
}

static bool check_numa(const tmk_runtime *rt, tmk_error *error) {
    int use_numa = 0;
    if (!read_count("STARPU_USE_NUMA", 0, &use_numa, error))
        return false;
    const int nodes = hwloc_get_nbobjs_by_type(rt->placement.topology, HWLOC_OBJ_NUMANODE);
    if (use_numa && nodes > STARPU_MAXNUMANODES)
        return TMK_REFUSE(
            error,
            "STARPU_USE_NUMA: this StarPU manages at most %d NUMA nodes and the machine has %d. "
            "Unset it, as "
            "Tamarack places memory itself, or build StarPU with --enable-maxnumanodes=%d",
            STARPU_MAXNUMANODES, nodes, nodes);
    return true;
}

static bool init_calibrated(tmk_runtime *rt, struct starpu_conf *conf,
                            const atomic_bool *interrupted, tmk_error *error) {
    hwloc_topology_t topology = rt->placement.topology;
    const char *numa = getenv("STARPU_USE_NUMA"), *threads = getenv("STARPU_NTHREADS_PER_CORE");
    char *stamp = tmk_format("StarPU %d.%d, %d cores, %d nodes, NUMA %.8s, threads %.8s\n",
                             STARPU_MAJOR_VERSION, STARPU_MINOR_VERSION,
                             hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_CORE),
                             hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_NUMANODE),
                             numa ? numa : "unset", threads ? threads : "unset");
    tmk_calibration calibration;
    const int status = tmk_calibration_begin(&calibration, stamp, interrupted, &rt->notes, error)
                           ? starpu_init(conf)
                           : -EACCES;
    tmk_calibration_end(&calibration, status == 0);
    return status == 0 || TMK_FAIL(error, "StarPU did not start: %s", strerror(-status));
}

bool tmk_starpu_start(tmk_runtime *rt, const atomic_bool *interrupted, tmk_error *error) {
    if (!choose_scheduler(rt, error) || !choose_workers(rt, error) || !check_numa(rt, error) ||
        !choose_shared_memory(rt, error))
        return false;
    setenv("STARPU_SILENT", "1", 0);
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.sched_policy_name = rt->info.scheduler;
    conf.ncpus = rt->info.workers;
    conf.ncuda = conf.nopencl = 0;
    conf.catch_signals = 0;
    conf.global_sched_ctx_min_priority = 0;
    conf.global_sched_ctx_max_priority = TMK_PRIORITY_MAX;
    conf.use_explicit_workers_bindid = 1;
    for (int i = 0; i < STARPU_NMAXWORKERS; i++)
        conf.workers_bindid[i] = tmk_placement_unit(&rt->placement, rt->info.workers, i);
    if (!init_calibrated(rt, &conf, interrupted, error))
        return false;
    tmk_placement_roam(&rt->placement, -1);
    rt->info.workers = (int)starpu_cpu_worker_get_count();

    /* A scheduler that goes breadth first would hold a temporary for every submitted bundle. */
    const int per_worker = tmk_word_index(depth_first, rt->info.scheduler) >= 0 ? 1024 : 12;
    rt->pending_limit = per_worker * rt->info.workers;
    return true;
}
