#include "amr/tasks/initial.h"

#include "amr/tasks/totals.h"

#include <string.h>

/* False once a formula has failed. */
static bool initialise(const tmk_patch_context *context) {
    const tmk_array state = tmk_next_state(context);
    memset(state.at, 0, (size_t)(tmk_box_cells(state.box) * state.count) * sizeof(double));
    TMK_EACH_FIELD (field, context->setup)
        if (field->saved && field->evaluate &&
            !field->evaluate(field, context, state.box, 0,
                             tmk_array_view(&state, state.box, field->first)))
            return false;
    tmk_operators_apply(context, TMK_INITIAL);
    return context->report->failure.kind != TMK_BAD_FORMULA;
}

/* initial_data: writes the state. */
static void initial_data(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        context->next = tmk_job_state(job, data[0], patch);
        if (!initialise(context))
            continue;
        tmk_operators_check(context);
        tmk_totals_add(job, patch, context->next);
    }
}

const tmk_job_type tmk_initial_data = {
    {"initial_data", tmk_job_run}, initial_data, TMK_PRIORITY_FILL};

void tmk_initial_submit(tmk_engine *engine, tmk_job job, tmk_level_data *state) {
    const tmk_layout *layout = job.level->layout;
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        tmk_task *task = tmk_job_task(engine, &tmk_initial_data, job, NULL);
        *tmk_buffer_of(state, job.bundle) = tmk_state_buffer(engine, layout, job.bundle);
        tmk_task_use(task, *tmk_buffer_of(state, job.bundle), TMK_WRITE);
        tmk_task_submit(task);
    }
    tmk_engine_end_phase(engine);
}
