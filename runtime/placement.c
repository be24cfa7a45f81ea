#include "runtime/placement.h"

#include "base/memory.h"
#include "runtime/launcher.h"

static hwloc_bitmap_t allowed_units(hwloc_topology_t topology) {
    hwloc_bitmap_t units = hwloc_bitmap_alloc();
    const pid_t launcher = tmk_launcher_that_bound_unasked();
    if (!launcher || hwloc_get_proc_cpubind(topology, launcher, units, 0) != 0)
        hwloc_get_cpubind(topology, units, HWLOC_CPUBIND_PROCESS);
    hwloc_bitmap_and(units, units, hwloc_topology_get_allowed_cpuset(topology));
    if (hwloc_bitmap_iszero(units))
        hwloc_bitmap_copy(units, hwloc_topology_get_allowed_cpuset(topology));
    return units;
}

/* Core number `index` among those that touch `units`, or NULL. */
static hwloc_obj_t core_at(hwloc_topology_t topology, hwloc_const_bitmap_t units, int index) {
    const int depth = hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
    hwloc_obj_t core = NULL;
    do
        core = hwloc_get_next_obj_covering_cpuset_by_depth(topology, units, depth, core);
    while (core && index-- > 0);
    return core;
}

/* How many ranks on this machine have the same units, and this one's place among them. */
static void find_sharers(const tmk_ranks *local, hwloc_const_bitmap_t units, int *place,
                         int *count) {
    const int mine[3] = {hwloc_bitmap_first(units), hwloc_bitmap_last(units),
                         hwloc_bitmap_weight(units)};
    int total = 0;
    int(*all)[3] = tmk_ranks_gather(local, mine, 1, sizeof mine, true, &total);
    *place = 0;
    *count = 1;
    for (int r = 0; r < total; r++) {
        if (r == local->rank || all[r][0] != mine[0] || all[r][1] != mine[1] ||
            all[r][2] != mine[2])
            continue;
        *place += r < local->rank;
        ++*count;
    }
    free(all);
}

/* The cores that touch any rank's units, each named by its first processing unit. */
static int count_cores(hwloc_topology_t topology, const tmk_ranks *local,
                       hwloc_const_bitmap_t units) {
    tmk_ints mine = {0};
    for (hwloc_obj_t core; (core = core_at(topology, units, mine.count));)
        TMK_PUSH(mine, hwloc_bitmap_first(core->complete_cpuset));
    int total = 0, *all = tmk_ranks_gather(local, mine.at, mine.count, sizeof(int), true, &total);
    hwloc_bitmap_t distinct = hwloc_bitmap_alloc();
    for (int i = 0; i < total; i++)
        hwloc_bitmap_set(distinct, (unsigned)all[i]);
    const int count = hwloc_bitmap_weight(distinct);
    hwloc_bitmap_free(distinct);
    free(all);
    free(mine.at);
    return count;
}

tmk_placement tmk_placement_create(const tmk_ranks *ranks) {
    tmk_placement p = {.share = hwloc_bitmap_alloc()};
    hwloc_topology_init(&p.topology);
    hwloc_topology_load(p.topology);
    hwloc_bitmap_t units = allowed_units(p.topology);
    int cores = 1, place = 0, sharers = 1;
    while (core_at(p.topology, units, cores))
        cores++;
    p.local = tmk_ranks_copy(ranks, true);
    find_sharers(&p.local, units, &place, &sharers);
    p.given_cores = count_cores(p.topology, &p.local, units);
    p.machine_cores =
        count_cores(p.topology, &p.local, hwloc_topology_get_allowed_cpuset(p.topology));

    const int first = place * cores / sharers;
    p.cores = TMK_MAX((place + 1) * cores / sharers - first, 1);
    for (int i = 0; i < p.cores; i++)
        hwloc_bitmap_or(p.share, p.share, core_at(p.topology, units, first + i)->cpuset);
    hwloc_bitmap_and(p.share, p.share, units);
    hwloc_bitmap_free(units);
    return p;
}

void tmk_placement_destroy(tmk_placement *placement) {
    tmk_ranks_free(&placement->local);
    hwloc_bitmap_free(placement->share);
    hwloc_topology_destroy(placement->topology);
}

static int core_for(int cores, int workers, int index) {
    if (workers >= cores)
        return index % cores;
    if (index < workers)
        return index * cores / workers;
    return cores - 1; /* never a worker's, as the spread rounds down */
}

unsigned tmk_placement_unit(const tmk_placement *p, int workers, int index) {
    hwloc_bitmap_t units = hwloc_bitmap_dup(
        core_at(p->topology, p->share, core_for(p->cores, workers, index))->cpuset);
    hwloc_bitmap_and(units, units, p->share);
    /* Each pass over the cores takes their next hardware thread. */
    int unit = hwloc_bitmap_first(units);
    for (int pass = index / p->cores % hwloc_bitmap_weight(units); pass > 0; pass--)
        unit = hwloc_bitmap_next(units, unit);
    hwloc_bitmap_free(units);
    return hwloc_get_pu_obj_by_os_index(p->topology, (unsigned)unit)->logical_index;
}

int tmk_placement_node(const tmk_placement *p, int unit) {
    hwloc_obj_t pu = hwloc_get_obj_by_type(p->topology, HWLOC_OBJ_PU, (unsigned)unit);
    hwloc_obj_t node = pu ? hwloc_get_numanode_obj_by_os_index(
                                p->topology, (unsigned)hwloc_bitmap_first(pu->nodeset))
                          : NULL;
    return node ? (int)node->logical_index : 0;
}

void tmk_placement_roam(const tmk_placement *p, int node) {
    hwloc_bitmap_t units = hwloc_bitmap_dup(p->share);
    if (node >= 0)
        hwloc_bitmap_and(
            units, units,
            hwloc_get_obj_by_type(p->topology, HWLOC_OBJ_NUMANODE, (unsigned)node)->cpuset);
    hwloc_set_cpubind(p->topology, units, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_free(units);
}
