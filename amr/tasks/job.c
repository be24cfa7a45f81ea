#include "amr/tasks/job.h"

#include "amr/mesh/cost.h"
#include "base/clock.h"
#include "base/simd.h"

enum { MANY_CORES = 8 };

tmk_engine tmk_engine_create(const tmk_setup *setup, tmk_runtime *runtime, const tmk_ranks *ranks,
                             int cores, const atomic_bool *interrupted) {
    const tmk_runtime_info *info = tmk_runtime_describe(runtime);
    return (tmk_engine){.setup = setup,
                        .runtime = runtime,
                        .ranks = ranks,
                        .interrupted = interrupted,
                        .partition = {.rank = ranks->rank,
                                      .ranks = ranks->size,
                                      .workers = cores ? cores : info->all_workers,
                                      .domains = info->domains,
                                      .bundle_cells = setup->bundle_cells}};
}

/* A step holds two states, and a regrid part of a third. A rank with few cores gets its pages when
 * it would otherwise wait for another. */
void tmk_engine_reserve(tmk_engine *engine, const tmk_hierarchy *h) {
    const int ranks = engine->ranks->size;
    const bool many = engine->partition.workers >= MANY_CORES * ranks;
    const double cells = (h->count > 1 ? 2.5 : 2) * (double)tmk_hierarchy_cells(h) / ranks;
    if (many || ranks > 1)
        tmk_memory_reserve(engine->runtime,
                           (size_t)cells * (size_t)engine->setup->arrays.saved * sizeof(double),
                           many ? TMK_PRIORITY_MAX : 0);
}

void tmk_engine_end_phase(tmk_engine *engine) {
    if (engine->setup->barriers)
        tmk_runtime_drain(engine->runtime);
    tmk_runtime_label(engine->runtime, engine->step, ++engine->phase);
}

void tmk_job_run(const void *argument, double *const *data, tmk_worker *worker) {
    const tmk_job *job = argument;
    tmk_coarse_step *step = job->step;
    tmk_report report = {.incomplete = atomic_load(&step->abandoned) ||
                                       (step->interrupted && atomic_load(step->interrupted))};
    tmk_patch_context context = {.setup = step->setup,
                                 .geometry = &step->setup->geometry,
                                 .worker = worker,
                                 .report = &report,
                                 .level = job->level->index,
                                 .stage = job->stage,
                                 .time = job->time,
                                 .dt = job->dt,
                                 .odd = job->odd,
                                 .subcycled = step->subcycle,
                                 .rate = step->rate,
                                 .floor_scale = step->floors ? step->floor_scale : NULL};
    const tmk_layout *layout = job->level->layout;
    const bool timed = job->type->place != TMK_OUTSIDE_STAGE && !job->wide && !report.incomplete &&
                       tmk_own_bundles(layout) < layout->bundle_count;
    if (!report.incomplete)
        job->type->apply(job, data, &context);
    if (timed)
        tmk_cost_measure(layout, job->bundle, tmk_thread_seconds() - worker->started,
                         job->type->place == TMK_ENDS_STAGE);
    tmk_coarse_step_add(step, &report);
    tmk_level_release(job->level);
    tmk_level_release(job->finer);
    tmk_level_release(job->successor);
}

void tmk_job_enter(const tmk_job *job, int patch, tmk_patch_context *context) {
    context->valid = job->level->layout->boxes[patch];
    context->covered = tmk_job_covered(job);
    context->solid = tmk_level_solid(job->level, patch);
    context->plans = tmk_level_plans(job->level, patch);
}

static int priority_of(const tmk_job_type *type, const tmk_job *job) {
    if (type->priority > TMK_PRIORITY_CORRECT)
        return type->priority;
    return type->priority - 6 * TMK_MIN(job->level->index, TMK_PRIORITY_FILL / 6) +
           3 * tmk_level_fills(job->level, job->bundle)->border;
}

tmk_task *tmk_job_task(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                       tmk_group *group) {
    job.type = type;
    tmk_level_share(job.level);
    tmk_level_share(job.finer);
    tmk_level_share(job.successor);
    const bool pack = type == &tmk_pack;
    const tmk_task_spec spec = {
        .codelet = &type->codelet,
        .group = group ? group : &job.step->group,
        .level = job.level->index,
        .priority = priority_of(type, &job),
        .home = tmk_job_bundle(&job)->home,
        .work =
            (double)(pack ? job.copier->packed : tmk_bundle_cells(job.level->layout, job.bundle))};
    return tmk_task_create(engine->runtime, &spec, &job, sizeof job);
}

tmk_buffer *tmk_state_buffer(tmk_engine *engine, const tmk_layout *layout, int bundle) {
    return tmk_buffer_create(
        engine->runtime,
        (size_t)(tmk_bundle_cells(layout, bundle) * engine->setup->arrays.saved) + TMK_SLACK);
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
    tmk_task_use(task, *tmk_buffer_of(h->state[level], bundle), TMK_READ);
    tmk_task_submit(task);
}
