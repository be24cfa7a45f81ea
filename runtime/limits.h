/* How much memory a run may have. */
#ifndef TMK_RUNTIME_LIMITS_H
#define TMK_RUNTIME_LIMITS_H

#include "base/memory.h"
#include "runtime/ranks.h"

/* A bound on the memory of all the processes of a machine that have its id. */
typedef struct {
    uint64_t id;
    double bytes;
} tmk_limit;

typedef TMK_LIST(tmk_limit) tmk_limits;

/* The limits of this process's control groups, of version 1 or 2, and of the groups above them.
 * /proc and /sys are sought under `root`. The caller frees the list. */
tmk_limits tmk_group_limits(const char *root);

/* The least of a rank's shares of its limits. `all` lists those of every rank on its machine, and
 * each is divided among the ranks that have it. */
double tmk_limits_share(const tmk_limits *limits, const tmk_limits *all);

/* Collective. Bytes over all ranks, within their machines' memory, their control groups' limits,
 * and what ulimit -v and -d leave to each process beyond what it has now. */
double tmk_memory_available(const tmk_ranks *ranks);

#endif
