/* What the files of the runtime share. */
#ifndef TMK_RUNTIME_INTERNAL_H
#define TMK_RUNTIME_INTERNAL_H

#include "base/text.h"
#include "runtime/mailbox.h"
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
    _Atomic double seconds_per_work; /* the performance model */
} tmk_codelet_slot;

typedef struct {
    double count, seconds, work;
} tmk_account;

typedef struct {
    tmk_worker worker;
    tmk_account *accounts; /* by codelet */
    int domain;
    atomic_int idle_polls;            /* since its last task */
    double idle_since, free_since;    /* the second is the end of its last task or nap */
    double busy_seconds, cpu_seconds; /* in tasks */
    double accounted;                 /* its processor time that is in the record, or was idle */
    char gap[64];                     /* keeps slots in different cache lines */
} tmk_worker_slot;

typedef struct {
    int node; /* hwloc's logical index */
    tmk_pool *pool;
} tmk_numa_domain;

struct tmk_buffer {
    atomic_int references; /* the submitter's, and those of unfinished tasks */
    double *at;            /* NULL until it is first written */
    size_t doubles;
    /* The submitter's: the last task to write it, and those that have read it since. */
    tmk_task *writer;
    TMK_LIST(tmk_task *) readers; /* not kept once it is sealed */
    bool sealed;
    bool nearby; /* it is a message to a rank that the mailbox reaches */
    int to;      /* the rank, if it is a message */
};

typedef struct {
    tmk_buffer *buffer;
    tmk_access access;
} tmk_use;

typedef struct tmk_message tmk_message;

/* A node of the graph. The arrival of a message is one too, with no codelet. */
struct tmk_task {
    tmk_runtime *runtime;
    atomic_int references; /* its own until it ends, and those of the buffers that name it */

    pthread_mutex_t lock;
    struct starpu_task *theirs; /* NULL once it has ended, as StarPU then frees it */
    bool ran;                   /* so no later task need wait for it */
    tmk_message *send;          /* to start when it ends */

    int64_t last_successor; /* the number of the last task that was made to wait for it */
    tmk_event *event;
    tmk_codelet_slot *slot;
    tmk_task_spec spec;
    TMK_LIST(tmk_use) uses;
    tmk_use few[12]; /* where those lie while they fit */
    max_align_t argument[];
};

typedef struct tmk_messages tmk_messages;
typedef struct tmk_background tmk_background;

struct tmk_runtime {
    tmk_ranks ranks;
    tmk_runtime_info info;
    tmk_text notes; /* this rank's, until they are gathered */
    tmk_placement placement;
    tmk_codelet_slot *codelets;
    int codelet_count;
    tmk_worker_slot *workers; /* and one more, for the thread of collective tasks */
    tmk_numa_domain *domains;
    int idle_hook;
    int shared_megabytes; /* for the mailbox */
    bool recording;
    atomic_bool crowded;           /* the machine has over two workers for each core */
    _Atomic(tmk_messages *) halos; /* NULL on one rank */
    tmk_mailbox *mailbox;          /* NULL unless ranks share memory */
    tmk_background *background;    /* NULL until the first collective task */

    pthread_mutex_t lock;
    pthread_cond_t progress;
    atomic_int pending; /* unfinished tasks and sends */
    int pending_limit;
    _Atomic(const atomic_int *)
        awaited; /* the count that the submitter wants at or below `awaited_level` */
    atomic_int awaited_level;

    /* The submitter's. */
    int64_t submitted;
    tmk_group reserving;
    TMK_LIST(tmk_task *) predecessors;
    TMK_LIST(struct starpu_task *) unfinished;
    int buffers, peak_buffers;
    double started, submitter_started, cpu_started;
    tmk_recorder *recorder; /* NULL unless recording */
    tmk_event *collective;  /* the latest in the record */
};

/* start.c: checks the environment, and starts StarPU as the placement says. */
bool tmk_starpu_start(tmk_runtime *runtime, const atomic_bool *interrupted, tmk_error *error);

/* workers.c: binding, memory and idling. Destroying the workers stops StarPU. Any thread may take
 * memory, from its own NUMA node, and return it. */
void tmk_workers_create(tmk_runtime *runtime);
void tmk_workers_destroy(tmk_runtime *runtime);
void tmk_flush_denormals(void);
double *tmk_memory_take(const tmk_runtime *runtime, size_t doubles);
void tmk_memory_return(const tmk_runtime *runtime, double *memory, size_t doubles);

/* graph.c. A node starts with one reference, which ending it drops. */
tmk_task *tmk_node_create(tmk_runtime *runtime, size_t argument_size);
tmk_task *tmk_node_share(tmk_task *node);

/* Makes `follower` wait for the earlier tasks whose use of a buffer conflicts with the node's. */
void tmk_node_order(tmk_task *node, struct starpu_task *follower);

/* For a task's worker, before StarPU starts its successors. StarPU 1.4 would count one that is
 * added meanwhile twice, and start it too soon. */
void tmk_node_close(tmk_task *node);

/* From any thread, as is dropping a buffer's reference. Signalling ends a node that StarPU does not
 * run, and so starts its successors. */
void tmk_node_end(tmk_task *node);
void tmk_node_signal(tmk_task *node);
void tmk_buffer_drop(const tmk_runtime *runtime, tmk_buffer *buffer);

/* task.c. Counting adds to the unfinished work of the runtime, and of a group if there is one. */
void tmk_codelet_prepare(const tmk_runtime *runtime, tmk_codelet_slot *slot);
void tmk_task_execute(tmk_task *task, tmk_worker_slot *slot);
void tmk_runtime_count(tmk_runtime *runtime, tmk_group *group, int change);
void tmk_runtime_wait(tmk_runtime *runtime, const atomic_int *count, int level, int group);

/* background.c: the thread of collective tasks. */
void tmk_background_submit(tmk_task *task);
void tmk_background_stop(tmk_runtime *runtime);

/* message.c. Any thread may post a send or poll. A poll returns whether it found anything to do.
 * Messages are destroyed once the workers are. */
void tmk_messages_create(tmk_runtime *runtime);
void tmk_messages_destroy(tmk_runtime *runtime);
void tmk_message_post(tmk_runtime *runtime, tmk_message *message);
bool tmk_messages_poll(tmk_runtime *runtime);
void tmk_messages_glance(tmk_runtime *runtime); /* as much of a poll as suits a busy worker */

#endif
