/* The runtime's life, and its accounts. */
#include "base/clock.h"
#include "runtime/internal.h"

static void discard(tmk_runtime *rt) {
    tmk_placement_destroy(&rt->placement);
    pthread_mutex_destroy(&rt->lock);
    pthread_cond_destroy(&rt->progress);
    free((void *)rt->info.notice);
    free(rt->notes.at);
    free(rt->codelets);
    free(rt);
}

static void gather_notice(tmk_runtime *rt) {
    tmk_error carrier = {0};
    if (rt->notes.at)
        tmk_error_set(&carrier, TMK_FAILED, "%s", rt->notes.at);
    if (!tmk_ranks_agree(&rt->ranks, &carrier))
        rt->info.notice = tmk_format("%s", carrier.message);
}

tmk_runtime *tmk_runtime_create(const tmk_ranks *ranks, const tmk_codelet *const *codelets,
                                bool record, const atomic_bool *interrupted, tmk_error *error) {
    tmk_runtime *rt = TMK_NEW(tmk_runtime, 1);
    rt->ranks = *ranks;
    rt->placement = tmk_placement_create(ranks);
    pthread_mutex_init(&rt->lock, NULL);
    pthread_cond_init(&rt->progress, NULL);
    const bool started = tmk_starpu_start(rt, interrupted, error);
    if (started)
        tmk_workers_create(rt);
    if (!tmk_ranks_agree(ranks, error)) {
        if (started)
            tmk_workers_destroy(rt);
        discard(rt);
        return NULL;
    }
    gather_notice(rt);
    tmk_messages_start(rt);

    while (codelets[rt->codelet_count])
        rt->codelet_count++;
    rt->codelets = TMK_NEW(tmk_codelet_slot, rt->codelet_count);
    for (int c = 0; c < rt->codelet_count; c++) {
        rt->codelets[c].ours = codelets[c];
        tmk_codelet_prepare(rt, &rt->codelets[c]);
    }
    /* The sum also brings the ranks' clocks to a common origin. */
    uint64_t workers = (uint64_t)rt->info.workers;
    tmk_ranks_sum_integers(ranks, &workers, 1);
    rt->info.all_workers = (int)workers;
    rt->started = tmk_now();
    rt->submitter_started = tmk_thread_seconds();
    if (record)
        rt->recorder = tmk_recorder_create(ranks->rank, rt->started);
    return rt;
}

void tmk_runtime_destroy(tmk_runtime *rt) {
    if (!rt)
        return;
    tmk_runtime_drain(rt);
    /* Released buffers are unregistered by tasks of StarPU's own. */
    starpu_task_wait_for_all();
    tmk_messages_stop(rt);
    tmk_workers_destroy(rt);
    tmk_recorder_destroy(rt->recorder);
    discard(rt);
}

const tmk_runtime_info *tmk_runtime_describe(const tmk_runtime *rt) {
    return &rt->info;
}

void tmk_runtime_drain(tmk_runtime *rt) {
    tmk_runtime_wait(rt, &rt->pending, 0, TMK_ALL_TASKS);
    if (rt->ranks.size == 1)
        return;
    const double start = tmk_now();
    tmk_ranks_barrier(&rt->ranks);
    tmk_messages_wait(rt);
    tmk_runtime_note_collective(rt, start);
}

void tmk_runtime_label(tmk_runtime *rt, int64_t step, int64_t phase) {
    if (rt->recorder)
        tmk_recorder_label(rt->recorder, step, phase);
}

void tmk_runtime_note_collective(tmk_runtime *rt, double start) {
    if (!rt->recorder || rt->ranks.size == 1)
        return;
    tmk_event *event = tmk_recorder_add(rt->recorder, TMK_EVENT_COLLECTIVE);
    event->start = start;
    event->end = tmk_now();
}

tmk_usage tmk_runtime_usage(tmk_runtime *rt) {
    double times[2] = {(tmk_now() - rt->started) * rt->info.workers,
                       tmk_thread_seconds() - rt->submitter_started};
    tmk_ranks_sum(&rt->ranks, times, 2);
    tmk_usage usage = {.codelets = TMK_NEW(tmk_codelet_usage, rt->codelet_count),
                       .codelet_count = rt->codelet_count,
                       .submit_seconds = times[1]};
    for (int c = 0; c < rt->codelet_count; c++) {
        double sums[2] = {rt->codelets[c].count, rt->codelets[c].seconds};
        tmk_ranks_sum(&rt->ranks, sums, 2);
        usage.codelets[c] = (tmk_codelet_usage){rt->codelets[c].ours->name, sums[0], sums[1]};
        usage.busy_seconds += sums[1];
    }
    usage.idle_fraction = 1 - usage.busy_seconds / times[0];
    double bytes = 0;
    for (int d = 0; d < rt->info.domains; d++)
        bytes += (double)tmk_pool_peak(rt->domains[d].pool);
    usage.peak_bytes = tmk_ranks_largest(&rt->ranks, bytes);
    usage.peak_buffers = tmk_ranks_largest(&rt->ranks, rt->peak_buffers);
    return usage;
}

tmk_record tmk_record_collect(tmk_runtime *rt) {
    tmk_record record = tmk_recorder_gather(rt->recorder, &rt->ranks);
    record.workers =
        tmk_ranks_gather(&rt->ranks, &rt->info.workers, 1, sizeof(int), true, &record.ranks);
    record.codelets = TMK_NEW(const char *, rt->codelet_count + 1);
    for (int c = 0; c < rt->codelet_count; c++)
        record.codelets[c] = rt->codelets[c].ours->name;
    return record;
}
