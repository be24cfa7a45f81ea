/* The check of every new state. It repairs inadmissible cells if it can, and reports the wave
 * speeds and whatever it could not repair.
 *
 * A repair stays within a brick, so that it does not see where patches are cut. If that fails, the
 * step is redone with exchanges across bricks first.
 *
 * Cells under the finer level take no part in a repair, as average_down would undo their half of
 * it, and nor do solid ones. One that is inadmissible goes back to its value at the start of the
 * step, if that is at hand. */
#include "schemes/repair.h"
#include "operators/primitives.h"
#include "schemes/fractions.h"

#include <inttypes.h>
#include <string.h>

enum { FEW_REPAIRS = 100 };

typedef struct {
    const tmk_problem *problem;
    const tmk_system *system;
    int repairs, floors; /* the warnings */
} repairer;

/* Reports each cell that takes part and is inadmissible. */
static void find_broken_cells(const repairer *self, const tmk_patch_context *context,
                              const bool *inactive) {
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    TMK_EACH_CELL (cell, context->valid) {
        const ptrdiff_t i = tmk_box_index(context->valid, cell);
        if (inactive[i] || self->system->admissible(self->system, context->next + i, cells))
            continue;
        const tmk_point where =
            tmk_cell_centre(context->geometry, context->level, cell, context->time + context->dt);
        tmk_report_finding(context->report, self->repairs, 1, &where);
    }
}

/* For a cell that repair has left inadmissible. */
static void apply_floor(const repairer *self, const tmk_patch_context *context, const int cell[3]) {
    const tmk_system *system = self->system;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    double *u = context->next + tmk_box_index(context->valid, cell),
           found[TMK_MAX_COMPONENTS] = {0};
    for (int c = 0; c < system->variables; c++)
        found[c] = u[c * cells];
    if (context->floor_scale && system->floor)
        system->floor(system, context->floor_scale, u, cells);
    const tmk_point where =
        tmk_cell_centre(context->geometry, context->level, cell, context->time + context->dt);
    if (system->admissible(system, u, cells)) {
        context->report->floored++;
        tmk_report_finding(context->report, self->floors, 1, &where);
    } else if (tmk_report_wants(context->report, TMK_BAD_UPDATE, &where)) {
        tmk_report_failure(context->report, context->geometry, TMK_BAD_UPDATE, &where, NULL,
                           tmk_state_fault(system, found),
                           tmk_state_text(system, system->conserved, found));
        context->report->failure.refluxed = !context->base;
    }
}

/* The context's patch is one brick. */
static void repair_brick(const repairer *self, const tmk_patch_context *context) {
    const tmk_system *system = self->system;
    const tmk_box box = context->valid;
    const int n[3] = {tmk_box_length(box, 0), tmk_box_length(box, 1), tmk_box_length(box, 2)};
    const ptrdiff_t cells = tmk_box_cells(box);
    bool *inactive = tmk_inactive_cells(box, context->covered, context->solid);
    double *u = context->next;
    find_broken_cells(self, context, inactive);
    context->report->repaired += tmk_repair_box(system, n, inactive, u);
    context->report->repaired += tmk_mend_fractions(system, n, inactive, u);
    TMK_EACH_CELL (cell, box) {
        const ptrdiff_t i = tmk_box_index(box, cell);
        if (!inactive[i] && !system->admissible(system, u + i, cells))
            apply_floor(self, context, cell);
    }
    free(inactive);
}

static void repair_bricks(const repairer *self, const tmk_patch_context *context) {
    const tmk_system *system = self->system;
    const tmk_array patch = tmk_next_state(context);
    const tmk_boxes bricks =
        tmk_gridding_bricks(&context->setup->gridding, context->level, context->valid);
    for (int b = 0; b < bricks.count; b++) {
        const tmk_box box = bricks.at[b];
        const ptrdiff_t cells = tmk_box_cells(box);
        const tmk_array brick = {TMK_NEW(double, cells *patch.count + TMK_SLACK), box};
        uint8_t *solid = TMK_NEW(uint8_t, cells);
        tmk_patch_context within = *context;
        within.valid = box;
        within.next = brick.at;
        within.solid = solid;
        if (context->solid)
            TMK_EACH_CELL (cell, box)
                solid[tmk_box_index(box, cell)] = context->solid[tmk_box_index(patch.box, cell)];
        tmk_view_copy(tmk_array_view(&brick, box, 0), tmk_array_view(&patch, box, 0), box,
                      patch.count);
        if (!system->max_speeds(system, context->geometry->dx[0], brick.at, cells, cells)
                 .admissible) {
            repair_brick(self, &within);
            tmk_view_copy(tmk_array_view(&patch, box, 0), tmk_array_view(&brick, box, 0), box,
                          system->variables);
        }
        free(solid);
        free(brick.at);
    }
    free(bricks.at);
}

static void reset_inactive(const tmk_system *system, const tmk_patch_context *context) {
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    bool *inactive = tmk_inactive_cells(context->valid, context->covered, context->solid);
    for (ptrdiff_t i = 0; i < cells; i++)
        if (inactive[i] && !system->admissible(system, context->next + i, cells))
            for (int c = 0; c < system->variables; c++)
                context->next[c * cells + i] = context->base[c * cells + i];
    free(inactive);
}

static void check(const tmk_operator *op, const tmk_patch_context *context) {
    const repairer *self = op->owner;
    const tmk_system *system = self->system;
    const tmk_geometry *g = context->geometry;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    tmk_speeds speeds = system->max_speeds(system, g->dx[0], context->next, cells, cells);
    if (!speeds.admissible) {
        repair_bricks(self, context);
        if (context->base)
            reset_inactive(system, context);
        speeds = system->max_speeds(system, g->dx[0], context->next, cells, cells);
    }
    int middle[3];
    for (int d = 0; d < 3; d++)
        middle[d] = context->valid.lo[d] + tmk_box_length(context->valid, d) / 2;
    const tmk_point where = tmk_cell_centre(g, context->level, middle, context->time + context->dt);
    tmk_report_speeds(context->report, g, speeds.speed, &where);
}

static void exchange(const tmk_operator *op, const tmk_patch_context *context) {
    const repairer *self = op->owner;
    const tmk_box box = context->valid;
    const int n[3] = {tmk_box_length(box, 0), tmk_box_length(box, 1), tmk_box_length(box, 2)};
    bool *inactive = tmk_inactive_cells(box, context->covered, context->solid);
    find_broken_cells(self, context, inactive);
    free(inactive);
    context->report->repaired +=
        tmk_repair_across(self->system, n, context->setup->ghost, context->padded.at,
                          context->padded.count, context->next);
}

static void add_advice(const repairer *self, const tmk_finding *finding, const char *place,
                       tmk_text *text) {
    const tmk_problem *problem = self->problem;
    tmk_text_add(text, ", first at %s, and all within ", place);
    tmk_extent_describe(&problem->setup.geometry, finding->lo, finding->hi, text);
    tmk_text_add(text, ". What usually cures it is a lower time.cfl");
    for (int s = 0; problem->scheme->solvers[s]; s++)
        if (strcmp(problem->scheme->solvers[s], "hll") == 0 && s != problem->scheme->solver)
            tmk_text_add(text, ", scheme.riemann = hll");
    if (self->system->field)
        tmk_text_add(text, ", physics.cleaning = powell, a higher physics.low_beta");
    if (problem->setup.gridding.max_level > 0)
        tmk_text_add(
            text,
            ", a refinement criterion or amr.buffer that keeps shocks inside the finest level");
    if (problem->sources)
        tmk_text_add(text, ", a source that stops at a floor");
    tmk_text_add(text, "%s",
                 self->system->energy ? ", or a higher density and pressure in the thinnest gas"
                                      : "");
}

static void describe_repairs(const void *owner, const tmk_finding *finding, const char *place,
                             tmk_text *text) {
    tmk_text_add(text, "cells have been mixed with their neighbours %" PRId64 " times because %s",
                 finding->count, ((const repairer *)owner)->system->inadmissible);
    add_advice(owner, finding, place, text);
}

static void describe_floors(const void *owner, const tmk_finding *finding, const char *place,
                            tmk_text *text) {
    tmk_text_add(text, "floors have been needed %" PRId64 " time%s", finding->count,
                 finding->count > 1 ? "s" : "");
    add_advice(owner, finding, place, text);
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    repairer *self = options;
    *self = (repairer){problem, problem->scheme->system};
    self->repairs = tmk_setup_add_warning(
        &problem->setup, (tmk_warning){self, describe_repairs, FEW_REPAIRS, .running = true});
    self->floors = tmk_setup_add_warning(&problem->setup,
                                         (tmk_warning){self, describe_floors, .running = true});
    tmk_setup_add_operator(&problem->setup,
                           (tmk_operator){.name = "repair",
                                          .phase = TMK_CHECK,
                                          .reads = {problem->state, problem->capacity},
                                          .writes = {problem->state},
                                          .ghost = 2,
                                          .owner = self,
                                          .apply = check,
                                          .exchange = exchange});
}

const tmk_module tmk_repair_module = {{.size = sizeof(repairer)}, declare};
