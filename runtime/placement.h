/* Which cores and NUMA nodes this rank's workers use. */
#ifndef TMK_RUNTIME_PLACEMENT_H
#define TMK_RUNTIME_PLACEMENT_H

#include "runtime/ranks.h"

#include <hwloc.h>

typedef struct {
    hwloc_topology_t topology;
    hwloc_bitmap_t share; /* disjoint from other ranks' shares, unless ranks outnumber cores */
    int cores;            /* in the share */
    /* On this machine: the cores of all its ranks together, and those that they might have had. */
    int given_cores, machine_cores;
    tmk_ranks local; /* the ranks of this machine */
} tmk_placement;

/* Both are collective. Ranks that were given the same cores divide them evenly. */
tmk_placement tmk_placement_create(const tmk_ranks *ranks);
void tmk_placement_destroy(tmk_placement *placement);

/* hwloc's logical index of the processing unit for thread `index`, when the first `workers`
 * threads are spread evenly over the share. Later threads get spare cores while there are any. */
unsigned tmk_placement_unit(const tmk_placement *placement, int workers, int index);

/* The logical index of the NUMA node that holds a processing unit. */
int tmk_placement_node(const tmk_placement *placement, int unit);

/* Lets the calling thread run on any core of the share within a NUMA node, or all if negative. */
void tmk_placement_roam(const tmk_placement *placement, int node);

#endif
