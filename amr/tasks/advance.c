#include "amr/tasks/advance.h"

#include "amr/tasks/totals.h"

#include <string.h>

/* predictor:          reads padded, writes faces.
 * riemann:            reads faces, then the buffers below.
 * predictor_riemann:  reads padded, then the buffers below.
 * The last two write next, read base, and write or update the fine and the coarse fluxes if the
 * bundle has any. */
enum { INPUT, NEXT, BASE, FLUXES };

typedef TMK_LIST(tmk_flux_register) register_list;

static bool has_fine_fluxes(const tmk_job *job) {
    return job->level->setup->reflux &&
           tmk_level_fills(job->level, job->bundle)->ghosts.regions.count > 0;
}

/* NULL unless the bundle has coarse fluxes. */
static const tmk_coarse_fine *coarse_fine_of(const tmk_job *job) {
    const tmk_coarse_fine *plan =
        job->finer ? tmk_level_coarse_fine(job->finer, job->bundle) : NULL;
    return job->level->setup->reflux && plan && plan->doubles > 0 ? plan : NULL;
}

/* A register on one side of a layer of cells that belong to the coarser level. */
static tmk_flux_register register_on(const tmk_patch_context *context, tmk_box cells, int dir,
                                     int side, double *data, bool fresh) {
    tmk_flux_register r = {.dir = dir, .coarse_below = side == 1, .data = data};
    for (int d = 0; d < 3; d++) {
        r.lo[d] = cells.lo[d] - context->valid.lo[d] + (d == dir ? side : 0);
        r.n[d] = tmk_box_length(cells, d);
    }
    if (fresh)
        memset(data, 0,
               (size_t)(tmk_box_cells(cells) * context->setup->arrays.conserved) * sizeof(double));
    return r;
}

static void add_fine_registers(const tmk_job *job, int patch, const tmk_patch_context *context,
                               double *fluxes, register_list *list) {
    const unsigned exposed = tmk_level_fills(job->level, job->bundle)
                                 ->ghosts.exposed[patch - tmk_job_bundle(job)->first];
    for (int side = 0; side < 6; side++)
        if (exposed >> side & 1)
            TMK_PUSH(*list, register_on(context, tmk_box_beside(context->valid, side / 2, side % 2),
                                        side / 2, 1 - side % 2,
                                        fluxes + tmk_side_offset(job->level->layout, patch, side) *
                                                     context->setup->arrays.conserved,
                                        job->first_substep && job->stage == 0));
}

/* `next` is the first of the plan's boundaries that no earlier patch has taken. */
static void add_coarse_registers(const tmk_job *job, int patch, const tmk_patch_context *context,
                                 double *fluxes, int *next, register_list *list) {
    const tmk_coarse_fine *plan = coarse_fine_of(job);
    for (; *next < plan->boundaries.count && plan->boundaries.at[*next].patch == patch; ++*next) {
        const tmk_boundary_faces *faces = &plan->boundaries.at[*next];
        TMK_PUSH(*list, register_on(context, faces->cells, faces->dir, faces->side,
                                    fluxes + faces->offset, job->stage == 0));
    }
}

/* Gives the context the padded patch that starts at `at`, and returns where the next one does. */
static double *take_padded(const tmk_job *job, double *at, tmk_patch_context *context) {
    const tmk_setup *setup = context->setup;
    context->padded =
        (tmk_array){at, tmk_box_grow(context->valid, setup->geometry.dim, setup->ghost),
                    context->level, setup->arrays.filled, tmk_job_stage_time(job)};
    return at + tmk_box_cells(context->padded.box) * setup->arrays.padded;
}

static void predict(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const tmk_operator *op = context->setup->divided;
    double *padded = data[0], *faces = data[1];
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        padded = take_padded(job, padded, context);
        op->predict(op, context, faces);
        faces += op->face_size(op, context->valid);
    }
}

/* Copies the saved fields that the stage does not advance. */
static void carry_fields(const tmk_patch_context *context, const tmk_array *from) {
    const tmk_array next = tmk_next_state(context);
    TMK_EACH_FIELD (field, context->setup)
        if (field->saved && !tmk_setup_advances(context->setup, field, context->stage))
            tmk_view_copy(tmk_array_view(&next, next.box, field->first),
                          tmk_array_view(from, next.box, field->first), next.box, field->arrays);
}

static void update(const tmk_job *job, double *const *data, tmk_patch_context *context) {
    const tmk_operator *divided = context->setup->divided;
    double *input = data[INPUT];
    register_list registers = {0};
    int next_boundary = 0;
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        tmk_job_enter(job, patch, context);
        registers.count = 0;
        if (has_fine_fluxes(job))
            add_fine_registers(job, patch, context, data[FLUXES], &registers);
        if (coarse_fine_of(job))
            add_coarse_registers(job, patch, context, data[FLUXES + has_fine_fluxes(job)],
                                 &next_boundary, &registers);
        context->base = tmk_job_state(job, data[BASE], patch);
        context->next = tmk_job_state(job, data[NEXT], patch);
        context->registers = registers.at;
        context->register_count = registers.count;
        if (divided) {
            carry_fields(context, &(tmk_array){(double *)context->base, context->valid});
            divided->correct(divided, context, input);
            input += divided->face_size(divided, context->valid);
        } else {
            input = take_padded(job, input, context);
            carry_fields(context, &context->padded);
            tmk_operators_apply(context, TMK_ADVANCE);
            tmk_operators_apply(context, TMK_UNSPLIT);
        }
        if (job->step->exchanges)
            continue;
        tmk_operators_finish(context);
        if (job->stage == context->setup->stages - 1)
            tmk_totals_add(job, patch, context->next);
    }
    free(registers.at);
}

const tmk_job_type tmk_predictor = {
    {"predictor", tmk_job_run}, predict, TMK_PRIORITY_PREDICT, TMK_WITHIN_STAGE};
const tmk_job_type tmk_riemann = {
    {"riemann", tmk_job_run}, update, TMK_PRIORITY_CORRECT, TMK_ENDS_STAGE};
const tmk_job_type tmk_predictor_riemann = {
    {"predictor_riemann", tmk_job_run}, update, TMK_PRIORITY_CORRECT, TMK_ENDS_STAGE};

static tmk_buffer *submit_predictor(tmk_engine *engine, tmk_job job, tmk_buffer *padded) {
    const tmk_operator *op = engine->setup->divided;
    size_t doubles = TMK_SLACK;
    for (int index = tmk_job_bundle(&job)->first; index < tmk_job_bundle(&job)->end; index++)
        doubles += op->face_size(op, job.level->layout->boxes[index]);
    tmk_task *task = tmk_job_task(engine, &tmk_predictor, job, NULL);
    tmk_buffer *faces = tmk_buffer_create(engine->runtime, doubles);
    tmk_task_use(task, padded, TMK_READ);
    tmk_task_use(task, faces, TMK_WRITE);
    tmk_task_submit(task);
    tmk_buffer_release(engine->runtime, padded);
    return faces;
}

static void use_accumulator(tmk_engine *engine, tmk_task *task, tmk_buffer **buffer,
                            int64_t doubles) {
    const bool fresh = !*buffer;
    if (fresh)
        *buffer = tmk_buffer_create(engine->runtime, (size_t)doubles);
    tmk_task_use(task, *buffer, fresh ? TMK_WRITE : TMK_UPDATE);
}

void tmk_advance_submit(tmk_engine *engine, tmk_job job, tmk_buffer *padded,
                        const tmk_advance_data *data) {
    const tmk_setup *setup = engine->setup;
    const tmk_layout *layout = job.level->layout;
    const tmk_bundle *bundle = tmk_job_bundle(&job);
    const bool fuse = !setup->divided;
    tmk_buffer *input = fuse ? padded : submit_predictor(engine, job, padded);

    tmk_task *task = tmk_job_task(engine, fuse ? &tmk_predictor_riemann : &tmk_riemann, job, NULL);
    *tmk_buffer_of(data->next, job.bundle) = tmk_state_buffer(engine, layout, job.bundle);
    tmk_task_use(task, input, TMK_READ);
    tmk_task_use(task, *tmk_buffer_of(data->next, job.bundle), TMK_WRITE);
    tmk_task_use(task, *tmk_buffer_of(data->base, job.bundle), TMK_REREAD);
    if (has_fine_fluxes(&job))
        use_accumulator(engine, task, tmk_buffer_of(data->fine_fluxes, job.bundle),
                        (layout->faces_before[bundle->end] - layout->faces_before[bundle->first]) *
                            setup->arrays.conserved);
    if (coarse_fine_of(&job))
        use_accumulator(engine, task, tmk_buffer_of(data->coarse_fluxes, job.bundle),
                        coarse_fine_of(&job)->doubles);
    tmk_task_submit(task);
    tmk_buffer_release(engine->runtime, input);
}
