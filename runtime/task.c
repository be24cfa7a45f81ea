/* Buffers as StarPU handles, and tasks as StarPU tasks. */
#include "base/clock.h"
#include "runtime/internal.h"

#include <sched.h>
#include <string.h>

/* A worker that has found nothing for this many polls takes other domains' tasks. */
enum { STARVED_POLLS = 20, FEW_BUFFERS = 64 };

struct tmk_task {
    tmk_runtime *runtime;
    tmk_codelet_slot *slot;
    tmk_task_spec spec;
    tmk_event *event;
    TMK_LIST(starpu_data_handle_t) handles;
    TMK_LIST(enum starpu_data_access_mode) modes;
    double seconds;
    max_align_t argument[];
};

tmk_buffer *tmk_buffer_create(tmk_runtime *rt, size_t doubles) {
    tmk_buffer *buffer = TMK_NEW(tmk_buffer, 1);
    if (doubles > UINT32_MAX)
        tmk_out_of_memory(doubles * sizeof(double)); /* StarPU's limit */
    buffer->doubles = TMK_MAX(doubles, 1);
    starpu_vector_data_register(&buffer->handle, -1, 0, (uint32_t)buffer->doubles, sizeof(double));
    rt->buffers++;
    rt->peak_buffers = TMK_MAX(rt->peak_buffers, rt->buffers);
    return buffer;
}

void tmk_buffer_forget(tmk_runtime *rt, tmk_buffer *buffer) {
    rt->buffers--;
    free(buffer->accesses.readers.at);
    free(buffer);
}

void tmk_buffer_release(tmk_runtime *rt, tmk_buffer *buffer) {
    if (!buffer)
        return;
    starpu_data_unregister_submit(buffer->handle);
    tmk_buffer_forget(rt, buffer);
}

static void run(void *buffers[], void *argument) {
    tmk_task *task = argument;
    tmk_worker_slot *slot = &task->runtime->workers[starpu_worker_get_id()];
    atomic_store_explicit(&slot->idle_polls, 0, memory_order_relaxed);
    double *few[FEW_BUFFERS];
    double **data =
        task->handles.count <= FEW_BUFFERS ? few : TMK_NEW(double *, task->handles.count);
    for (int i = 0; i < task->handles.count; i++)
        data[i] = (double *)STARPU_VECTOR_GET_PTR(buffers[i]); // NOLINT(performance-no-int-to-ptr)

    const double start = tmk_now();
    task->spec.codelet->run(task->argument, data, &slot->worker);
    task->seconds = tmk_now() - start;
    if (task->event) {
        task->event->worker = slot->worker.index;
        task->event->start = start;
        task->event->end = start + task->seconds;
    }
    if (data != few)
        free(data);
}

static void finished(void *argument) {
    tmk_task *task = argument;
    tmk_runtime *rt = task->runtime;
    tmk_codelet_slot *slot = task->slot;
    pthread_mutex_lock(&rt->lock);
    slot->count++;
    slot->seconds += task->seconds;
    slot->work += task->spec.work;
    atomic_store_explicit(&slot->seconds_per_work, slot->seconds / slot->work,
                          memory_order_relaxed);
    task->spec.group->pending--;
    rt->pending--;
    if (rt->awaited && *rt->awaited <= rt->awaited_level)
        pthread_cond_signal(&rt->progress);
    pthread_mutex_unlock(&rt->lock);
    /* The progress thread may share this core, and would otherwise wait for the next time slice. */
    if (rt->ranks.size > 1)
        sched_yield();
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
    const tmk_worker_slot *slot = &task->runtime->workers[worker];
    if (implementation > 0)
        return 0;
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
    slot->theirs.nbuffers = STARPU_VARIABLE_NBUFFERS;
    slot->theirs.model = &slot->model;
    /* The modular schedulers take like workers to be interchangeable, and some abort if not. */
    if (rt->info.domains > 1 && strncmp(rt->info.scheduler, "modular", strlen("modular")) != 0)
        slot->theirs.can_execute = suits_worker;
}

tmk_task *tmk_task_create(tmk_runtime *rt, const tmk_task_spec *spec, const void *argument,
                          size_t size) {
    if (spec->collective) {
        /* A rank that has yet to get here may need tasks from the worker that this one blocks. */
        const double start = tmk_now();
        tmk_ranks_barrier(&rt->ranks);
        tmk_runtime_note_collective(rt, start);
    } else {
        pthread_mutex_lock(&rt->lock);
        const bool full = rt->pending >= rt->pending_limit;
        pthread_mutex_unlock(&rt->lock);
        if (full)
            tmk_runtime_wait(rt, &rt->pending, rt->pending_limit * 2 / 3, TMK_NO_GROUP);
    }
    tmk_task *task = tmk_alloc(1, sizeof *task + size);
    task->runtime = rt;
    task->spec = *spec;
    task->spec.work = TMK_MAX(spec->work, 1);
    for (task->slot = rt->codelets; task->slot->ours != spec->codelet;)
        task->slot++;
    memcpy(task->argument, argument, size);
    if (rt->recorder) {
        task->event = tmk_recorder_add(rt->recorder, TMK_EVENT_TASK);
        task->event->codelet = (int)(task->slot - rt->codelets);
        task->event->level = spec->level;
        task->event->priority = spec->priority;
        task->event->group = tmk_recorder_group(rt->recorder, &spec->group->id);
    }
    return task;
}

void tmk_task_use(tmk_task *task, tmk_buffer *buffer, tmk_access access) {
    static const enum starpu_data_access_mode modes[] = {STARPU_R, STARPU_W, STARPU_RW};
    TMK_PUSH(task->handles, buffer->handle);
    TMK_PUSH(task->modes, modes[access]);
    if (task->event)
        tmk_recorder_access(task->runtime->recorder, task->event, &buffer->accesses,
                            access != TMK_READ);
}

void tmk_task_submit(tmk_task *task) {
    tmk_runtime *rt = task->runtime;
    struct starpu_task *theirs = starpu_task_create();
    theirs->cl = &task->slot->theirs;
    theirs->name = task->spec.codelet->name;
    theirs->priority = task->spec.priority;
    theirs->callback_func = finished;
    theirs->callback_arg = task;
    /* StarPU frees the task and both lists. */
    theirs->cl_arg = task;
    theirs->cl_arg_free = 1;
    theirs->nbuffers = task->handles.count;
    theirs->dyn_handles = task->handles.at;
    theirs->dyn_modes = task->modes.at;

    pthread_mutex_lock(&rt->lock);
    rt->pending++;
    task->spec.group->pending++;
    pthread_mutex_unlock(&rt->lock);
    const int status = starpu_task_submit(theirs);
    STARPU_CHECK_RETURN_VALUE(status, "starpu_task_submit");
}

void tmk_runtime_wait(tmk_runtime *rt, const int *count, int level, int group) {
    tmk_event *event = rt->recorder ? tmk_recorder_add(rt->recorder, TMK_EVENT_WAIT) : NULL;
    const double start = tmk_now();
    pthread_mutex_lock(&rt->lock);
    rt->awaited = count;
    rt->awaited_level = level;
    while (*count > level)
        pthread_cond_wait(&rt->progress, &rt->lock);
    rt->awaited = NULL;
    pthread_mutex_unlock(&rt->lock);
    if (!event)
        return;
    event->group = group;
    event->start = start;
    event->end = tmk_now();
}

void tmk_group_wait(tmk_runtime *rt, tmk_group *group) {
    tmk_runtime_wait(rt, &group->pending, 0, group->id);
    group->id = TMK_NO_GROUP;
}
