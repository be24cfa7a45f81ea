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
    free((void *)rt->predecessors.at);
    free((void *)rt->unfinished.at);
    free(rt);
}

static void gather_notice(tmk_runtime *rt) {
    tmk_error carrier = {0};
    if (rt->notes.at)
        tmk_error_set(&carrier, TMK_FAILED, "%s", rt->notes.at);
    if (!tmk_ranks_agree(&rt->ranks, &carrier))
        rt->info.notice = tmk_format("%s", carrier.message);
}

static bool is_crowded(const tmk_runtime *rt) {
    uint64_t workers = (uint64_t)rt->info.workers;
    tmk_ranks_sum_integers(&rt->placement.local, &workers, 1);
    return workers > 2 * (uint64_t)rt->placement.given_cores;
}

tmk_runtime *tmk_runtime_create(const tmk_ranks *ranks, const tmk_codelet *const *codelets,
                                bool record, const atomic_bool *interrupted, tmk_error *error) {
    tmk_runtime *rt = TMK_NEW(tmk_runtime, 1);
    rt->ranks = *ranks;
    rt->recording = record;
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
    rt->crowded = is_crowded(rt);
    tmk_messages_create(rt);

    while (codelets[rt->codelet_count])
        rt->codelet_count++;
    rt->codelets = TMK_NEW(tmk_codelet_slot, rt->codelet_count);
    for (int c = 0; c < rt->codelet_count; c++) {
        rt->codelets[c].ours = codelets[c];
        tmk_codelet_prepare(rt, &rt->codelets[c]);
    }
    for (int w = 0; w <= rt->info.workers; w++)
        rt->workers[w].accounts = TMK_NEW(tmk_account, rt->codelet_count);
    /* The sum also brings the ranks' clocks to a common origin. */
    uint64_t workers = (uint64_t)rt->info.workers;
    tmk_ranks_sum_integers(ranks, &workers, 1);
    rt->info.all_workers = (int)workers;
    rt->started = tmk_now();
    rt->submitter_started = tmk_thread_seconds();
    rt->cpu_started = tmk_clock_read(CLOCK_PROCESS_CPUTIME_ID);
    if (record)
        rt->recorder = tmk_recorder_create(ranks->rank, rt->started);
    return rt;
}

void tmk_runtime_destroy(tmk_runtime *rt) {
    if (!rt)
        return;
    tmk_runtime_drain(rt);
    tmk_background_stop(rt);
    starpu_task_wait_for_all();
    tmk_workers_destroy(rt);
    tmk_messages_destroy(rt);
    tmk_recorder_destroy(rt->recorder);
    discard(rt);
}

const tmk_runtime_info *tmk_runtime_describe(const tmk_runtime *rt) {
    return &rt->info;
}

void tmk_runtime_drain(tmk_runtime *rt) {
    tmk_runtime_wait(rt, &rt->pending, 0, TMK_ALL_TASKS);
    tmk_ranks_barrier(tmk_collective_begin(rt));
    tmk_collective_end(rt, 0);
}

void tmk_runtime_label(tmk_runtime *rt, int64_t step, int64_t phase) {
    if (rt->recorder)
        tmk_recorder_label(rt->recorder, step, phase);
}

const tmk_ranks *tmk_collective_begin(tmk_runtime *rt) {
    if (rt->recorder && rt->ranks.size > 1) {
        rt->collective = tmk_recorder_add(rt->recorder, TMK_EVENT_COLLECTIVE);
        rt->collective->start = tmk_now();
    }
    return &rt->ranks;
}

void tmk_collective_end(tmk_runtime *rt, double bytes) {
    if (!rt->collective)
        return;
    rt->collective->end = tmk_now();
    rt->collective->bytes = bytes;
    tmk_recorder_resume(rt->recorder);
}

static tmk_codelet_usage *sum_accounts(const tmk_runtime *rt) {
    const int count = rt->codelet_count;
    double *sums = TMK_NEW(double, 2L * count);
    for (int w = 0; w <= rt->info.workers; w++)
        for (int c = 0; c < count; c++) {
            sums[c] += rt->workers[w].accounts[c].count;
            sums[count + c] += rt->workers[w].accounts[c].seconds;
        }
    tmk_ranks_sum(&rt->ranks, sums, 2 * count);
    tmk_codelet_usage *all = TMK_NEW(tmk_codelet_usage, count);
    for (int c = 0; c < count; c++)
        all[c] = (tmk_codelet_usage){rt->codelets[c].ours->name, sums[c], sums[count + c]};
    free(sums);
    return all;
}

tmk_usage tmk_runtime_usage(tmk_runtime *rt) {
    enum { ELAPSED, BUSY, IN_TASKS, SUBMITTING, PROCESS, TIMES };
    enum { MOST_IN_TASKS, BYTES, BUFFERS, PEAKS };
    double times[TIMES] = {[ELAPSED] = (tmk_now() - rt->started) * rt->info.workers,
                           [SUBMITTING] = tmk_thread_seconds() - rt->submitter_started,
                           [PROCESS] = tmk_clock_read(CLOCK_PROCESS_CPUTIME_ID) - rt->cpu_started};
    for (int w = 0; w < rt->info.workers; w++) {
        times[BUSY] += rt->workers[w].busy_seconds;
        times[IN_TASKS] += rt->workers[w].cpu_seconds;
    }
    double peaks[PEAKS] = {[MOST_IN_TASKS] = times[IN_TASKS] / rt->info.workers,
                           [BYTES] = (double)tmk_mailbox_peak(rt->mailbox),
                           [BUFFERS] = rt->peak_buffers};
    for (int d = 0; d < rt->info.domains; d++)
        peaks[BYTES] += (double)tmk_pool_peak(rt->domains[d].pool);
    tmk_ranks_max(&rt->ranks, peaks, PEAKS);
    tmk_ranks_sum(&rt->ranks, times, TIMES);
    tmk_usage usage = {.codelets = sum_accounts(rt),
                       .codelet_count = rt->codelet_count,
                       .idle_fraction = 1 - times[BUSY] / times[ELAPSED],
                       .submit_seconds = times[SUBMITTING],
                       .cpu_seconds = times[PROCESS],
                       .imbalance = times[IN_TASKS] > 0 ? peaks[MOST_IN_TASKS] *
                                                              rt->info.all_workers / times[IN_TASKS]
                                                        : 1,
                       .peak_bytes = peaks[BYTES],
                       .peak_buffers = peaks[BUFFERS]};
    for (int c = 0; c < rt->codelet_count; c++)
        usage.busy_seconds += usage.codelets[c].seconds;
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
