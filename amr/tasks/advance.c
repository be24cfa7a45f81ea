#include "amr/tasks/advance.h"

#include "amr/tasks/body.h"
#include "amr/tasks/inspect.h"
#include "amr/tasks/source.h"

#include <limits.h>

/* predictor:          reads padded, writes faces.
 * riemann:            reads faces, then the buffers below.
 * predictor_riemann:  reads padded, then the buffers below.
 * The last two write next, read base, and write or update the skin and the register if needed. */
enum { INPUT, NEXT, BASE, OPTIONAL };

typedef TMK_LIST(tmk_flux_register) tap_list;

static bool needs_skin(const tmk_job *job) {
    return job->step->setup->reflux && job->level->ghosts[job->bundle].regions.count > 0;
}

static const tmk_coarse_fine *seams_of(const tmk_job *job) {
    const tmk_coarse_fine *coarse_fine = job->finer ? &job->finer->coarse_fine[job->bundle] : NULL;
    return job->step->setup->reflux && coarse_fine && coarse_fine->doubles > 0 ? coarse_fine : NULL;
}

static tmk_patch describe(const tmk_job *job, int index) {
    const tmk_setup *setup = job->step->setup;
    const tmk_box box = job->level->layout->boxes[index];
    tmk_patch patch = {.stage = job->stage, .odd = job->odd, .dt = job->dt};
    for (int d = 0; d < 3; d++) {
        patch.n[d] = tmk_box_length(box, d);
        patch.dx[d] = tmk_spacing(setup, job->level->index, d);
        for (int side = 0; side < 2; side++) {
            const tmk_boundary kind = setup->boundary[d][side];
            const bool closed = kind == TMK_PERIODIC || kind == TMK_WALL || kind == TMK_NO_SLIP;
            patch.margin[d][side] = closed ? INT_MAX
                                    : side ? job->level->layout->domain.n[d] - box.hi[d]
                                           : box.lo[d];
        }
    }
    return patch;
}

static int64_t padded_size(const tmk_job *job, int index) {
    const tmk_setup *setup = job->step->setup;
    return tmk_box_cells(
               tmk_box_grow(job->level->layout->boxes[index], setup->dim, setup->scheme->ghost)) *
           tmk_padded_arrays(setup);
}

/* A tap on one side of a layer of cells that belong to the coarser level. */
static tmk_flux_register tap_on(tmk_box patch, tmk_box cells, int dir, int side) {
    tmk_flux_register reg = {.dir = dir, .coarse_below = side == 1};
    for (int d = 0; d < 3; d++) {
        reg.lo[d] = cells.lo[d] - patch.lo[d] + (d == dir ? side : 0);
        reg.n[d] = tmk_box_length(cells, d);
    }
    return reg;
}

static void tap_skin(const tmk_job *job, int index, double *skin, tap_list *registers) {
    const tmk_layout *layout = job->level->layout;
    const unsigned exposed =
        job->level->ghosts[job->bundle].exposed[index - tmk_job_bundle(job)->first];
    for (int side = 0; side < 6; side++) {
        if (!(exposed >> side & 1))
            continue;
        tmk_flux_register reg =
            tap_on(layout->boxes[index], tmk_box_beside(layout->boxes[index], side / 2, side % 2),
                   side / 2, 1 - side % 2);
        reg.add = !job->first_substep || job->stage > 0;
        reg.data = skin + tmk_side_offset(layout, index, side) * tmk_variables(job->step->setup);
        TMK_PUSH(*registers, reg);
    }
}

static void tap_seams(const tmk_job *job, int index, double *fluxes, int *next_seam,
                      tap_list *registers) {
    const tmk_coarse_fine *coarse_fine = seams_of(job);
    for (; *next_seam < coarse_fine->boundaries.count &&
           coarse_fine->boundaries.at[*next_seam].patch == index;
         ++*next_seam) {
        const tmk_boundary_faces *faces = &coarse_fine->boundaries.at[*next_seam];
        tmk_flux_register reg =
            tap_on(job->level->layout->boxes[index], faces->cells, faces->dir, faces->side);
        reg.add = job->stage > 0;
        reg.data = fluxes + faces->offset;
        TMK_PUSH(*registers, reg);
    }
}

static void predict(const tmk_job *job, double *const *data, tmk_worker *worker) {
    const tmk_setup *setup = job->step->setup;
    const tmk_options options = tmk_job_options(job, job->dt);
    const double *padded = data[0];
    double *faces = data[1];
    for (int index = tmk_job_bundle(job)->first; index < tmk_job_bundle(job)->end; index++) {
        tmk_patch patch = describe(job, index);
        patch.padded = padded;
        setup->scheme->predict(&options, &patch, faces,
                               tmk_worker_scratch(worker, setup->scheme->work_size(patch.n)));
        padded += padded_size(job, index);
        faces += setup->scheme->face_size(&setup->options, patch.n);
    }
}

static void add_source(const tmk_job *job, int worker, int index, const tmk_patch *patch) {
    const tmk_setup *setup = job->step->setup;
    const double done = setup->splitting == TMK_STRANG ? 0.5 * job->dt : 0;
    const tmk_array block = {patch->next, job->level->layout->boxes[index], job->level->index,
                             tmk_components(setup), job->time + done};
    tmk_source_advance(job, index, worker, &block, job->dt - done);
    tmk_body_restore(job, index, patch->next, patch->base);
    tmk_inspect_patch(job, index, patch->next, patch->base);
}

static void add_stage_source(const tmk_job *job, int worker, int index, const tmk_patch *patch) {
    const tmk_setup *setup = job->step->setup;
    const tmk_box box = job->level->layout->boxes[index];
    const tmk_array input = {(double *)patch->padded,
                             tmk_box_grow(box, setup->dim, setup->scheme->ghost), job->level->index,
                             tmk_components(setup), tmk_job_stage_time(job)};
    tmk_source_add(job, index, worker, &input, setup->scheme->stage_gain[job->stage] * job->dt,
                   patch->next);
}

static void update(const tmk_job *job, double *const *data, tmk_worker *worker) {
    const tmk_setup *setup = job->step->setup;
    const tmk_scheme *scheme = setup->scheme;
    const tmk_options options = tmk_job_options(job, job->dt);
    const double *input = data[INPUT];
    tap_list registers = {0};
    int next_seam = 0;
    for (int index = tmk_job_bundle(job)->first; index < tmk_job_bundle(job)->end; index++) {
        registers.count = 0;
        if (needs_skin(job))
            tap_skin(job, index, data[OPTIONAL], &registers);
        if (seams_of(job))
            tap_seams(job, index, data[OPTIONAL + needs_skin(job)], &next_seam, &registers);
        tmk_patch patch = describe(job, index);
        patch.base = tmk_job_state(job, data[BASE], index);
        patch.next = tmk_job_state(job, data[NEXT], index);
        patch.registers = registers.at;
        patch.register_count = registers.count;
        double *work = tmk_worker_scratch(worker, scheme->work_size(patch.n));
        if (job->type == &tmk_riemann) {
            scheme->correct(&options, &patch, input, work);
            input += scheme->face_size(&setup->options, patch.n);
        } else {
            patch.padded = input;
            scheme->advance(&options, &patch, work);
            input += padded_size(job, index);
        }
        if (scheme->stages > 1 && setup->formulas.given[TMK_FORMULA_SOURCE])
            add_stage_source(job, worker->index, index, &patch);
        tmk_body_restore(job, index, patch.next, patch.base);
        tmk_inspect_patch(job, index, patch.next, patch.base);
        if (tmk_source_is_split(setup))
            add_source(job, worker->index, index, &patch);
    }
    free(registers.at);
}

const tmk_job_type tmk_predictor = {{"predictor", tmk_job_run}, predict, TMK_PRIORITY_PREDICT};
const tmk_job_type tmk_riemann = {{"riemann", tmk_job_run}, update, TMK_PRIORITY_CORRECT};
const tmk_job_type tmk_predictor_riemann = {
    {"predictor_riemann", tmk_job_run}, update, TMK_PRIORITY_CORRECT};

static tmk_buffer *submit_predictor(tmk_engine *engine, tmk_job job, tmk_buffer *padded) {
    const tmk_setup *setup = engine->setup;
    size_t doubles = TMK_SLACK;
    for (int index = tmk_job_bundle(&job)->first; index < tmk_job_bundle(&job)->end; index++)
        doubles += setup->scheme->face_size(&setup->options, describe(&job, index).n);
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
                        const tmk_advance_data *fields) {
    const tmk_setup *setup = engine->setup;
    const tmk_layout *layout = job.level->layout;
    const tmk_bundle *bundle = tmk_job_bundle(&job);
    const bool fuse = setup->fuse || !setup->scheme->predict;
    tmk_buffer *input = fuse ? padded : submit_predictor(engine, job, padded);

    tmk_task *task = tmk_job_task(engine, fuse ? &tmk_predictor_riemann : &tmk_riemann, job, NULL);
    fields->next->buffers[job.bundle] = tmk_state_buffer(engine, layout, job.bundle);
    tmk_task_use(task, input, TMK_READ);
    tmk_task_use(task, fields->next->buffers[job.bundle], TMK_WRITE);
    tmk_task_use(task, fields->base->buffers[job.bundle], TMK_READ);
    if (needs_skin(&job))
        use_accumulator(engine, task, &fields->skins->buffers[job.bundle],
                        (layout->faces_before[bundle->end] - layout->faces_before[bundle->first]) *
                            tmk_variables(setup));
    if (seams_of(&job))
        use_accumulator(engine, task, &fields->registers->buffers[job.bundle],
                        seams_of(&job)->doubles);
    tmk_task_submit(task);
    tmk_buffer_release(engine->runtime, input);
}
