#include "amr/tasks/initial.h"

#include "amr/tasks/inspect.h"
#include "amr/tasks/side.h"

typedef struct {
    const tmk_job *job;
    int worker, n;
    tmk_box samples;
    double dx[3];
    double *row; /* one sample of each cell in a row */
} sampler;

static tmk_point sample_point(const sampler *s, const int start[3], int x, const int sample[3]) {
    const tmk_setup *setup = s->job->step->setup;
    assert(setup->dim <= 3);
    tmk_point point = {.level = s->job->level->index};
    for (int d = 0; d < setup->dim; d++)
        point.x[d] = setup->lo[d] +
                     (start[d] + (d == 0 ? x : 0) + (sample[d] + 0.5) / setup->samples) * s->dx[d];
    return point;
}

/* False if the formulas give an inadmissible state, which the ledger then knows. */
static bool sample_row(const sampler *s, const int start[3], const int sample[3]) {
    const tmk_setup *setup = s->job->step->setup;
    const tmk_system *system = setup->scheme->system;
    double w[TMK_MAX_COMPONENTS];
    for (int x = 0; x < s->n; x++) {
        const tmk_point point = sample_point(s, start, x, sample);
        tmk_evaluate(setup, s->worker, TMK_FORMULA_INITIAL, &point, w);
        for (int c = 0; c < system->variables; c++)
            s->row[c * s->n + x] = w[c];
    }
    system->to_conserved(&setup->options.physics, s->row, s->n, s->row, s->n, s->n);
    if (system->max_speeds(&setup->options.physics, s->row, s->n, s->n).admissible)
        return true;
    for (int x = 0; x < s->n; x++) {
        const tmk_point point = sample_point(s, start, x, sample);
        if (!tmk_formula_state(s->job->step, s->worker, TMK_FORMULA_INITIAL, &point, w, 1))
            return false;
    }
    return true;
}

static bool fill_patch(const sampler *s, tmk_box box, double *u) {
    const tmk_setup *setup = s->job->step->setup;
    const int variables = tmk_variables(setup);
    const int64_t cells = tmk_box_cells(box);
    const tmk_array block = {u, box, s->job->level->index, tmk_components(setup)};
    for (int64_t i = 0; i < cells * variables; i++)
        u[i] = 0;
    if (!tmk_array_set_medium(s->job->step, s->worker, &block, box, NULL, 0))
        return false;
    TMK_EACH_ROW (start, box) {
        double *row = u + tmk_box_index(box, start);
        for (int c = variables; c < block.arrays; c++)
            for (int x = 0; x < s->n; x++)
                s->row[c * s->n + x] = row[c * cells + x];
        double taken = 0;
        TMK_EACH_CELL (sample, s->samples) {
            if (!sample_row(s, start, sample))
                return false;
            /* A running mean, which is exact where the state is uniform. */
            const double weight = 1 / ++taken;
            for (int c = 0; c < variables; c++)
                for (int x = 0; x < s->n; x++)
                    row[c * cells + x] += weight * (s->row[c * s->n + x] - row[c * cells + x]);
        }
    }
    tmk_array_apply_capacity(setup, &block, box, false);
    return true;
}

/* initial_data: writes the state. */
static void initial_data(const tmk_job *job, double *const *data, tmk_worker *worker) {
    const tmk_setup *setup = job->step->setup;
    sampler s = {.job = job,
                 .worker = worker->index,
                 .samples = tmk_box_refine((tmk_box){.hi = {1, 1, 1}}, setup->dim, setup->samples)};
    for (int d = 0; d < 3; d++)
        s.dx[d] = tmk_spacing(setup, job->level->index, d);
    for (int patch = tmk_job_bundle(job)->first; patch < tmk_job_bundle(job)->end; patch++) {
        const tmk_box box = job->level->layout->boxes[patch];
        double *u = tmk_job_state(job, data[0], patch);
        s.n = tmk_box_length(box, 0);
        s.row = tmk_worker_scratch(worker, (size_t)s.n * (size_t)tmk_components(setup));
        if (fill_patch(&s, box, u))
            tmk_inspect_patch(job, patch, u, NULL);
    }
}

const tmk_job_type tmk_initial_data = {
    {"initial_data", tmk_job_run}, initial_data, TMK_PRIORITY_FILL};

void tmk_initial_submit(tmk_engine *engine, tmk_job job, tmk_level_data *state) {
    const tmk_layout *layout = job.level->layout;
    for (job.bundle = layout->first_own; job.bundle < layout->end_own; job.bundle++) {
        tmk_task *task = tmk_job_task(engine, &tmk_initial_data, job, NULL);
        state->buffers[job.bundle] = tmk_state_buffer(engine, layout, job.bundle);
        tmk_task_use(task, state->buffers[job.bundle], TMK_WRITE);
        tmk_task_submit(task);
    }
    tmk_engine_end_phase(engine);
}
