#include "amr/tasks/source.h"

#include <math.h>
#include <string.h>

static bool splits_own_force(const tmk_setup *setup) {
    const tmk_system *system = setup->scheme->system;
    return !setup->scheme->takes_coefficients && system->coefficients &&
           system->coefficients(&setup->options.physics).count > 0;
}

bool tmk_source_is_split(const tmk_setup *setup) {
    return setup->scheme->stages == 1 &&
           (setup->formulas.given[TMK_FORMULA_SOURCE] || splits_own_force(setup));
}

/* A source that is not finite for a physical state counts as zero, and is described in `trouble`,
 * if that is given. For any other state the step is to blame, and the result shows that. */
static void find_rate(const tmk_setup *setup, int worker, tmk_point point, const double *q,
                      double *rate, tmk_failure *failure) {
    const tmk_system *system = setup->scheme->system;
    for (int c = 0; c < system->variables; c++)
        rate[c] = 0;
    if (setup->formulas.given[TMK_FORMULA_SOURCE]) {
        double state[2 * TMK_MAX_COMPONENTS];
        for (int c = 0; c < system->variables; c++)
            state[c] = q[c];
        system->to_primitive(&setup->options.physics, q, 1, state + system->variables, 1, 1);
        setup->formulas.of_state(setup->formulas.context, worker, TMK_FORMULA_SOURCE, &point, state,
                                 rate);
    }
    for (int c = 0; c < system->variables; c++) {
        if (isfinite(rate[c]) || !system->admissible(&setup->options.physics, q, 1))
            continue;
        rate[c] = 0;
        if (!failure || failure->kind != TMK_NO_FAILURE)
            continue;
        *failure = (tmk_failure){TMK_BAD_SOURCE, TMK_FORMULA_SOURCE, point, .variable = c};
        memcpy(failure->values, q, sizeof failure->values);
    }
    if (splits_own_force(setup))
        system->force(&setup->options.physics, q, rate);
}

static void advance_cell(const tmk_setup *setup, int worker, tmk_point point, double dt, double *u,
                         ptrdiff_t stride, tmk_failure *failure) {
    const tmk_system *system = setup->scheme->system;
    double q[TMK_MAX_COMPONENTS] = {0}, rate[TMK_MAX_COMPONENTS] = {0};
    for (int c = 0; c < system->components; c++)
        q[c] = rate[c] = u[c * stride];
    tmk_apply_capacity(system, true, q, 1, 1);
    find_rate(setup, worker, point, q, rate, failure);
    for (int c = 0; c < system->variables; c++)
        q[c] += 0.5 * dt * rate[c];
    point.t += 0.5 * dt;
    find_rate(setup, worker, point, q, rate, failure);
    tmk_apply_capacity(system, false, rate, 1, 1); /* its medium is still there */
    for (int c = 0; c < system->variables; c++)
        u[c * stride] += dt * rate[c];
}

void tmk_source_advance_cell(const tmk_setup *setup, int worker, tmk_point point, double dt,
                             double *u, ptrdiff_t stride) {
    advance_cell(setup, worker, point, dt, u, stride, NULL);
}

/* Tells the ledger of the cells of one patch whose source is not finite. */
typedef struct {
    const tmk_job *job;
    int patch;
    bool *covered; /* found when it is first needed */
    tmk_failure failure;
} watch;

/* It does not matter where another patch, a finer level or a body has the say. */
static void report_cell(watch *w, const int cell[3]) {
    const tmk_box valid = w->job->level->layout->boxes[w->patch], place = tmk_box_of_cell(cell);
    if (!w->covered)
        w->covered = tmk_job_covered(w->job, w->patch);
    if (tmk_box_intersects(&valid, &place) && !w->covered[tmk_box_index(valid, cell)])
        tmk_coarse_step_add(w->job->step, &(tmk_report){.failure = w->failure});
    w->failure.kind = TMK_NO_FAILURE;
}

void tmk_source_advance(const tmk_job *job, int patch, int worker, const tmk_array *block,
                        double dt) {
    const tmk_setup *setup = job->step->setup;
    const tmk_domain *domain = &setup->gridding.domain[block->level];
    const tmk_box copies = tmk_domain_periods(domain, block->box);
    watch w = {job, patch};
    TMK_EACH_CELL (copy, copies) {
        int shift[3];
        const tmk_box image = tmk_domain_image(domain, block->box, copy, shift),
                      whole = tmk_box_shift(block->box, shift, -1);
        const ptrdiff_t cells = tmk_box_cells(whole);
        TMK_EACH_CELL (cell, image) {
            double *u = block->at + tmk_box_index(whole, cell);
            advance_cell(setup, worker, tmk_cell_centre(setup, block->level, cell, block->time), dt,
                         u, cells, &w.failure);
            if (w.failure.kind != TMK_NO_FAILURE)
                report_cell(&w, cell);
        }
    }
    free(w.covered);
}

void tmk_source_add(const tmk_job *job, int patch, int worker, const tmk_array *input, double dt,
                    double *u) {
    const tmk_setup *setup = job->step->setup;
    const tmk_box box = job->level->layout->boxes[patch];
    watch w = {job, patch};
    TMK_EACH_CELL (cell, box) {
        double q[TMK_MAX_COMPONENTS] = {0}, rate[TMK_MAX_COMPONENTS] = {0};
        for (int c = 0; c < input->arrays; c++)
            q[c] = input->at[c * tmk_box_cells(input->box) + tmk_box_index(input->box, cell)];
        find_rate(setup, worker, tmk_cell_centre(setup, input->level, cell, input->time), q, rate,
                  &w.failure);
        if (w.failure.kind != TMK_NO_FAILURE)
            report_cell(&w, cell);
        for (int c = 0; c < tmk_variables(setup); c++)
            u[c * tmk_box_cells(box) + tmk_box_index(box, cell)] += dt * rate[c];
    }
    free(w.covered);
}

void tmk_source_head_start(const tmk_setup *setup, int worker, tmk_point point, double dt, int dir,
                           int side, const double *before, ptrdiff_t stride, double *flux) {
    const tmk_system *system = setup->scheme->system;
    const int substeps = setup->gridding.ratio[point.level];
    double start[TMK_MAX_COMPONENTS] = {0}, later[TMK_MAX_COMPONENTS] = {0},
           change[TMK_MAX_COMPONENTS];
    for (int c = 0; c < system->components; c++)
        start[c] = later[c] = before[c * stride];
    for (int c = 0; c < system->variables; c++)
        flux[c] = 0;
    for (int n = 1; n < substeps; n++) {
        tmk_source_advance_cell(setup, worker, point, dt / substeps, later, 1);
        point.t += dt / substeps;
        setup->scheme->flux_change(&setup->options, dir, side, start, later, change);
        for (int c = 0; c < system->variables; c++)
            flux[c] += later[c] != start[c] ? dt / substeps * change[c] : 0;
    }
}
