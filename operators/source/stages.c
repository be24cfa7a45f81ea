#include "operators/source/stages.h"

#include "base/loops.h"
#include "operators/source/mild.h"
#include "operators/source/pass.h"

#include <math.h>
#include <string.h>

/* The step need not follow a source that changes no variable by this share of its scale. */
static const double slight_share = 0.01;

/* Adds to a row of `next` the rates of a row of the stage's input, times dt. */
static void add_rates(tmk_source_pass *pass, const tmk_row *points, const int first[3], double dt) {
    const tmk_patch_context *context = pass->context;
    const tmk_sources *self = pass->sources;
    const tmk_array *input = &context->padded;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    double *next = context->next + tmk_box_index(context->valid, first), sum = 0;
    const double *rates[TMK_MAX_COMPONENTS];
    tmk_formula_of_row(self->formula, context->worker->index, points, NULL, rates);
    for (int c = 0; c < self->system->variables; c++)
        for (int i = 0; i < points->count && self->active >> c & 1; i++) {
            next[c * cells + i] += isfinite(rates[c][i]) ? dt * rates[c][i] : 0;
            sum += 0 * rates[c][i];
        }
    for (int i = 0; i < points->count && isnan(sum); i++) {
        const int cell[3] = {first[0] + i, first[1], first[2]};
        tmk_source_cell ode = tmk_pass_cell(pass, cell, input->time, 0);
        double u[TMK_MAX_COMPONENTS] = {0}, rate[TMK_MAX_COMPONENTS] = {0};
        tmk_source_load(self->system, tmk_array_at(input, 0, cell), tmk_box_cells(input->box), u);
        if (!tmk_source_rate(&ode, 0, u, rate))
            tmk_pass_report(pass, cell, &ode, TMK_NOT_FINITE, u);
    }
}

void tmk_source_add_to_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    tmk_source_pass pass = {self, context};
    TMK_EACH_STRIP (strip, context->valid) {
        tmk_row points;
        tmk_row_start(&points, context->geometry, context->level, strip, NULL,
                      context->padded.time);
        TMK_EACH_ROW (cell, strip) {
            tmk_row_move(&points, context->geometry, cell, NULL);
            add_rates(&pass, &points, cell,
                      self->problem->scheme->stage_gain[context->stage] * context->dt);
        }
    }
    tmk_pass_end(&pass);
}

/* Adds to a cell of `next` a share of D, its rough change over the step by the source alone. */
static void add_share_to_cell(tmk_source_pass *pass, const int cell[3], double share) {
    const tmk_patch_context *context = pass->context;
    const tmk_system *system = pass->sources->system;
    const ptrdiff_t cells = tmk_box_cells(context->valid), i = tmk_box_index(context->valid, cell);
    tmk_source_cell ode = tmk_pass_cell(pass, cell, context->time, context->dt);
    double start[TMK_MAX_COMPONENTS] = {0}, u[TMK_MAX_COMPONENTS] = {0};
    tmk_source_load(system, context->base + i, cells, start);
    memcpy(u, start, (size_t)system->components * sizeof(double));
    ode.rough = true;
    tmk_pass_integrate(pass, NULL, &ode, u);
    for (int c = 0; c < system->variables; c++)
        if (ode.changed >> c & 1)
            context->next[c * cells + i] += share * (u[c] - start[c]);
}

static void add_share(tmk_source_pass *pass, tmk_source_row *row, const int first[3],
                      double share) {
    const tmk_patch_context *context = pass->context;
    const ptrdiff_t cells = tmk_box_cells(context->valid),
                    place = tmk_box_index(context->valid, first);
    row->rough = true;
    row->forced = false;
    const bool done = tmk_mild_integrate(row, context->base + place, cells);
    tmk_mild_add(row, share, context->next + place, cells);
    for (int i = 0; i < row->points.count && !done; i++)
        if (row->done[i] == 0)
            add_share_to_cell(pass, (int[]){first[0] + i, first[1], first[2]}, share);
}

/* The last stage's result holds the step's whole change by the fluxes, H, and so far a share of D.
 * The cell is integrated anew from the start, with H spread evenly over the step. */
static void end_cell(tmk_source_pass *pass, const int cell[3]) {
    const tmk_patch_context *context = pass->context;
    const tmk_system *system = pass->sources->system;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    const double *start = context->base + tmk_box_index(context->valid, cell);
    double *next = context->next + tmk_box_index(context->valid, cell);
    double u[TMK_MAX_COMPONENTS] = {0}, unsourced[TMK_MAX_COMPONENTS] = {0},
           forcing[TMK_MAX_COMPONENTS] = {0};
    for (int c = 0; c < system->variables; c++) {
        u[c] = start[c * cells];
        unsourced[c] = next[c * cells];
        forcing[c] = (unsourced[c] - u[c]) * (1 / context->dt);
    }
    tmk_source_cell ode = tmk_pass_cell(pass, cell, context->time, context->dt);
    ode.forcing = forcing;
    tmk_pass_integrate(pass, cell, &ode, u);
    tmk_source_store(&ode, u, next, cells);
    double scale[TMK_MAX_COMPONENTS];
    bool slight = true;
    tmk_source_scales(system, u, ode.pressure, scale);
    for (int c = 0; c < system->variables; c++)
        slight = slight && fabs(u[c] - unsourced[c]) < slight_share * scale[c];
    if (slight)
        return;
    const double with = tmk_source_pressure(system, u),
                 without = tmk_source_pressure(system, unsourced);
    if (with > 0)
        tmk_pass_follow(pass, cell, tmk_source_pressure_change(without, with), context->dt);
}

static void end_stages(tmk_source_pass *pass, tmk_source_row *row, const int first[3]) {
    const tmk_patch_context *context = pass->context;
    const ptrdiff_t cells = tmk_box_cells(context->valid),
                    place = tmk_box_index(context->valid, first);
    const double *start = context->base + place, per_dt = 1 / context->dt;
    double *next = context->next + place;
    row->rough = false;
    row->forced = true;
    for (int c = 0; c < pass->sources->system->variables; c++)
        TMK_EACH_LANE (i, row->points.count)
            row->forcing[c][i] = (next[c * cells + i] - start[c * cells + i]) * per_dt;
    tmk_mild_integrate(row, start, cells);
    const bool done = tmk_mild_stays_near(row, next, cells, slight_share);
    tmk_mild_store(row, next, cells);
    for (int i = 0; i < row->points.count && !done; i++)
        if (row->done[i] == 0)
            end_cell(pass, (int[]){first[0] + i, first[1], first[2]});
}

void tmk_source_integrate_in_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    const double *gain = self->problem->scheme->stage_gain;
    const bool last = context->stage == self->problem->scheme->stages - 1;
    double held = 0; /* the share of D in the stage's input */
    for (int stage = 0; stage < context->stage; stage++)
        held = gain[stage] * (held + 1);
    const double share = gain[context->stage] * (last ? -held : 1);
    tmk_source_pass pass = {self, context};
    tmk_source_row row;
    TMK_EACH_STRIP (strip, context->valid) {
        tmk_mild_start(&row, self, context, strip, context->time, context->dt);
        TMK_EACH_ROW (cell, strip) {
            tmk_row_move(&row.points, context->geometry, cell, NULL);
            add_share(&pass, &row, cell, share);
            if (last)
                end_stages(&pass, &row, cell);
        }
    }
    tmk_pass_end(&pass);
}
