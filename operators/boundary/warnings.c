/* Sides that do not suit the flow at them. */
#include "operators/boundary/side.h"

#include <math.h>

/* The Mach number of an inflow, and the share of a field, that are worth a warning. */
static const double least_inflow = 0.01, least_threading = 0.01;

static void describe_inflow(const void *owner, const tmk_finding *finding, const char *place,
                            tmk_text *text) {
    (void)owner, (void)finding;
    tmk_text_add(text,
                 "gravity draws gas in through an outflow side, at %s. A hydrostatic side holds an "
                 "atmosphere at rest, and a diode lets nothing in",
                 place);
}

static void describe_field(const void *owner, const tmk_finding *finding, const char *place,
                           tmk_text *text) {
    (void)owner, (void)finding;
    tmk_text_add(text,
                 "the first magnetic field threads a wall, at %s. No field crosses a wall, so it "
                 "will be cut there, and will move the gas. A line_tied side keeps it",
                 place);
}

/* The speed of sound is taken as isothermal. */
static double drawn_in(const tmk_side *f, const int cell[3]) {
    const tmk_system *system = f->b->system;
    const double *u = tmk_array_at(f->padded, 0, cell), speed = -tmk_side_outflow(f, u);
    int beyond[3] = {cell[0], cell[1], cell[2]};
    beyond[f->dir] += f->side ? 1 : -1;
    if (!(speed > 0 && tmk_side_rise(f, beyond, cell) > 0))
        return 0;
    double w[TMK_MAX_COMPONENTS];
    system->to_primitive(system, u, f->cells, w, 1, 1);
    const double mach = speed * sqrt(w[TMK_DENSITY] / w[system->energy]);
    return mach > least_inflow ? mach : 0;
}

/* The normal field, continued to the wall. One that falls to zero there does not thread it. */
static double threading(const tmk_side *f, const int cell[3]) {
    const tmk_system *system = f->b->system;
    int next[3] = {cell[0], cell[1], cell[2]};
    next[f->dir] += f->side ? -1 : 1;
    const double *b = tmk_array_at(f->padded, system->field, cell), own = b[f->dir * f->cells],
                 change = own - *tmk_array_at(f->padded, system->field + f->dir, next),
                 normal = fabs(own + 0.5 * change) - fabs(change),
                 whole = sqrt(b[0] * b[0] + b[f->cells] * b[f->cells] +
                              b[2 * f->cells] * b[2 * f->cells]);
    return normal > least_threading * whole ? normal : 0;
}

static void watch_cell(const tmk_side *f, const int cell[3]) {
    const tmk_patch_context *context = f->context;
    const tmk_boundary kind = tmk_side_kind(f, f->dir, f->side, cell);
    const tmk_point where =
        tmk_cell_centre(context->geometry, context->level, cell, f->padded->time);
    if (context->solid && context->solid[tmk_box_index(context->valid, cell)])
        return;
    if (kind == TMK_OUTFLOW && f->b->inflow_warning >= 0)
        tmk_report_finding(context->report, f->b->inflow_warning, drawn_in(f, cell), &where);
    if (kind == TMK_WALL && f->b->field_warning >= 0 && where.t == 0)
        tmk_report_finding(context->report, f->b->field_warning, threading(f, cell), &where);
}

static void watch(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_boundaries *b = op->owner;
    const tmk_domain *domain = &context->geometry->domain[context->level];
    if (b->inflow_warning < 0 && context->padded.time > 0)
        return;
    tmk_side f = {.b = b,
                  .context = context,
                  .padded = &context->padded,
                  .cells = tmk_box_cells(context->padded.box)};
    for (f.dir = 0; f.dir < domain->dim; f.dir++)
        for (f.side = 0; f.side < 2 && !domain->periodic[f.dir]; f.side++) {
            tmk_box layer = context->valid;
            layer.lo[f.dir] = f.side ? domain->n[f.dir] - 1 : 0;
            layer.hi[f.dir] = layer.lo[f.dir] + 1;
            if (tmk_box_intersects(&layer, &context->valid))
                TMK_EACH_CELL (cell, layer)
                    watch_cell(&f, cell);
        }
}

static bool may_have(const tmk_boundaries *b, tmk_boundary kind) {
    bool found = false;
    for (int side = 0; side < 2 * b->system->dim; side++)
        found = found || b->sides[side / 2][side % 2] == kind ||
                b->sides[side / 2][side % 2] == TMK_MIXED;
    return found;
}

void tmk_boundary_watch(tmk_problem *problem, tmk_boundaries *b) {
    tmk_setup *setup = &problem->setup;
    b->inflow_warning = problem->gravity && may_have(b, TMK_OUTFLOW)
                            ? tmk_setup_add_warning(setup, (tmk_warning){b, describe_inflow})
                            : -1;
    b->field_warning = b->system->field && may_have(b, TMK_WALL)
                           ? tmk_setup_add_warning(setup, (tmk_warning){b, describe_field})
                           : -1;
    if (b->inflow_warning >= 0 || b->field_warning >= 0)
        tmk_setup_add_operator(setup, (tmk_operator){.name = "boundary warnings",
                                                     .phase = TMK_DIAGNOSE,
                                                     .reads = {problem->state},
                                                     .ghost = 1,
                                                     .at_start = true,
                                                     .owner = b,
                                                     .apply = watch});
}
