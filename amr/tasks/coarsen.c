#include "amr/tasks/coarsen.h"

#include "amr/tasks/synchronise.h"

#include <string.h>

/* regrid_copy: writes the copy; reads the state. */
static void copy(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const int64_t cells = tmk_bundle_cells(job->level->layout, job->bundle);
    memcpy(data[0], data[1], (size_t)(cells * context->setup->arrays.saved) * sizeof(double));
}

/* regrid_coarsen: updates the copy. */
static void coarsen(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    tmk_overlaps kept = {0};
    tmk_boxes lost = {0};
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        context->next = tmk_job_state(job, data[0], patch);
        if (job->successor)
            tmk_layout_overlaps(job->successor->layout, context->valid, &kept);
        lost.count = 0;
        TMK_PUSH(lost, context->valid);
        for (int i = 0; i < kept.count; i++)
            tmk_boxes_subtract(&lost, kept.at[i].part);
        TMK_EACH_OPERATOR (op, context->setup)
            for (int i = 0; i < lost.count && op->coarsen; i++)
                op->coarsen(op, context, lost.at[i]);
    }
    free(kept.at);
    free(lost.at);
}

const tmk_job_type tmk_regrid_copy = {{"regrid_copy", tmk_job_run}, copy, TMK_PRIORITY_REGRID};
const tmk_job_type tmk_regrid_coarsen = {
    {"regrid_coarsen", tmk_job_run}, coarsen, TMK_PRIORITY_REGRID};

/* The state itself may be sealed, and a step that is redone needs it. */
static void replace_by_copy(tmk_engine *engine, tmk_job job, tmk_level_data **state) {
    const tmk_layout *layout = job.level->layout;
    tmk_level_data *copied = tmk_level_data_create(layout);
    copied->time = (*state)->time;
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        tmk_task *task = tmk_job_task(engine, &tmk_regrid_copy, job, NULL);
        *tmk_buffer_of(copied, job.bundle) = tmk_state_buffer(engine, layout, job.bundle);
        tmk_task_use(task, *tmk_buffer_of(copied, job.bundle), TMK_WRITE);
        tmk_task_use(task, *tmk_buffer_of(*state, job.bundle), TMK_READ);
        tmk_task_submit(task);
    }
    tmk_level_data_release(engine->runtime, *state);
    *state = copied;
}

static void submit_coarsening(tmk_engine *engine, tmk_job job, const tmk_level_data *state) {
    const tmk_layout *layout = job.level->layout;
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        tmk_task *task = tmk_job_task(engine, &tmk_regrid_coarsen, job, NULL);
        tmk_task_use(task, *tmk_buffer_of(state, job.bundle), TMK_UPDATE);
        tmk_task_submit(task);
    }
}

static bool is_wanted(const tmk_setup *setup) {
    TMK_EACH_OPERATOR (op, setup)
        if (op->coarsen)
            return true;
    return false;
}

void tmk_coarsen_submit(tmk_engine *engine, tmk_job job, tmk_hierarchy *old,
                        const tmk_hierarchy *next, int first) {
    int top = old->count - 1;
    while (top >= first && top < next->count &&
           old->levels[top]->layout == next->levels[top]->layout)
        top--;
    if (top < first || !is_wanted(engine->setup))
        return;
    for (int l = top; l >= first - 1; l--) {
        job.level = old->levels[l];
        job.finer = l < top ? old->levels[l + 1] : NULL;
        job.successor = l < next->count ? next->levels[l] : NULL;
        if (l >= first)
            replace_by_copy(engine, job, &old->state[l]);
        if (l < top)
            tmk_average_down_submit(engine, job, old->state[l], old->state[l + 1]);
        if (l >= first)
            submit_coarsening(engine, job, old->state[l]);
    }
}
