/* Buffers, tasks and messages, over StarPU and MPI.
 *
 * One thread, the submitter, calls everything here but tmk_worker_scratch(). Tasks run in an order
 * that gives the result of running them as submitted, judged only by the buffers they declare.
 * StarPU is global, so a process has at most one runtime at a time.
 *
 * No run can deadlock, on any scheduler and with any workers, if its submitters keep three rules:
 *
 *  1. All ranks go through one sequence of phases, collective calls and collective tasks.
 *  2. In a phase, a rank submits all its sends before any receive, and what it sends does not
 *     depend on that phase's receives.
 *  3. A collective task depends only on finished tasks, and on the collective one before it.
 *
 * A worker never blocks, and takes in whatever other ranks send. So every ready task runs, and
 * every message that is ready arrives. Now take the submitter that is furthest behind in the
 * sequence. If it is in a collective call, the others have all reached that. Otherwise it waits for
 * tasks of its own, and by rules 2 and 3 all that those need has been submitted on every rank.
 * Either way it moves on. */
#ifndef TMK_RUNTIME_RUNTIME_H
#define TMK_RUNTIME_RUNTIME_H

#include "runtime/ranks.h"

#include <stdatomic.h>

typedef struct tmk_runtime tmk_runtime;
typedef struct tmk_buffer tmk_buffer;
typedef struct tmk_task tmk_task;

typedef struct {
    int index;      /* after the workers come the thread of collective tasks, and the submitter */
    double started; /* on several ranks, the thread's processor time when its task began */
    const tmk_runtime *runtime;
    double *scratch;
    size_t capacity;
} tmk_worker;

typedef struct {
    const char *name;
    /* `data` holds the task's buffers in the order it declared them. */
    void (*run)(const void *argument, double *const *data, tmk_worker *worker);
} tmk_codelet;

/* Tasks that the submitter can wait for. Zero it; it must outlive them. */
typedef struct {
    atomic_int pending;
    int id;
} tmk_group;

/* A task may reread a buffer that was read, since it was last written, by one that it already
 * depends on. That spares a dependency. */
typedef enum { TMK_REREAD, TMK_READ, TMK_WRITE, TMK_UPDATE } tmk_access;

enum { TMK_PRIORITY_MAX = 127 };

typedef struct {
    const tmk_codelet *codelet;
    tmk_group *group;
    int level, priority;
    int home;        /* the preferred NUMA domain, or -1 */
    double work;     /* in any unit proportional to this codelet's time */
    bool collective; /* it may block on other ranks or on the disk, so it runs beside the workers */
} tmk_task_spec;

typedef struct {
    int workers, all_workers; /* on this rank, and on all ranks */
    int submitter;            /* its index among the threads, which is the last */
    int domains;              /* NUMA nodes with workers of this rank */
    const char *scheduler;
    const char
        *notice; /* lines on what holds the run back, from the first rank with any; or NULL */
} tmk_runtime_info;

/* Collective. `codelets` ends with NULL and is the same on all ranks. With `record`, the runtime
 * keeps the events that runtime/record.h describes. Refuses bad STARPU_ variables. It waits
 * for no other run once `interrupted`, which may be NULL, is set. */
tmk_runtime *tmk_runtime_create(const tmk_ranks *ranks, const tmk_codelet *const *codelets,
                                bool record, const atomic_bool *interrupted, tmk_error *error);

/* Collective. All buffers must have been released. */
void tmk_runtime_destroy(tmk_runtime *runtime);

const tmk_runtime_info *tmk_runtime_describe(const tmk_runtime *runtime);

/* Memory is found when the first task writes a buffer, on that worker's NUMA node, and is given
 * back after the last task that was submitted before the release. Releasing NULL does nothing. */
tmk_buffer *tmk_buffer_create(tmk_runtime *runtime, size_t doubles);
void tmk_buffer_release(tmk_runtime *runtime, tmk_buffer *buffer);

/* Submits tasks that get memory from the system ahead of need: `bytes` in all, or a little more
 * than buffers have ever taken. A fresh page can take milliseconds on a virtual machine, and a task
 * that waited for one would hold up all that depend on it. */
extern const tmk_codelet tmk_reserve_codelet;
void tmk_memory_reserve(tmk_runtime *runtime, size_t bytes, int priority);

/* Says that no task submitted from now on will write it, which makes reading it cheaper. */
void tmk_buffer_seal(tmk_buffer *buffer);

/* May first wait for the number of unfinished tasks to fall. The argument is copied. Declare each
 * buffer once, then submit. */
tmk_task *tmk_task_create(tmk_runtime *runtime, const tmk_task_spec *spec, const void *argument,
                          size_t size);
void tmk_task_use(tmk_task *task, tmk_buffer *buffer, tmk_access access);
void tmk_task_submit(tmk_task *task);

void tmk_group_wait(tmk_runtime *runtime, tmk_group *group);

/* Sends and receives between two ranks pair up in the order they were submitted. A send takes over
 * a buffer from tmk_message_buffer(), which one task has been submitted to write. A receive gives a
 * buffer for tasks to read, whose memory is found when the message comes. */
tmk_buffer *tmk_message_buffer(tmk_runtime *runtime, size_t doubles, int to);
void tmk_send(tmk_runtime *runtime, tmk_buffer *buffer);
tmk_buffer *tmk_receive(tmk_runtime *runtime, size_t doubles, int from);

/* Collective. Waits for every task on every rank. */
void tmk_runtime_drain(tmk_runtime *runtime);

/* Labels the tasks that follow, for the record. Phases number the places where a code without a
 * task graph would have barriers; all ranks count alike. */
void tmk_runtime_label(tmk_runtime *runtime, int64_t step, int64_t phase);

/* These go around the submitter's collective calls, which move about `bytes`, for the record. */
const tmk_ranks *tmk_collective_begin(tmk_runtime *runtime);
void tmk_collective_end(tmk_runtime *runtime, double bytes);

/* Scratch for the running task. A later call may move it and lose its contents. */
double *tmk_worker_scratch(tmk_worker *worker, size_t doubles);

typedef struct {
    const char *name;
    double count, seconds;
} tmk_codelet_usage;

typedef struct {
    tmk_codelet_usage *codelets; /* in the order given; the caller frees it */
    int codelet_count;
    double busy_seconds, idle_fraction, submit_seconds;
    double cpu_seconds; /* of all threads, waiting included */
    double imbalance;   /* the most processor time in tasks for a worker, over the mean */
    double peak_bytes, peak_buffers; /* of the rank that needed most */
} tmk_usage;

/* Collective. Totals over all ranks since the start; drain first. */
tmk_usage tmk_runtime_usage(tmk_runtime *runtime);

#endif
