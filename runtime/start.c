/* Starting StarPU: its environment, its workers, and its calibration files. */
#include "base/text.h"
#include "runtime/internal.h"

#include <fcntl.h>
#include <ftw.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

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
        rt->info.notice =
            tmk_format("this StarPU runs at most %d workers in a process, not %d. To use them all, "
                       "start %d times as "
                       "many ranks with mpirun, or build StarPU with --enable-maxcpus=%d",
                       STARPU_MAXCPUS, wanted, (wanted - 1) / STARPU_MAXCPUS + 1, wanted);
    return true;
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

/* Where StarPU will keep its calibration. */
static char *calibration_directory(void) {
    static const char *const homes[] = {"XDG_CACHE_HOME", "STARPU_HOME", "HOME"};
    const char *chosen = getenv("STARPU_PERF_MODEL_DIR");
    if (chosen)
        return tmk_format("%s", chosen);
    for (int i = 0; i < TMK_COUNT(homes); i++) {
        const char *home = getenv(homes[i]);
        if (!home)
            continue;
        char *parent = tmk_format("%s/.starpu", home),
             *directory = tmk_format("%s/sampling", parent);
        mkdir(parent, 0700);
        free(parent);
        return directory;
    }
    return tmk_format("%s", "");
}

/* First starts race on the calibration files, so each holds this lock while it starts. */
static int lock_directory(const char *directory) {
    mkdir(directory, 0700);
    char *path = tmk_format("%s/tamarack.lock", directory);
    const int lock = *directory ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;
    free(path);
    if (lock >= 0 && (access(directory, W_OK) != 0 || flock(lock, LOCK_EX) != 0)) {
        close(lock);
        return -1;
    }
    return lock;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

/* Where the usual directory cannot be written or locked, calibrates in a throwaway one. */
static bool init_calibrated(struct starpu_conf *conf, tmk_error *error) {
    char *directory = calibration_directory();
    const int lock = lock_directory(directory);
    if (lock < 0) {
        const char *temporary = getenv("TMPDIR");
        free(directory);
        directory = tmk_format("%s/tamarack-XXXXXX",
                               temporary && access(temporary, W_OK) == 0 ? temporary : "/tmp");
        if (mkdtemp(directory))
            setenv("STARPU_PERF_MODEL_DIR", directory, 1);
        else
            tmk_error_set(error, TMK_FAILED,
                          "StarPU needs a writable directory: set STARPU_HOME to one");
    }
    const int status = error->status == TMK_OK ? starpu_init(conf) : 0;
    if (lock >= 0)
        close(lock);
    else
        nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(directory);
    if (status != 0)
        tmk_error_set(error, TMK_FAILED, "StarPU did not start: %s", strerror(-status));
    return error->status == TMK_OK;
}

bool tmk_starpu_start(tmk_runtime *rt, tmk_error *error) {
    if (!choose_scheduler(rt, error) || !choose_workers(rt, error) || !check_numa(rt, error))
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
    if (!init_calibrated(&conf, error))
        return false;
    tmk_placement_roam(&rt->placement, -1);
    rt->info.workers = (int)starpu_cpu_worker_get_count();

    /* A scheduler that goes breadth first would hold a temporary for every submitted bundle. */
    const int per_worker = tmk_word_index(depth_first, rt->info.scheduler) >= 0 ? 1024 : 12;
    rt->pending_limit = per_worker * rt->info.workers;
    return true;
}
