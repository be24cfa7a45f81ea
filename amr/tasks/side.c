#include "amr/tasks/side.h"

#include "amr/tasks/source.h"

#include <math.h>
#include <string.h>

/* Returns whether the state is admissible. */
static bool evaluate_state(const tmk_setup *setup, int worker, tmk_formula formula,
                           const tmk_point *point, double *w, double *u, ptrdiff_t stride) {
    const tmk_system *system = setup->scheme->system;
    tmk_evaluate(setup, worker, formula, point, w);
    system->to_conserved(&setup->options.physics, w, 1, u, stride, 1);
    return system->admissible(&setup->options.physics, u, stride);
}

bool tmk_formula_state(tmk_coarse_step *step, int worker, tmk_formula formula,
                       const tmk_point *point, double *u, ptrdiff_t stride) {
    double w[TMK_MAX_COMPONENTS];
    if (evaluate_state(step->setup, worker, formula, point, w, u, stride))
        return true;
    tmk_report report = {.failure = {.kind = TMK_BAD_FORMULA, .formula = formula, .where = *point}};
    for (int c = 0; c < tmk_variables(step->setup); c++)
        report.failure.values[c] = w[c];
    tmk_coarse_step_add(step, &report);
    return false;
}

/* A corner cell lies beyond other sides than `dir` too. This moves it to the nearest cell of the
 * domain in those directions, or to its periodic image. */
static tmk_point locate(const tmk_side *f, int dir, const int ghost[3]) {
    const tmk_setup *setup = f->step->setup;
    const tmk_domain *domain = &setup->gridding.domain[f->block->level];
    assert(setup->dim <= 3);
    tmk_point point = {.t = f->block->time, .level = f->block->level};
    for (int d = 0; d < setup->dim; d++) {
        int i = ghost[d];
        if (d != dir && (i < 0 || i >= domain->n[d]))
            i = domain->periodic[d] ? i - tmk_floor_divide(i, domain->n[d]) * domain->n[d]
                : i < 0             ? 0
                                    : domain->n[d] - 1;
        point.x[d] = setup->lo[d] + (i + 0.5) * f->dx[d];
    }
    return point;
}

tmk_boundary tmk_side_kind(const tmk_side *f, int dir, int side, const int cell[3]) {
    const tmk_setup *setup = f->step->setup;
    if (setup->boundary[dir][side] != TMK_MIXED)
        return setup->boundary[dir][side];
    const tmk_formula formula = (tmk_formula)(TMK_FORMULA_SIDE + 2 * dir + side);
    tmk_point point = locate(f, dir, cell);
    point.x[dir] = side ? setup->hi[dir] : setup->lo[dir];
    double kind = 0;
    tmk_evaluate(setup, f->worker, formula, &point, &kind);
    if (kind != TMK_PERIODIC && tmk_may_be(setup, kind))
        return (tmk_boundary)kind;
    tmk_coarse_step_add(
        f->step,
        &(tmk_report){.failure = {.kind = TMK_BAD_FORMULA, .formula = formula, .where = point}});
    return TMK_OUTFLOW;
}

static bool gives_state(tmk_boundary kind) {
    return kind == TMK_INFLOW || kind == TMK_CUSTOM;
}

/* Where a ghost cell takes its state from. Between two sides that both give one, a corner cell has
 * its own centre, unless the inflow's formulas were not written to reach there. */
static tmk_point locate_state(const tmk_side *f, tmk_boundary kind, const int cell[3]) {
    const tmk_setup *setup = f->step->setup;
    const tmk_domain *domain = &setup->gridding.domain[f->block->level];
    const tmk_point nearest = locate(f, f->dir, cell);
    tmk_point centre = nearest;
    bool corner = false;
    for (int d = 0; d < f->dir && gives_state(kind); d++)
        if ((cell[d] < 0 || cell[d] >= domain->n[d]) &&
            gives_state(tmk_side_kind(f, d, cell[d] >= 0, cell))) {
            centre.x[d] = setup->lo[d] + (cell[d] + 0.5) * f->dx[d];
            corner = true;
        }
    double w[TMK_MAX_COMPONENTS], u[TMK_MAX_COMPONENTS];
    return corner && kind == TMK_INFLOW &&
                   !evaluate_state(setup, f->worker, TMK_FORMULA_INFLOW, &centre, w, u, 1)
               ? nearest
               : centre;
}

static void stick_to_wall(const tmk_side *f, tmk_point point, double *w) {
    const tmk_setup *setup = f->step->setup;
    double given[4] = {0};
    point.x[f->dir] = f->side ? setup->hi[f->dir] : setup->lo[f->dir];
    tmk_evaluate(setup, f->worker, TMK_FORMULA_WALL, &point, given);
    if (isfinite(given[0] + given[1] + given[2] + given[3]) && given[3] >= 0)
        setup->scheme->system->no_slip(setup->scheme->system, &setup->options.physics, f->dir,
                                       &(tmk_wall){{given[0], given[1], given[2]}, given[3]}, w);
    else
        tmk_coarse_step_add(f->step,
                            &(tmk_report){.failure = {TMK_BAD_FORMULA, TMK_FORMULA_WALL, point}});
}

/* Changes a waiting cell's primitive variables. */
static void impose(const tmk_side *f, int i, double *w) {
    const tmk_setup *setup = f->step->setup;
    const tmk_system *system = setup->scheme->system;
    double far[TMK_MAX_COMPONENTS];
    if (f->kinds[i] == TMK_NO_SLIP)
        stick_to_wall(f, f->points[i], w);
    else if (f->kinds[i] == TMK_CUSTOM)
        setup->formulas.boundary(setup->formulas.context, f->worker, &f->points[i], f->dir, f->side,
                                 w);
    else
        tmk_evaluate(setup, f->worker, TMK_FORMULA_INFLOW, &f->points[i],
                     f->kinds[i] == TMK_INFLOW ? w : far);
    if (f->kinds[i] == TMK_CHARACTERISTIC)
        system->characteristic(system, &setup->options.physics, f->dir, f->side, far, w);
}

/* Tells the ledger why a cell came out inadmissible, if the case or the program is to blame. */
static void blame(const tmk_side *f, int i, const double *w) {
    double unweighted[TMK_MAX_COMPONENTS];
    tmk_report report = {.failure = {TMK_BAD_FORMULA, TMK_FORMULA_CUSTOM, f->points[i]}};
    memcpy(report.failure.values, w, sizeof report.failure.values);
    if (f->kinds[i] == TMK_CUSTOM)
        tmk_coarse_step_add(f->step, &report);
    else if (f->kinds[i] != TMK_NO_SLIP)
        tmk_formula_state(f->step, f->worker, TMK_FORMULA_INFLOW, &f->points[i], unweighted, 1);
}

void tmk_side_flush(tmk_side *f) {
    if (f->waiting == 0)
        return;
    const tmk_setup *setup = f->step->setup;
    const tmk_system *system = setup->scheme->system;
    const tmk_physics *physics = &setup->options.physics;
    double w[TMK_BATCH][TMK_MAX_COMPONENTS];
    tmk_apply_capacity(system, true, f->states, TMK_BATCH, f->waiting);
    system->to_primitive(physics, f->states, TMK_BATCH, f->states, TMK_BATCH, f->waiting);
    for (int i = 0; i < f->waiting; i++) {
        for (int c = 0; c < TMK_MAX_COMPONENTS; c++)
            w[i][c] = f->states[c * TMK_BATCH + i];
        impose(f, i, w[i]);
        for (int c = 0; c < system->variables; c++)
            f->states[c * TMK_BATCH + i] = w[i][c];
    }
    system->to_conserved(physics, f->states, TMK_BATCH, f->states, TMK_BATCH, f->waiting);
    tmk_apply_capacity(system, false, f->states, TMK_BATCH, f->waiting);
    const tmk_speeds speeds = system->max_speeds(physics, f->states, TMK_BATCH, f->waiting);
    if (speeds.admissible)
        tmk_coarse_step_note_speeds(f->step, &speeds, &f->points[0]);
    for (int i = 0; i < f->waiting; i++) {
        if (!speeds.admissible && !system->admissible(physics, f->states + i, TMK_BATCH)) {
            blame(f, i, w[i]);
            continue;
        }
        if (f->block->source_dt > 0 && f->kinds[i] == TMK_INFLOW)
            tmk_source_advance_cell(setup, f->worker, f->points[i], f->block->source_dt,
                                    f->states + i, TMK_BATCH);
        for (int c = 0; c < system->variables; c++)
            f->places[i][c * f->cells] = f->states[c * TMK_BATCH + i];
    }
    f->waiting = 0;
}

/* A cell that starts out inadmissible belongs to a step that has failed already. */
void tmk_side_impose(tmk_side *f, tmk_boundary kind, const int cell[3], double *ghost) {
    const tmk_setup *setup = f->step->setup;
    const int components = tmk_components(setup);
    if (kind == TMK_NO_SLIP && f->block->arrays > components)
        ghost[components * f->cells] = 1;
    if (kind != TMK_INFLOW &&
        !setup->scheme->system->admissible(&setup->options.physics, ghost, f->cells))
        return;
    f->points[f->waiting] = locate_state(f, kind, cell);
    f->places[f->waiting] = ghost;
    f->kinds[f->waiting] = kind;
    for (int c = 0; c < components; c++)
        f->states[c * TMK_BATCH + f->waiting] = ghost[c * f->cells];
    if (++f->waiting == TMK_BATCH)
        tmk_side_flush(f);
}
