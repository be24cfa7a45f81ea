#include "operators/boundary/side.h"

#include "operators/gravity/gravity.h"
#include "operators/primitives.h"
#include "operators/source/source.h"

#include <math.h>

static void evaluate(const tmk_side *f, const tmk_formula *formula, const tmk_point *point,
                     double *values) {
    tmk_formula_evaluate(formula, f->context->worker->index, point, values);
}

static void report(const tmk_side *f, const tmk_formula *formula, const tmk_point *point,
                   const char *cause) {
    tmk_report_failure(f->context->report, f->context->geometry, TMK_BAD_FORMULA, point,
                       tmk_formula_fault(formula, -1, point, NULL), cause, NULL);
}

static tmk_point centre_of(const tmk_side *f, const int cell[3]) {
    return tmk_cell_centre(f->context->geometry, f->padded->level, cell, f->padded->time);
}

static tmk_point on_side(const tmk_side *f, int dir, int side, tmk_point point) {
    point.x[dir] = side ? f->context->geometry->hi[dir] : f->context->geometry->lo[dir];
    return point;
}

/* A corner cell lies beyond other sides than `dir` too. This moves it to the nearest cell of the
 * domain in those directions, or to its periodic image. */
static tmk_point locate(const tmk_side *f, int dir, const int ghost[3]) {
    int cell[3];
    tmk_domain_nearest(&f->context->geometry->domain[f->padded->level], ghost, cell);
    cell[dir] = ghost[dir];
    return tmk_periodic_centre(f->context->geometry, f->padded->level, cell, f->padded->time);
}

tmk_boundary tmk_side_kind(const tmk_side *f, int dir, int side, const int cell[3]) {
    if (f->b->sides[dir][side] != TMK_MIXED)
        return f->b->sides[dir][side];
    const tmk_point point = on_side(f, dir, side, locate(f, dir, cell));
    double kind = 0;
    evaluate(f, f->b->kind_formulas[dir][side], &point, &kind);
    if (kind != TMK_PERIODIC && tmk_may_be(f->b, kind))
        return (tmk_boundary)kind;
    report(f, f->b->kind_formulas[dir][side], &point,
           "the boundary formula gives none of wall, outflow and inflow");
    return TMK_OUTFLOW;
}

static bool gives_state(tmk_boundary kind) {
    return kind == TMK_INFLOW || kind == TMK_CUSTOM;
}

/* Where a ghost cell takes its state from. Between two sides that both give one, a corner cell has
 * its own centre, unless the inflow's formulas were not written to reach there. */
static tmk_point locate_state(const tmk_side *f, tmk_boundary kind, const int cell[3]) {
    const tmk_domain *domain = &f->context->geometry->domain[f->padded->level];
    const tmk_point nearest = locate(f, f->dir, cell);
    tmk_point centre = nearest;
    bool corner = false;
    for (int d = 0; d < f->dir && gives_state(kind); d++)
        if ((cell[d] < 0 || cell[d] >= domain->n[d]) &&
            gives_state(tmk_side_kind(f, d, cell[d] >= 0, cell))) {
            centre.x[d] = centre_of(f, cell).x[d];
            corner = true;
        }
    if (!corner || kind != TMK_INFLOW)
        return centre;
    double w[TMK_MAX_COMPONENTS];
    evaluate(f, f->b->inflow, &centre, w);
    return tmk_primitives_admissible(f->b->system, w) ? centre : nearest;
}

static void impose_no_slip(const tmk_side *f, const tmk_point *centre, double *w) {
    const tmk_system *system = f->b->system;
    const tmk_point point = on_side(f, f->dir, f->side, *centre);
    double given[4] = {0};
    evaluate(f, f->b->wall, &point, given);
    if (isfinite(given[0] + given[1] + given[2] + given[3]) && given[3] >= 0)
        system->no_slip(system, f->dir, &(tmk_wall){{given[0], given[1], given[2]}, given[3]}, w);
    else
        report(f, f->b->wall, &point,
               "the wall's velocity or temperature is not finite, or the temperature is negative,");
}

static void impose_custom(const tmk_side *f, const tmk_point *point, double *w) {
    const tmk_program *program = f->b->problem->program;
    double x[3];
    tmk_position(f->context->geometry, f->context->worker->index, point, x);
    const tmk_system *system = f->b->system;
    tmk_add_offsets(system, system->primitive, 1, w);
    program->boundary(program->context, x, point->t, f->dir, f->side, w);
    tmk_add_offsets(system, system->primitive, -1, w);
}

/* Changes a waiting cell's primitive variables. */
static void impose(const tmk_side *f, int i, double *w) {
    double far[TMK_MAX_COMPONENTS];
    if (f->kinds[i] == TMK_NO_SLIP)
        impose_no_slip(f, &f->points[i], w);
    else if (f->kinds[i] == TMK_CUSTOM)
        impose_custom(f, &f->points[i], w);
    else
        evaluate(f, f->b->inflow, &f->points[i], f->kinds[i] == TMK_INFLOW ? w : far);
    if (f->kinds[i] == TMK_CHARACTERISTIC)
        f->b->system->characteristic(f->b->system, f->dir, f->side, far, w);
}

/* Reports a cell that came out inadmissible, if the case or the program is the cause. */
static void report_state(const tmk_side *f, int i, const double *w) {
    const tmk_system *system = f->b->system;
    if (f->kinds[i] == TMK_CUSTOM)
        tmk_report_primitives(f->context, system, NULL, "the custom boundary's state",
                              &f->points[i], w);
    if (f->kinds[i] == TMK_CUSTOM || f->kinds[i] == TMK_NO_SLIP)
        return;
    double given[TMK_MAX_COMPONENTS];
    evaluate(f, f->b->inflow, &f->points[i], given);
    if (!tmk_primitives_admissible(system, given))
        tmk_report_primitives(f->context, system, f->b->inflow, "the inflow state", &f->points[i],
                              given);
}

void tmk_side_flush(tmk_side *f) {
    if (f->waiting == 0)
        return;
    const tmk_patch_context *context = f->context;
    const tmk_system *system = f->b->system;
    double w[TMK_BATCH][TMK_MAX_COMPONENTS];
    tmk_divide_by_capacity(system, f->states, TMK_BATCH, f->waiting);
    system->to_primitive(system, f->states, TMK_BATCH, f->states, TMK_BATCH, f->waiting);
    for (int i = 0; i < f->waiting; i++) {
        for (int c = 0; c < TMK_MAX_COMPONENTS; c++)
            w[i][c] = f->states[c * TMK_BATCH + i];
        impose(f, i, w[i]);
        for (int c = 0; c < system->variables; c++)
            f->states[c * TMK_BATCH + i] = w[i][c];
    }
    system->to_conserved(system, f->states, TMK_BATCH, f->states, TMK_BATCH, f->waiting);
    tmk_multiply_by_capacity(system, f->states, TMK_BATCH, f->waiting);
    const tmk_speeds speeds =
        system->max_speeds(system, context->geometry->dx[0], f->states, TMK_BATCH, f->waiting);
    if (speeds.admissible) {
        tmk_report_speeds(context->report, context->geometry, speeds.speed, &f->points[0]);
        tmk_operators_limit_step(context, f->states, TMK_BATCH, f->waiting);
    }
    const tmk_sources *sources = f->b->problem->sources;
    const double lead = tmk_source_lead(sources, context);
    for (int i = 0; i < f->waiting; i++) {
        if (!speeds.admissible && !system->admissible(system, f->states + i, TMK_BATCH)) {
            report_state(f, i, w[i]);
            continue;
        }
        if (lead > 0 && f->kinds[i] == TMK_INFLOW)
            tmk_source_advance_cell(sources, context->worker->index, f->points[i], lead,
                                    f->states + i, TMK_BATCH);
        for (int c = 0; c < system->variables; c++)
            f->places[i][c * f->cells] = f->states[c * TMK_BATCH + i];
    }
    f->waiting = 0;
}

double tmk_side_outflow(const tmk_side *f, const double *u) {
    const tmk_system *system = f->b->system;
    double momentum = u[(TMK_MOMENTUM + f->dir) * f->cells];
    if (system->face_values == TMK_NORMALS) {
        const double *normal = u + (system->variables + system->capacity_count +
                                    (2 * f->dir + f->side) * TMK_NORMALS) *
                                       f->cells;
        momentum = (normal[0] * u[TMK_MOMENTUM * f->cells] +
                    normal[f->cells] * u[(TMK_MOMENTUM + 1) * f->cells]) /
                   hypot(normal[0], normal[f->cells]);
    }
    return (f->side ? momentum : -momentum) / u[TMK_DENSITY];
}

double tmk_side_rise(const tmk_side *f, const int to[3], const int from[3]) {
    const tmk_gravity *gravity = f->b->problem->gravity;
    return tmk_potential(gravity, f->context, f->padded->level, to, f->padded->time) -
           tmk_potential(gravity, f->context, f->padded->level, from, f->padded->time);
}

/* d(p / rho) / d(phi) from a cell with the primitive variables `w` to the next one inward, as far
 * as an atmosphere at rest could have it. */
static double find_lapse(const tmk_side *f, const int from[3], const double *w) {
    const tmk_system *system = f->b->system;
    int next[3] = {from[0], from[1], from[2]};
    next[f->dir] += f->side ? -1 : 1;
    const tmk_box place = tmk_box_of_cell(next);
    if (f->context->geometry->domain[f->padded->level].n[f->dir] < 2 ||
        !tmk_box_intersects(&f->padded->box, &place))
        return 0;
    double inner[TMK_MAX_COMPONENTS];
    system->to_primitive(system, tmk_array_at(f->padded, 0, next), f->cells, inner, 1, 1);
    const double lapse =
        (inner[system->energy] / inner[TMK_DENSITY] - w[system->energy] / w[TMK_DENSITY]) /
        tmk_side_rise(f, next, from);
    return isfinite(lapse) ? fmin(fmax(lapse, -1), 1) : 0;
}

/* A capacity multiplies the density and the pressure alike, so it can stay in them. */
void tmk_side_stratify(const tmk_side *f, const int cell[3], const int from[3], bool wall,
                       double *ghost) {
    const tmk_system *system = f->b->system;
    const double rise = tmk_side_rise(f, cell, from);
    if (rise == 0 || !system->admissible(system, ghost, f->cells))
        return;
    double w[TMK_MAX_COMPONENTS];
    system->to_primitive(system, ghost, f->cells, w, 1, 1);
    tmk_lift_gas(system, rise, wall ? find_lapse(f, from, w) : 0, w, 1);
    system->to_conserved(system, w, 1, ghost, f->cells, 1);
}

/* A cell that starts out inadmissible belongs to a step that has failed already. */
void tmk_side_impose(tmk_side *f, tmk_boundary kind, const int cell[3], double *ghost) {
    const tmk_system *system = f->b->system;
    if (kind != TMK_INFLOW && !system->admissible(system, ghost, f->cells))
        return;
    f->points[f->waiting] = locate_state(f, kind, cell);
    f->places[f->waiting] = ghost;
    f->kinds[f->waiting] = kind;
    for (int a = 0; a < system->components; a++)
        f->states[a * TMK_BATCH + f->waiting] = ghost[a * f->cells];
    if (++f->waiting == TMK_BATCH)
        tmk_side_flush(f);
}
