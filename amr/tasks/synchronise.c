#include "amr/tasks/synchronise.h"

#include "amr/tasks/halo.h"
#include "amr/tasks/inspect.h"
#include "amr/tasks/source.h"

/* Takes the coarse flux through a seam back out of its cells, and puts the fine flux in. */
static void reflux_seam(const tmk_job *job, const tmk_boundary_faces *faces, const double *coarse,
                        const double *fine, double *u) {
    const tmk_setup *setup = job->step->setup;
    const tmk_box box = job->level->layout->boxes[faces->patch];
    const double factor =
        (faces->side ? -1 : 1) / tmk_spacing(setup, job->level->index, faces->dir);
    const tmk_window to = tmk_window_on(box, faces->cells, 0);
    const int n[3] = {tmk_box_length(faces->cells, 0), tmk_box_length(faces->cells, 1),
                      tmk_box_length(faces->cells, 2)};
    const uint8_t *matter = tmk_level_matter(job->level, faces->patch);
    int64_t face = faces->offset;
    for (int64_t c = 0; c < tmk_variables(setup); c++)
        for (int64_t z = 0; z < n[2]; z++)
            for (int64_t y = 0; y < n[1]; y++) {
                const int64_t row = to.offset + z * to.plane + y * to.row;
                for (int x = 0; x < n[0]; x++, face++)
                    if (!matter || matter[row + x] == TMK_GAS)
                        u[c * to.component + row + x] += factor * (fine[face] - coarse[face]);
            }
}

static bool has_head_start(const tmk_coarse_step *step) {
    const tmk_setup *setup = step->setup;
    return step->subcycle && setup->splitting == TMK_GODUNOV && tmk_source_is_split(setup);
}

static void discount_head_start(const tmk_job *job, int worker, const tmk_boundary_faces *faces,
                                const double *before, double *fine) {
    const tmk_setup *setup = job->step->setup;
    const tmk_box box = job->level->layout->boxes[faces->patch];
    TMK_EACH_CELL (cell, faces->cells) {
        double flux[TMK_MAX_COMPONENTS];
        tmk_source_head_start(
            setup, worker, tmk_cell_centre(setup, job->level->index, cell, job->time), job->dt,
            faces->dir, faces->side, before + tmk_box_index(box, cell), tmk_box_cells(box), flux);
        for (int c = 0; c < tmk_variables(setup); c++)
            fine[faces->offset + c * tmk_box_cells(faces->cells) +
                 tmk_box_index(faces->cells, cell)] -= flux[c];
    }
}

/* reflux: updates the state; reads the register, the state before the step, the fine skins. */
static void reflux(const tmk_job *job, double *const *data, tmk_worker *worker) {
    const tmk_coarse_fine *coarse_fine = &job->finer->coarse_fine[job->bundle];
    double *fine = tmk_worker_scratch(worker, (size_t)coarse_fine->doubles);
    tmk_copier_run(&coarse_fine->fluxes, data + 3, fine);
    for (int i = 0; i < coarse_fine->boundaries.count; i++) {
        const tmk_boundary_faces *faces = &coarse_fine->boundaries.at[i];
        double *u = tmk_job_state(job, data[0], faces->patch);
        if (has_head_start(job->step))
            discount_head_start(job, worker->index, faces,
                                tmk_job_state(job, data[2], faces->patch), fine);
        reflux_seam(job, faces, data[1], fine, u);
        if (i + 1 == coarse_fine->boundaries.count || faces[1].patch != faces->patch)
            tmk_inspect_patch(job, faces->patch, u, NULL);
    }
}

/* average_down: updates the state; reads the fine states. Means of admissible states are
 * admissible, so only level 0 is inspected again, for its sums. */
static void average_down(const tmk_job *job, double *const *data, tmk_worker *worker) {
    (void)worker;
    const tmk_copier *copier = &job->finer->coarse_fine[job->bundle].average;
    for (int i = 0; i < copier->copies.count; i++) {
        const tmk_copy *copy = &copier->copies.at[i];
        tmk_copy_run(copy, data + 1, tmk_variables(job->step->setup), data[0]);
        if (job->level->index == 0 &&
            (i + 1 == copier->copies.count || copy[1].owner != copy->owner))
            tmk_inspect_patch(job, copy->owner, tmk_job_state(job, data[0], copy->owner), NULL);
    }
}

const tmk_job_type tmk_reflux = {{"reflux", tmk_job_run}, reflux, TMK_PRIORITY_SYNCHRONISE};
const tmk_job_type tmk_average_down = {
    {"average_down", tmk_job_run}, average_down, TMK_PRIORITY_SYNCHRONISE};

static const tmk_copier *gather_of(const tmk_job_type *type, const tmk_job *job) {
    const tmk_coarse_fine *coarse_fine = &job->finer->coarse_fine[job->bundle];
    return type == &tmk_reflux ? &coarse_fine->fluxes : &coarse_fine->average;
}

static void submit(tmk_engine *engine, const tmk_job_type *type, tmk_job job,
                   const tmk_level_data *state, const tmk_level_data *const own[],
                   const tmk_level_data *source) {
    const tmk_layout *layout = job.level->layout;
    for (job.bundle = 0; job.bundle < layout->bundle_count; job.bundle++)
        tmk_halo_send(engine, job, gather_of(type, &job), source);
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        if (gather_of(type, &job)->copies.count == 0)
            continue;
        tmk_task *task = tmk_job_task(engine, type, job, NULL);
        tmk_messages messages = {.after = state->buffers[job.bundle]};
        tmk_task_use(task, state->buffers[job.bundle], TMK_UPDATE);
        for (int i = 0; own[i]; i++)
            tmk_task_use(task, own[i]->buffers[job.bundle], TMK_READ);
        tmk_halo_use(engine, task, gather_of(type, &job), source, &messages);
        tmk_task_submit(task);
        tmk_halo_finish(engine, &messages);
    }
    tmk_engine_end_phase(engine);
}

void tmk_reflux_submit(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                       const tmk_level_data *before, const tmk_level_data *registers,
                       const tmk_level_data *fine_skins) {
    submit(engine, &tmk_reflux, job, state, (const tmk_level_data *[]){registers, before, NULL},
           fine_skins);
}

void tmk_average_down_submit(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                             const tmk_level_data *fine_state) {
    submit(engine, &tmk_average_down, job, state, (const tmk_level_data *[]){NULL}, fine_state);
}
