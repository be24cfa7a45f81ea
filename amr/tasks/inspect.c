#include "amr/tasks/inspect.h"

#include "base/simd.h"
#include "schemes/fractions.h"
#include "schemes/repair.h"

/* Pairwise, which keeps the rounding error small. */
static double add_up(const double *q, ptrdiff_t count) {
    enum { WAYS = 4, STEP = WAYS * TMK_LANES, BLOCK = 64 * STEP };
    if (count > BLOCK)
        return add_up(q, count / 2) + add_up(q + count / 2, count - count / 2);
    tmk_vec sums[WAYS] = {0};
    for (; count >= STEP; count -= STEP, q += STEP)
        TMK_UNROLLED (w, WAYS)
            sums[w] += v_load(q + (ptrdiff_t)w * TMK_LANES);
    const tmk_vec lanes = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    double sum = lanes[0] + lanes[1];
    while (count > 0)
        sum += q[--count];
    return sum;
}

static double add_up_gas(const double *q, const uint8_t *matter, ptrdiff_t count) {
    if (!matter)
        return add_up(q, count);
    double sum = 0;
    for (ptrdiff_t i = 0; i < count; i++)
        sum += matter[i] == TMK_GAS ? q[i] : 0;
    return sum;
}

static void repair(const tmk_job *job, int patch, double *u, const double *before) {
    const tmk_setup *setup = job->step->setup;
    const tmk_system *system = setup->scheme->system;
    const tmk_box box = job->level->layout->boxes[patch];
    const int n[3] = {tmk_box_length(box, 0), tmk_box_length(box, 1), tmk_box_length(box, 2)};
    const ptrdiff_t cells = tmk_box_cells(box);
    bool *covered = tmk_job_covered(job, patch);
    const tmk_physics *physics = &setup->options.physics;
    tmk_report report = {.repaired = tmk_repair_patch(system, physics, n, covered, u)};
    report.repaired += tmk_mend_fractions(system, n, covered, u);
    TMK_EACH_CELL (cell, box) {
        const ptrdiff_t i = tmk_box_index(box, cell);
        if (system->admissible(physics, u + i, cells))
            continue;
        if (covered[i]) {
            for (int c = 0; before && c < system->variables; c++)
                u[c * cells + i] = before[c * cells + i];
            continue;
        }
        tmk_failure failure = {
            .kind = TMK_BAD_UPDATE,
            .where = tmk_cell_centre(setup, job->level->index, cell, job->time + job->dt)};
        for (int c = 0; c < system->variables; c++)
            failure.values[c] = u[c * cells + i];
        if (job->step->floors && system->floor)
            system->floor(physics, job->step->floor_scale, u + i, cells);
        if (system->admissible(physics, u + i, cells))
            report.floored++;
        else if (report.failure.kind == TMK_NO_FAILURE)
            report.failure = failure;
    }
    free(covered);
    tmk_coarse_step_add(job->step, &report);
}

void tmk_inspect_patch(const tmk_job *job, int patch, double *u, const double *before) {
    const tmk_setup *setup = job->step->setup;
    const tmk_system *system = setup->scheme->system;
    const tmk_box box = job->level->layout->boxes[patch];
    const ptrdiff_t cells = tmk_box_cells(box);
    tmk_speeds speeds = system->max_speeds(&setup->options.physics, u, cells, cells);
    if (!speeds.admissible) {
        repair(job, patch, u, before);
        speeds = system->max_speeds(&setup->options.physics, u, cells, cells);
    }
    int middle[3];
    for (int d = 0; d < 3; d++)
        middle[d] = box.lo[d] + tmk_box_length(box, d) / 2;
    const tmk_point where = tmk_cell_centre(setup, job->level->index, middle, job->time + job->dt);
    tmk_coarse_step_note_speeds(job->step, &speeds, &where);
    for (int c = 0; job->level->index == 0 && c < system->variables; c++)
        job->step->sums[patch * system->variables + c] =
            add_up_gas(u + c * cells, tmk_level_matter(job->level, patch), cells);
}

void tmk_inspect_measure(const tmk_job *job, int patch, const tmk_array *padded) {
    const tmk_setup *setup = job->step->setup;
    const tmk_box box = job->level->layout->boxes[patch];
    const tmk_window shape = tmk_window_on(padded->box, padded->box, 0);
    const ptrdiff_t step[3] = {1, shape.row, shape.plane};
    double dx[3], sum = 0;
    for (int d = 0; d < 3; d++)
        dx[d] = tmk_spacing(setup, padded->level, d);
    TMK_EACH_ROW (cell, box)
        sum += setup->scheme->system->measure(padded->at + tmk_box_index(padded->box, cell),
                                              shape.component, tmk_box_length(box, 0), step, dx);
    tmk_coarse_step_add(job->step, &(tmk_report){.measure = llround(ldexp(sum, TMK_MEASURE_BITS)),
                                                 .measured_cells = tmk_box_cells(box)});
}
