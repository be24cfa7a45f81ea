/* What the files of the runtime share. */
#ifndef TMK_RUNTIME_INTERNAL_H
#define TMK_RUNTIME_INTERNAL_H

#include "base/text.h"
#include "runtime/placement.h"
#include "runtime/pool.h"
#include "runtime/record.h"
#include "runtime/runtime.h"

#include <pthread.h>
#include <starpu.h>
#include <stdatomic.h>

typedef struct {
    const tmk_codelet *ours;
    struct starpu_codelet theirs;
    struct starpu_perfmodel model;
    double count, seconds, work;     /* under the runtime's lock */
    _Atomic double seconds_per_work; /* the performance model */
} tmk_codelet_slot;

typedef struct {
    tmk_worker worker;
    int domain;
    atomic_int idle_polls; /* since its last task */
} tmk_worker_slot;

typedef struct {
    int node; /* hwloc's logical index */
    tmk_pool *pool;
} tmk_numa_domain;

struct tmk_buffer {
    starpu_data_handle_t handle;
    size_t doubles;
    tmk_accesses accesses;
};

struct tmk_runtime {
    tmk_ranks ranks, halos;
    tmk_runtime_info info;
    tmk_text notes; /* this rank's, until they are gathered */
    tmk_placement placement;
    tmk_codelet_slot *codelets;
    int codelet_count;
    tmk_worker_slot *workers;
    tmk_numa_domain *domains;
    int idle_hook;

    pthread_mutex_t lock;
    pthread_cond_t progress;
    int pending, pending_limit;
    const int *awaited; /* the count that the submitter wants at or below `awaited_level` */
    int awaited_level;

    int64_t epoch;
    int64_t *sent, *received;   /* messages in this epoch, by rank */
    struct starpu_codelet gate; /* does nothing but hold a receive back */
    int buffers, peak_buffers;
    double started, submitter_started;
    tmk_recorder *recorder; /* NULL unless recording */
};

/* start.c: checks the environment, and starts StarPU as the placement says. */
bool tmk_starpu_start(tmk_runtime *runtime, const atomic_bool *interrupted, tmk_error *error);

/* workers.c: binding, memory and idling. Destroying the workers stops StarPU. */
void tmk_workers_create(tmk_runtime *runtime);
void tmk_workers_destroy(tmk_runtime *runtime);

/* task.c. Forgetting a buffer leaves its handle for the caller to unregister. */
void tmk_buffer_forget(tmk_runtime *runtime, tmk_buffer *buffer);
void tmk_codelet_prepare(const tmk_runtime *runtime, tmk_codelet_slot *slot);
void tmk_runtime_wait(tmk_runtime *runtime, const int *count, int level, int group);

/* message.c */
void tmk_messages_start(tmk_runtime *runtime);
void tmk_messages_wait(tmk_runtime *runtime);
void tmk_messages_stop(tmk_runtime *runtime);

#endif
