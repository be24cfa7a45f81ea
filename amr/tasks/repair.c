#include "amr/tasks/repair.h"

#include "amr/tasks/halo.h"
#include "amr/tasks/totals.h"

#include <math.h>
#include <string.h>

enum { ROUNDS = 2 };

/* repair_copy: writes the copy; reads the state. */
static void copy_active(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const int arrays = context->setup->arrays.saved;
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        const ptrdiff_t cells = tmk_box_cells(context->valid);
        double *copy = tmk_job_state(job, data[0], patch);
        bool *inactive = tmk_inactive_cells(context->valid, context->covered, context->solid);
        memcpy(copy, tmk_job_state(job, data[1], patch), (size_t)(cells * arrays) * sizeof(double));
        for (ptrdiff_t i = 0; i < cells; i++)
            copy[i] = inactive[i] ? NAN : copy[i];
        free(inactive);
    }
}

static void finish(const tmk_job *job, int patch, double *base, tmk_patch_context *context) {
    context->base = job->refluxed ? NULL : tmk_job_state(job, base, patch);
    if (job->refluxed)
        tmk_operators_check(context);
    else
        tmk_operators_finish(context);
    tmk_totals_add(job, patch, context->next);
}

/* repair: updates the state; reads the one at the start of the step, unless reflux came before, and
 * then the copies as a ghost fill would. */
static void repair(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const tmk_setup *setup = context->setup;
    const tmk_fill *plan = &tmk_level_fills(job->level, job->bundle)->ghosts;
    double *all = tmk_resize(NULL, (size_t)plan->doubles, sizeof(double)), *at = all;
    for (int64_t i = 0; i < plan->doubles; i++)
        all[i] = NAN;
    tmk_copier_run(&plan->same, data + 1 + !job->refluxed, all);
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        context->next = tmk_job_state(job, data[0], patch);
        context->padded =
            (tmk_array){at, tmk_box_grow(context->valid, setup->geometry.dim, setup->ghost),
                        context->level, setup->arrays.saved, job->time + job->dt};
        at += tmk_box_cells(context->padded.box) * setup->arrays.padded;
        setup->exchanger->exchange(setup->exchanger, context);
        if (job->last_round)
            finish(job, patch, data[!job->refluxed], context);
    }
    free(all);
}

const tmk_job_type tmk_repair_copy = {
    {"repair_copy", tmk_job_run}, copy_active, TMK_PRIORITY_CORRECT};
const tmk_job_type tmk_repair = {{"repair", tmk_job_run}, repair, TMK_PRIORITY_SYNCHRONISE};

static void submit_round(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                         const tmk_level_data *base) {
    const tmk_level *level = job.level;
    const tmk_layout *layout = level->layout;
    tmk_level_data *copies = tmk_level_data_create(layout);
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        tmk_task *task = tmk_job_task(engine, &tmk_repair_copy, job, NULL);
        *tmk_buffer_of(copies, job.bundle) = tmk_state_buffer(engine, layout, job.bundle);
        tmk_task_use(task, *tmk_buffer_of(copies, job.bundle), TMK_WRITE);
        tmk_task_use(task, *tmk_buffer_of(state, job.bundle), TMK_READ);
        tmk_task_submit(task);
    }
    tmk_engine_end_phase(engine);
    for (int i = tmk_own_bundles(layout); i < level->fill_count; i++) {
        job.bundle = level->fills[i].bundle;
        tmk_halo_send(engine, job, &level->fills[i].ghosts.same, copies);
    }
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        tmk_task *task = tmk_job_task(engine, &tmk_repair, job, NULL);
        tmk_received messages = {0};
        tmk_task_use(task, *tmk_buffer_of(state, job.bundle), TMK_UPDATE);
        if (base)
            tmk_task_use(task, *tmk_buffer_of(base, job.bundle), TMK_READ);
        tmk_halo_use(engine, task, &tmk_level_fills(level, job.bundle)->ghosts.same, copies,
                     &messages);
        tmk_task_submit(task);
        tmk_halo_finish(engine, &messages);
    }
    tmk_engine_end_phase(engine);
    tmk_level_data_release(engine->runtime, copies);
}

void tmk_repair_submit(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                       const tmk_level_data *base) {
    job.refluxed = !base;
    for (int round = 1; round <= ROUNDS && job.step->exchanges; round++) {
        job.last_round = round == ROUNDS;
        submit_round(engine, job, state, base);
    }
}
