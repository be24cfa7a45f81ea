#include "amr/tasks/fill.h"

#include "amr/tasks/boundary.h"
#include "amr/tasks/halo.h"

typedef struct {
    const tmk_job *job;
    const tmk_fill *plan;
    tmk_worker *worker;
    double *const *same, *const *early, *const *late;
    int next_piece, next_gap, next_coarse_piece;
} filler;

/* A component at a time, so that cache lines shared by two pieces are fetched once. */
static void copy_pieces(filler *f, int patch, double *to) {
    const tmk_gather *gather = &f->plan->same;
    const int first = f->next_piece;
    while (f->next_piece < gather->pieces.count && gather->pieces.at[f->next_piece].owner == patch)
        f->next_piece++;
    for (int c = 0; c < tmk_components(f->job->ledger->setup); c++)
        for (int i = first; i < f->next_piece; i++)
            tmk_piece_copy_component(&gather->pieces.at[i], f->same, c, to);
}

/* Interpolates a gap in time, and then in space. */
static void fill_gap(filler *f, const tmk_gap *gap, const tmk_block *target) {
    const tmk_job *job = f->job;
    const tmk_setup *setup = job->ledger->setup;
    const int components = tmk_components(setup), ratio = setup->gridding.ratio[target->level - 1];
    const size_t size = (size_t)((tmk_box_cells(gap->coarse) + TMK_SLACK) * components);
    double *coarse = tmk_worker_scratch(f->worker, size * (size_t)(1 + setup->dim));

    const tmk_gather *gather = &f->plan->coarse;
    for (; f->next_coarse_piece < gather->pieces.count; f->next_coarse_piece++) {
        const tmk_piece *piece = &gather->pieces.at[f->next_coarse_piece];
        if (piece->owner != f->next_gap)
            break;
        if (job->weight > 0)
            tmk_piece_blend(piece, f->early, f->late, job->weight, components, coarse);
        else
            tmk_piece_copy(piece, f->early, components, coarse);
    }
    tmk_boundary_fill(
        job->ledger, f->worker->index,
        &(tmk_block){coarse, gap->coarse, target->level - 1, components, target->time});

    const tmk_window to = tmk_window_on(target->box, gap->fine, 0);
    tmk_prolongation task = {.ratio = ratio,
                             .coarse = coarse,
                             .fine = {target->at + to.offset, to.row, to.plane, to.component}};
    for (int d = 0; d < 3; d++) {
        task.coarse_n[d] = tmk_box_length(gap->coarse, d);
        task.n[d] = tmk_box_length(gap->fine, d);
        task.skip[d] = d < setup->dim ? gap->fine.lo[d] - (gap->coarse.lo[d] + 1) * ratio : 0;
    }
    setup->scheme->prolong(&task, coarse + size);
}

static void fill_coefficients(const tmk_setup *setup, const tmk_block *block) {
    const tmk_coefficients coefficients =
        setup->scheme->system->coefficients(&setup->options.physics);
    const int64_t cells = tmk_box_cells(block->box);
    for (int c = tmk_components(setup); c < block->arrays; c++)
        for (int64_t i = 0; i < cells; i++)
            block->at[c * cells + i] = coefficients.value[c - tmk_components(setup)];
}

static const tmk_fill *plan_of(const tmk_operation *operation, const tmk_job *job) {
    return &(operation == &tmk_regrid ? job->level->transfers : job->level->ghosts)[job->bundle];
}

/* Writes the patches; reads the inputs of the same level, then the coarse ones early and late. */
static void fill(const tmk_job *job, double *const *data, tmk_worker *worker, int ghost,
                 int arrays) {
    const tmk_setup *setup = job->ledger->setup;
    const tmk_fill *plan = plan_of(job->operation, job);
    filler f = {.job = job, .plan = plan, .worker = worker, .same = data + 1};
    f.early = f.same + plan->same.inputs.count;
    f.late = f.early + plan->coarse.inputs.count;
    tmk_block block = {.at = data[0],
                       .level = job->level->index,
                       .arrays = arrays,
                       .time = tmk_job_stage_time(job)};
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        block.box = tmk_box_grow(job->level->layout->boxes[patch], setup->dim, ghost);
        copy_pieces(&f, patch, data[0]);
        for (; f.next_gap < plan->gaps.count && plan->gaps.at[f.next_gap].patch == patch;
             f.next_gap++)
            fill_gap(&f, &plan->gaps.at[f.next_gap], &block);
        fill_coefficients(setup, &block);
        tmk_boundary_fill(job->ledger, worker->index, &block);
        block.at += tmk_box_cells(block.box) * arrays;
    }
}

static void ghost_fill(const tmk_job *job, double *const *data, tmk_worker *worker) {
    fill(job, data, worker, job->ledger->setup->scheme->ghost,
         tmk_padded_arrays(job->ledger->setup));
}

static void regrid(const tmk_job *job, double *const *data, tmk_worker *worker) {
    fill(job, data, worker, 0, tmk_components(job->ledger->setup));
}

const tmk_operation tmk_ghost_fill = {{"ghost_fill", tmk_job_run}, ghost_fill, TMK_PRIORITY_FILL};
const tmk_operation tmk_regrid = {{"regrid", tmk_job_run}, regrid, TMK_PRIORITY_REGRID};

void tmk_fill_send(tmk_engine *engine, const tmk_operation *operation, tmk_job job,
                   const tmk_fill_sources *sources) {
    for (job.bundle = 0; job.bundle < job.level->layout->bundle_count; job.bundle++) {
        const tmk_fill *plan = plan_of(operation, &job);
        tmk_halo_send(engine, job, &plan->same, sources->same);
        tmk_halo_send(engine, job, &plan->coarse, sources->early);
        if (job.weight > 0)
            tmk_halo_send(engine, job, &plan->coarse, sources->late);
    }
}

tmk_buffer *tmk_fill_submit(tmk_engine *engine, const tmk_operation *operation, tmk_job job,
                            const tmk_fill_sources *sources) {
    const tmk_fill *plan = plan_of(operation, &job);
    tmk_task *task = tmk_job_task(engine, operation, job, NULL);
    tmk_buffer *filled = tmk_buffer_create(engine->runtime, (size_t)plan->doubles + TMK_SLACK);
    tmk_messages messages = {
        .after = operation == &tmk_ghost_fill ? sources->same->buffers[job.bundle] : NULL};
    tmk_task_use(task, filled, TMK_WRITE);
    tmk_halo_use(engine, task, &plan->same, sources->same, &messages);
    tmk_halo_use(engine, task, &plan->coarse, sources->early, &messages);
    if (job.weight > 0)
        tmk_halo_use(engine, task, &plan->coarse, sources->late, &messages);
    tmk_task_submit(task);
    tmk_halo_finish(engine, &messages);
    return filled;
}
