#include "amr/tasks/job.h"

tmk_engine tmk_engine_create(const tmk_setup *setup, tmk_runtime *runtime, const tmk_ranks *ranks,
                             const atomic_bool *interrupted) {
    const tmk_runtime_info *info = tmk_runtime_describe(runtime);
    return (tmk_engine){.setup = setup,
                        .runtime = runtime,
                        .ranks = ranks,
                        .interrupted = interrupted,
                        .partition = {.rank = ranks->rank,
                                      .ranks = ranks->size,
                                      .workers = info->all_workers,
                                      .domains = info->domains,
                                      .bundle_cells = setup->bundle_cells}};
}

void tmk_engine_end_phase(tmk_engine *engine) {
    if (engine->setup->barriers)
        tmk_runtime_drain(engine->runtime);
    tmk_runtime_label(engine->runtime, engine->step, ++engine->phase);
}

void tmk_job_run(const void *argument, double *const *data, tmk_worker *worker) {
    const tmk_job *job = argument;
    tmk_ledger *ledger = job->ledger;
    if (atomic_load(&ledger->abandoned) ||
        (ledger->interrupted && atomic_load(ledger->interrupted)))
        tmk_ledger_add(ledger, &(tmk_report){.incomplete = true});
    else
        job->operation->apply(job, data, worker);
    tmk_level_release(job->level);
    tmk_level_release(job->finer);
}

tmk_task *tmk_job_task(tmk_engine *engine, const tmk_operation *operation, tmk_job job,
                       tmk_group *group) {
    job.operation = operation;
    tmk_level_share(job.level);
    tmk_level_share(job.finer);
    const bool pack = operation == &tmk_pack;
    const tmk_task_spec spec = {
        .codelet = &operation->codelet,
        .group = group ? group : &job.ledger->group,
        .level = job.level->index,
        .priority =
            operation->priority - (operation->priority == TMK_PRIORITY_FILL ? job.level->index : 0),
        .home = tmk_job_bundle(&job)->home,
        .work =
            (double)(pack ? job.gather->packed : tmk_bundle_cells(job.level->layout, job.bundle))};
    return tmk_task_create(engine->runtime, &spec, &job, sizeof job);
}

tmk_buffer *tmk_state_buffer(tmk_engine *engine, const tmk_layout *layout, int bundle) {
    return tmk_buffer_create(
        engine->runtime,
        (size_t)(tmk_bundle_cells(layout, bundle) * tmk_components(engine->setup)) + TMK_SLACK);
}
