#include "amr/tasks/fill.h"

#include "amr/tasks/body.h"
#include "amr/tasks/boundary.h"
#include "amr/tasks/halo.h"
#include "amr/tasks/inspect.h"
#include "amr/tasks/interpolate.h"
#include "amr/tasks/source.h"

typedef struct {
    const tmk_job *job;
    const tmk_fill *plan;
    tmk_worker *worker;
    double *const *same, *const *early, *const *late;
    const double *medium;
    int next_piece, next_region, next_coarse_piece;
} filler;

/* A component at a time, so that cache lines shared by two pieces are fetched once. */
static void copy_pieces(filler *f, int patch, double *to) {
    const tmk_copier *copier = &f->plan->same;
    const int first = f->next_piece;
    while (f->next_piece < copier->copies.count && copier->copies.at[f->next_piece].owner == patch)
        f->next_piece++;
    for (int c = 0; c < tmk_components(f->job->step->setup); c++)
        for (int i = first; i < f->next_piece; i++)
            tmk_copy_component(&copier->copies.at[i], f->same, c, to);
}

static void fill_gaps(filler *f, int patch, const tmk_array *target) {
    const tmk_job *job = f->job;
    const tmk_setup *setup = job->step->setup;
    const tmk_copier *copier = &f->plan->coarse;
    for (; f->next_region < f->plan->regions.count &&
           f->plan->regions.at[f->next_region].patch == patch;
         f->next_region++) {
        tmk_interpolation task = {&f->plan->regions.at[f->next_region],
                                  &copier->copies.at[f->next_coarse_piece],
                                  .early = f->early,
                                  .late = f->late,
                                  .weight = job->weight,
                                  .medium = f->medium,
                                  .conserve = job->type == &tmk_regrid,
                                  .anchors = setup->scheme->needs_coarse_state &&
                                             job->type == &tmk_ghost_fill && !job->wide};
        for (; f->next_coarse_piece < copier->copies.count &&
               copier->copies.at[f->next_coarse_piece].owner == f->next_region;
             f->next_coarse_piece++)
            task.piece_count++;
        tmk_interpolate(job->step, f->worker, &task, target);
        if (f->medium)
            f->medium +=
                tmk_box_cells(task.region->fine) * (tmk_components(setup) - tmk_variables(setup));
    }
}

static void fill_coefficients(const tmk_setup *setup, const tmk_array *block) {
    const tmk_coefficients coefficients = tmk_coefficients_of(setup);
    const int64_t cells = tmk_box_cells(block->box);
    for (int c = tmk_components(setup); c < block->arrays; c++)
        for (int64_t i = 0; i < cells; i++)
            block->at[c * cells + i] = coefficients.value[c - tmk_components(setup)];
}

/* What the scheme wants of a patch once the cells inside the domain are there. */
static void complete_patch(const tmk_job *job, int patch, int worker, tmk_array block) {
    const tmk_setup *setup = job->step->setup;
    fill_coefficients(setup, &block);
    if (setup->moving_medium)
        tmk_array_set_medium(job->step, worker, &block,
                             tmk_domain_clip(&job->level->layout->domain, block.box), NULL,
                             job->time + 0.5 * job->dt);
    if (setup->splitting == TMK_STRANG && job->stage == 0 && !job->wide &&
        tmk_source_is_split(setup)) {
        block.source_dt = 0.5 * job->dt;
        tmk_source_advance(job, patch, worker, &block, block.source_dt);
    }
    tmk_boundary_fill(job->step, worker, &block);
}

static const tmk_fill *plan_of(const tmk_job_type *type, const tmk_job *job) {
    const tmk_level *level = job->level;
    return &(type == &tmk_regrid ? level->transfers
             : job->wide         ? level->wide_ghosts
                                 : level->ghosts)[job->bundle];
}

/* Writes the patches; reads the inputs of the same level, then the coarse ones early and late. */
static void fill(const tmk_job *job, double *const *data, tmk_worker *worker) {
    const tmk_setup *setup = job->step->setup;
    const tmk_fill *plan = plan_of(job->type, job);
    const bool padded = job->type == &tmk_ghost_fill;
    const int ghost = !padded ? 0 : job->wide ? tmk_tagging_ghost(setup) : setup->scheme->ghost;
    filler f = {
        .job = job, .plan = plan, .worker = worker, .same = data + 1, .medium = plan->medium};
    f.early = f.same + plan->same.inputs.count;
    f.late = f.early + plan->coarse.inputs.count;
    tmk_array block = {.at = data[0],
                       .level = job->level->index,
                       .arrays = tmk_components(setup) + tmk_coefficients_of(setup).count,
                       .time = tmk_job_stage_time(job)};
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        block.box = tmk_box_grow(job->level->layout->boxes[patch], setup->dim, ghost);
        copy_pieces(&f, patch, data[0]);
        fill_gaps(&f, patch, &block);
        if (padded && !job->wide && job->level->bodies)
            tmk_body_mirror(job, patch, worker, &block);
        if (padded)
            complete_patch(job, patch, worker->index, block);
        if (job->measured && setup->scheme->system->measure)
            tmk_inspect_measure(job, patch, &block);
        block.at +=
            tmk_box_cells(block.box) * (padded ? tmk_padded_arrays(setup) : tmk_components(setup));
    }
}

const tmk_job_type tmk_ghost_fill = {{"ghost_fill", tmk_job_run}, fill, TMK_PRIORITY_FILL};
const tmk_job_type tmk_regrid = {{"regrid", tmk_job_run}, fill, TMK_PRIORITY_REGRID};

void tmk_fill_send(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                   const tmk_fill_sources *sources) {
    for (job.bundle = 0; job.bundle < job.level->layout->bundle_count; job.bundle++) {
        const tmk_fill *plan = plan_of(type, &job);
        tmk_halo_send(engine, job, &plan->same, sources->same);
        tmk_halo_send(engine, job, &plan->coarse, sources->early);
        if (job.weight > 0)
            tmk_halo_send(engine, job, &plan->coarse, sources->late);
    }
}

tmk_buffer *tmk_fill_submit(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                            const tmk_fill_sources *sources) {
    const tmk_fill *plan = plan_of(type, &job);
    tmk_task *task = tmk_job_task(engine, type, job, NULL);
    tmk_buffer *filled = tmk_buffer_create(engine->runtime, (size_t)plan->doubles + TMK_SLACK);
    tmk_messages messages = {.after = type == &tmk_ghost_fill ? sources->same->buffers[job.bundle]
                                                              : NULL};
    tmk_task_use(task, filled, TMK_WRITE);
    tmk_halo_use(engine, task, &plan->same, sources->same, &messages);
    tmk_halo_use(engine, task, &plan->coarse, sources->early, &messages);
    if (job.weight > 0)
        tmk_halo_use(engine, task, &plan->coarse, sources->late, &messages);
    tmk_task_submit(task);
    tmk_halo_finish(engine, &messages);
    return filled;
}
