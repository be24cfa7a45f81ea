#include "amr/tasks/job.h"

#include "base/simd.h"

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
    if (!report.incomplete)
        job->type->apply(job, data, &context);
    tmk_coarse_step_add(step, &report);
    tmk_level_release(job->level);
    tmk_level_release(job->finer);
}

void tmk_job_enter(const tmk_job *job, int patch, tmk_patch_context *context) {
    context->valid = job->level->layout->boxes[patch];
    context->covered = tmk_job_covered(job);
    context->solid = tmk_level_solid(job->level, patch);
    context->plans = tmk_level_plans(job->level, patch);
}

/* Pairwise, which keeps the rounding error small. */
static double add_up(const double *q, ptrdiff_t count) {
    enum { WAYS = 4, STEP = WAYS * TMK_LANES, BLOCK = 64 * STEP };
    if (count > BLOCK)
        return add_up(q, count / 2) + add_up(q + count / 2, count - count / 2);
    tmk_vec sums[WAYS] = {0};
    for (; count >= STEP; count -= STEP, q += STEP)
        TMK_UNROLLED (w, WAYS)
            sums[w] += v_load(q + (ptrdiff_t)w * TMK_LANES);
    const tmk_vec lanes = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    double sum = lanes[0] + lanes[1];
    while (count > 0)
        sum += q[--count];
    return sum;
}

static double add_up_active(const double *q, const uint8_t *solid, ptrdiff_t count) {
    if (!solid)
        return add_up(q, count);
    double sum = 0;
    for (ptrdiff_t i = 0; i < count; i++)
        sum += solid[i] ? 0 : q[i];
    return sum;
}

void tmk_job_sum(const tmk_job *job, int patch, const double *state) {
    const int count = job->level->setup->arrays.conserved;
    const ptrdiff_t cells = tmk_box_cells(job->level->layout->boxes[patch]);
    for (int c = 0; job->level->index == 0 && c < count; c++)
        job->step->sums[patch * count + c] =
            add_up_active(state + c * cells, tmk_level_solid(job->level, patch), cells);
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
    tmk_task_use(task, h->state[level]->buffers[bundle], TMK_READ);
    tmk_task_submit(task);
}
