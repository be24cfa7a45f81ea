/* Submitting tasks to StarPU, running them, and waiting for them. */
#include "base/clock.h"
#include "runtime/internal.h"

#include <math.h>
#include <string.h>

/* A worker that has found nothing for this many polls takes other domains' tasks. */
enum { STARVED_POLLS = 20, FEW_BUFFERS = 64 };

/* The model is written now and then, as all workers read it. */
static void note_time(const tmk_task *task, tmk_worker_slot *slot, double seconds) {
    tmk_account *account = &slot->accounts[task->slot - task->runtime->codelets];
    account->seconds += seconds;
    account->work += task->spec.work;
    if ((int64_t)account->count++ % 16 == 0)
        atomic_store_explicit(&task->slot->seconds_per_work, account->seconds / account->work,
                              memory_order_relaxed);
}

/* On one rank a thread's clock is read only for the record, and that takes a microsecond or two.
 * The wall-clock times leave the readings out, and are the smaller unless the thread was
 * interrupted. */
static void record_times(const tmk_task *task, tmk_worker_slot *slot, const double wall[3],
                         double cpu_end) {
    tmk_event *event = task->event;
    event->worker = slot->worker.index;
    event->start = wall[1];
    event->end = wall[2];
    event->cpu = cpu_end - slot->worker.started;
    event->overhead = slot->worker.started - slot->accounted;
    if (task->runtime->ranks.size == 1) {
        event->cpu = fmin(event->cpu, wall[2] - wall[1]);
        event->overhead = fmin(event->overhead, wall[0] - slot->free_since);
    }
    slot->accounted = cpu_end;
    slot->free_since = tmk_now();
}

void tmk_task_execute(tmk_task *task, tmk_worker_slot *slot) {
    const tmk_runtime *rt = task->runtime;
    const bool timed = rt->recording || rt->ranks.size > 1;
    const double reached = task->event ? tmk_now() : 0;
    slot->worker.started = timed ? tmk_thread_seconds() : 0;
    const double start = tmk_now();
    double *few[FEW_BUFFERS];
    double **data = task->uses.count <= FEW_BUFFERS ? few : TMK_NEW(double *, task->uses.count);
    for (int i = 0; i < task->uses.count; i++) {
        tmk_buffer *buffer = task->uses.at[i].buffer;
        if (!buffer->at && buffer->nearby)
            buffer->at = tmk_mailbox_take(rt->mailbox, buffer->doubles);
        if (!buffer->at)
            buffer->at = tmk_memory_take(rt, buffer->doubles);
        data[i] = buffer->at;
    }
    task->spec.codelet->run(task->argument, data, &slot->worker);
    if (data != few)
        free((void *)data);

    const double end = tmk_now(), cpu_end = timed ? tmk_thread_seconds() : 0;
    slot->busy_seconds += end - start;
    slot->cpu_seconds += cpu_end - slot->worker.started;
    note_time(task, slot, end - start);
    if (task->event)
        record_times(task, slot, (double[]){reached, start, end}, cpu_end);
}

static void run(void *buffers[], void *argument) {
    (void)buffers;
    tmk_task *task = argument;
    tmk_worker_slot *slot = &task->runtime->workers[starpu_worker_get_id()];
    atomic_store_explicit(&slot->idle_polls, 0, memory_order_relaxed);
    tmk_task_execute(task, slot);
    tmk_node_close(task);
}

static void finished(void *argument) {
    tmk_task *task = argument;
    tmk_runtime *rt = task->runtime;
    tmk_group *group = task->spec.group;
    struct starpu_task *theirs = task->theirs;
    tmk_node_end(task);
    starpu_task_destroy(theirs); /* which in a callback takes effect once that returns */
    tmk_runtime_count(rt, group, -1);
    tmk_messages_glance(rt);
}

/* The model is work times this run's measured time for each unit, so it needs no calibration. */
static double expected_microseconds(struct starpu_task *theirs, struct starpu_perfmodel_arch *arch,
                                    unsigned implementation) {
    (void)arch, (void)implementation;
    const tmk_task *task = theirs->cl_arg;
    return 1 + 1e6 * task->spec.work *
                   atomic_load_explicit(&task->slot->seconds_per_work, memory_order_relaxed);
}

static int suits_worker(unsigned worker, struct starpu_task *theirs, unsigned implementation) {
    const tmk_task *task = theirs->cl_arg;
    if (implementation > 0)
        return 0;
    const tmk_worker_slot *slot = &task->runtime->workers[worker];
    if (task->spec.home < 0 || task->spec.home == slot->domain)
        return 1;
    /* Only when it asks for itself: work is never pushed away from home. */
    return starpu_worker_get_id() == (int)worker &&
           atomic_load_explicit(&slot->idle_polls, memory_order_relaxed) >= STARVED_POLLS;
}

void tmk_codelet_prepare(const tmk_runtime *rt, tmk_codelet_slot *slot) {
    slot->model.type = STARPU_PER_ARCH;
    slot->model.arch_cost_function = expected_microseconds;
    atomic_init(&slot->seconds_per_work, 1e-8);
    starpu_codelet_init(&slot->theirs);
    slot->theirs.name = slot->ours->name;
    slot->theirs.where = STARPU_CPU;
    slot->theirs.cpu_funcs[0] = run;
    slot->theirs.model = &slot->model;
    /* The modular schedulers take like workers to be interchangeable, and some abort if not. */
    if (rt->info.domains > 1 && strncmp(rt->info.scheduler, "modular", strlen("modular")) != 0)
        slot->theirs.can_execute = suits_worker;
}

tmk_task *tmk_task_create(tmk_runtime *rt, const tmk_task_spec *spec, const void *argument,
                          size_t size) {
    if (rt->pending >= rt->pending_limit)
        tmk_runtime_wait(rt, &rt->pending, rt->pending_limit * 2 / 3, TMK_NO_GROUP);
    tmk_task *task = tmk_node_create(rt, size);
    task->spec = *spec;
    task->spec.work = TMK_MAX(spec->work, 1);
    for (task->slot = rt->codelets; task->slot->ours != spec->codelet;)
        task->slot++;
    memcpy(task->argument, argument, size);
    return task;
}

void tmk_task_submit(tmk_task *task) {
    tmk_runtime *rt = task->runtime;
    const tmk_task_spec *spec = &task->spec;
    if (rt->recorder) {
        task->event = tmk_recorder_add(rt->recorder, TMK_EVENT_TASK);
        task->event->codelet = (int)(task->slot - rt->codelets);
        task->event->level = spec->level;
        task->event->priority = spec->priority;
        task->event->group = tmk_recorder_group(rt->recorder, &spec->group->id);
        task->event->background = spec->collective;
    }
    tmk_runtime_count(rt, spec->group, 1);
    if (spec->collective) {
        tmk_background_submit(task);
        return;
    }
    struct starpu_task *theirs = task->theirs;
    theirs->cl = &task->slot->theirs;
    theirs->cl_arg = theirs->callback_arg = task;
    theirs->callback_func = finished;
    theirs->destroy = 0; /* or no later task could depend on it */
    theirs->name = spec->codelet->name;
    theirs->priority = spec->priority;
    tmk_node_order(task, theirs);
    const int status = starpu_task_submit(theirs);
    STARPU_CHECK_RETURN_VALUE(status, "starpu_task_submit");
}

/* The group may vanish as soon as its count has fallen. */
void tmk_runtime_count(tmk_runtime *rt, tmk_group *group, int change) {
    const atomic_int *own = group ? &group->pending : NULL;
    const int left = group ? atomic_fetch_add(&group->pending, change) + change : 0,
              all = atomic_fetch_add(&rt->pending, change) + change;
    const atomic_int *awaited = rt->awaited;
    if (!awaited ||
        !(awaited == own ? left == 0 : awaited == &rt->pending && all <= rt->awaited_level))
        return;
    pthread_mutex_lock(&rt->lock);
    pthread_cond_signal(&rt->progress);
    pthread_mutex_unlock(&rt->lock);
}

void tmk_runtime_wait(tmk_runtime *rt, const atomic_int *count, int level, int group) {
    tmk_event *event = rt->recorder ? tmk_recorder_add(rt->recorder, TMK_EVENT_WAIT) : NULL;
    const double start = tmk_now();
    pthread_mutex_lock(&rt->lock);
    rt->awaited_level = level;
    rt->awaited = count;
    while (*count > level)
        pthread_cond_wait(&rt->progress, &rt->lock);
    rt->awaited = NULL;
    pthread_mutex_unlock(&rt->lock);
    if (!event)
        return;
    event->group = group;
    event->start = start;
    event->end = tmk_now();
    tmk_recorder_resume(rt->recorder);
}

void tmk_group_wait(tmk_runtime *rt, tmk_group *group) {
    tmk_runtime_wait(rt, &group->pending, 0, group->id);
    group->id = TMK_NO_GROUP;
}
