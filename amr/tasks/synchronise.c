#include "amr/tasks/synchronise.h"

#include "amr/tasks/halo.h"
#include "amr/tasks/totals.h"

/* Berger and LeVeque (1998), equation (2.4): takes the coarse flux through some faces back out of
 * their cells, and puts the fine flux in. */
static void reflux_faces(const tmk_patch_context *context, const tmk_boundary_faces *faces,
                         const double *coarse, const double *fine) {
    const double factor = tmk_reflux_factor(context, faces);
    const int64_t cells = tmk_box_cells(context->valid);
    const int n = tmk_box_length(faces->cells, 0);
    int64_t face = faces->offset;
    for (int c = 0; c < context->setup->arrays.conserved; c++)
        TMK_EACH_ROW (cell, faces->cells) {
            const int64_t row = tmk_box_index(context->valid, cell);
            for (int64_t i = row; i < row + n; i++, face++)
                if (!context->solid || !context->solid[i])
                    context->next[c * cells + i] += factor * (fine[face] - coarse[face]);
        }
}

static void sum_bundle(const tmk_job *job, double *state) {
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++)
        tmk_totals_add(job, patch, tmk_job_state(job, state, patch));
}

/* reflux: updates the state; reads the coarse fluxes, the state before the step, the fine fluxes.
 */
static void reflux(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const tmk_coarse_fine *plan = tmk_level_coarse_fine(job->finer, job->bundle);
    double *fine = tmk_resize(NULL, (size_t)plan->doubles, sizeof(double));
    tmk_copier_run(&plan->fluxes, data + 3, fine);
    for (int i = 0; i < plan->boundaries.count; i++) {
        const tmk_boundary_faces *faces = &plan->boundaries.at[i];
        tmk_job_enter(job, faces->patch, context);
        context->next = tmk_job_state(job, data[0], faces->patch);
        context->base = tmk_job_state(job, data[2], faces->patch);
        TMK_EACH_OPERATOR (op, context->setup)
            if (op->adjust_reflux)
                op->adjust_reflux(op, context, faces, data[1] + faces->offset,
                                  fine + faces->offset);
        reflux_faces(context, faces, data[1], fine);
        if (job->step->exchanges ||
            (i + 1 < plan->boundaries.count && faces[1].patch == faces->patch))
            continue;
        context->base = NULL;
        tmk_operators_check(context);
    }
    free(fine);
    if (!job->step->exchanges)
        sum_bundle(job, data[0]);
}

/* average_down, equation (2.3): updates the state; reads the fine states. Means of admissible
 * states are admissible, so only level 0 is checked again, for its wave speeds. */
static void average_down(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const tmk_copier *copier = &tmk_level_coarse_fine(job->finer, job->bundle)->average;
    for (int i = 0; i < copier->copies.count; i++) {
        const tmk_copy *copy = &copier->copies.at[i];
        TMK_EACH_FIELD (field, context->setup)
            for (int a = 0; a < field->arrays && field->restriction == TMK_AVERAGE_DOWN; a++)
                tmk_copy_component(copy, data + 1, field->first + a, data[0]);
        if (context->level > 0 || (i + 1 < copier->copies.count && copy[1].owner == copy->owner))
            continue;
        tmk_job_enter(job, copy->owner, context);
        context->next = tmk_job_state(job, data[0], copy->owner);
        tmk_operators_check(context);
    }
    sum_bundle(job, data[0]);
}

const tmk_job_type tmk_reflux = {{"reflux", tmk_job_run}, reflux, TMK_PRIORITY_SYNCHRONISE};
const tmk_job_type tmk_average_down = {
    {"average_down", tmk_job_run}, average_down, TMK_PRIORITY_SYNCHRONISE};

static const tmk_copier *copier_of(const tmk_job_type *type, const tmk_coarse_fine *coarse_fine) {
    return type == &tmk_reflux ? &coarse_fine->fluxes : &coarse_fine->average;
}

static void submit(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                   const tmk_level_data *state, const tmk_level_data *const own[],
                   const tmk_level_data *source) {
    const tmk_layout *layout = job.level->layout;
    for (int i = tmk_own_bundles(layout); i < job.finer->coarse_fine_count; i++) {
        job.bundle = job.finer->coarse_fine[i].bundle;
        tmk_halo_send(engine, job, copier_of(type, &job.finer->coarse_fine[i].plan), source);
    }
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        const tmk_copier *copier = copier_of(type, tmk_level_coarse_fine(job.finer, job.bundle));
        if (copier->copies.count == 0)
            continue;
        tmk_task *task = tmk_job_task(engine, type, job, NULL);
        tmk_received messages = {0};
        tmk_task_use(task, *tmk_buffer_of(state, job.bundle), TMK_UPDATE);
        for (int i = 0; own[i]; i++)
            tmk_task_use(task, *tmk_buffer_of(own[i], job.bundle), TMK_READ);
        tmk_halo_use(engine, task, copier, source, &messages);
        tmk_task_submit(task);
        tmk_halo_finish(engine, &messages);
    }
    tmk_engine_end_phase(engine);
}

void tmk_reflux_submit(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                       const tmk_level_data *before, const tmk_level_data *coarse_fluxes,
                       const tmk_level_data *fine_fluxes) {
    submit(engine, &tmk_reflux, job, state, (const tmk_level_data *[]){coarse_fluxes, before, NULL},
           fine_fluxes);
}

void tmk_average_down_submit(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                             const tmk_level_data *fine_state) {
    submit(engine, &tmk_average_down, job, state, (const tmk_level_data *[]){NULL}, fine_state);
}
