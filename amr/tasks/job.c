#include "amr/tasks/job.h"

#include <math.h>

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
    tmk_coarse_step *step = job->step;
    if (atomic_load(&step->abandoned) || (step->interrupted && atomic_load(step->interrupted)))
        tmk_coarse_step_add(step, &(tmk_report){.incomplete = true});
    else
        job->type->apply(job, data, worker);
    tmk_level_release(job->level);
    tmk_level_release(job->finer);
}

tmk_task *tmk_job_task(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                       tmk_group *group) {
    job.type = type;
    tmk_level_share(job.level);
    tmk_level_share(job.finer);
    const bool pack = type == &tmk_pack;
    const tmk_task_spec spec = {
        .codelet = &type->codelet,
        .group = group ? group : &job.step->group,
        .level = job.level->index,
        .priority = type->priority - (type->priority == TMK_PRIORITY_FILL ? job.level->index : 0),
        .home = tmk_job_bundle(&job)->home,
        .work =
            (double)(pack ? job.copier->packed : tmk_bundle_cells(job.level->layout, job.bundle))};
    return tmk_task_create(engine->runtime, &spec, &job, sizeof job);
}

tmk_buffer *tmk_state_buffer(tmk_engine *engine, const tmk_layout *layout, int bundle) {
    return tmk_buffer_create(
        engine->runtime,
        (size_t)(tmk_bundle_cells(layout, bundle) * tmk_components(engine->setup)) + TMK_SLACK);
}

/* The signal speed is the one that chose the step, so it is the same everywhere. */
tmk_options tmk_job_options(const tmk_job *job, double dt) {
    const tmk_setup *setup = job->step->setup;
    tmk_options options = setup->options;
    options.physics.signal_speed = INFINITY;
    for (int d = 0; d < setup->dim; d++)
        options.physics.signal_speed =
            fmin(options.physics.signal_speed, fmin(job->step->rate * tmk_spacing(setup, 0, d),
                                                    tmk_spacing(setup, job->level->index, d) / dt));
    return options;
}

bool *tmk_job_covered(const tmk_job *job, int patch) {
    const tmk_box box = job->level->layout->boxes[patch];
    bool *covered = TMK_NEW(bool, tmk_box_cells(box));
    const tmk_boxes *parts =
        job->finer ? &job->finer->coarse_fine[job->bundle].covered : &(tmk_boxes){0};
    for (int i = 0; i < parts->count; i++)
        if (tmk_box_intersects(&parts->at[i], &box))
            TMK_EACH_CELL (cell, parts->at[i])
                covered[tmk_box_index(box, cell)] = true;
    const uint8_t *matter = tmk_level_matter(job->level, patch);
    for (ptrdiff_t i = 0; matter && i < tmk_box_cells(box); i++)
        covered[i] = covered[i] || matter[i] != TMK_GAS;
    return covered;
}

void tmk_submit_reader(tmk_engine *engine, const tmk_codelet *codelet, tmk_group *group,
                       const tmk_hierarchy *h, int level, int bundle, const void *argument,
                       size_t size) {
    const tmk_layout *layout = h->levels[level]->layout;
    const tmk_task_spec spec = {.codelet = codelet,
                                .group = group,
                                .level = level,
                                .priority = TMK_PRIORITY_OUTPUT,
                                .home = layout->bundles[bundle].home,
                                .work = (double)tmk_bundle_cells(layout, bundle)};
    tmk_task *task = tmk_task_create(engine->runtime, &spec, argument, size);
    tmk_task_use(task, h->state[level]->buffers[bundle], TMK_READ);
    tmk_task_submit(task);
}
