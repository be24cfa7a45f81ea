#include "operators/source/stages.h"

#include "operators/source/pass.h"

#include <math.h>
#include <string.h>

void tmk_source_add_to_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    const tmk_array *input = &context->padded;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    const double dt = self->problem->scheme->stage_gain[context->stage] * context->dt;
    tmk_source_pass pass = {self, context};
    TMK_EACH_CELL (cell, context->valid) {
        tmk_source_cell ode = tmk_pass_cell(&pass, cell, input->time, 0);
        double u[TMK_MAX_COMPONENTS] = {0}, rate[TMK_MAX_COMPONENTS] = {0};
        tmk_source_load(self->system, tmk_array_at(input, 0, cell), tmk_box_cells(input->box), u);
        if (!tmk_source_rate(&ode, 0, u, rate))
            tmk_pass_report(&pass, cell, &ode, TMK_NOT_FINITE, u);
        for (int c = 0; c < self->system->variables; c++)
            context->next[c * cells + tmk_box_index(context->valid, cell)] += dt * rate[c];
    }
    tmk_pass_end(&pass);
}

/* The last stage's result holds the step's whole change by the fluxes, H, and so far a share of D.
 * The cell is integrated anew from the start, with H spread evenly over the step. */
static void end_stages(tmk_source_pass *pass, const int cell[3], const double *start,
                       double *next) {
    const tmk_patch_context *context = pass->context;
    const tmk_system *system = pass->sources->system;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    double u[TMK_MAX_COMPONENTS] = {0}, unsourced[TMK_MAX_COMPONENTS] = {0},
           forcing[TMK_MAX_COMPONENTS] = {0};
    for (int c = 0; c < system->variables; c++) {
        u[c] = start[c];
        unsourced[c] = next[c * cells];
        forcing[c] = (unsourced[c] - start[c]) / context->dt;
    }
    tmk_source_cell ode = tmk_pass_cell(pass, cell, context->time, context->dt);
    ode.forcing = forcing;
    tmk_pass_integrate(pass, cell, &ode, u);
    tmk_source_store(&ode, u, next, cells);
    double scale[TMK_MAX_COMPONENTS];
    bool slight = true;
    tmk_source_scales(system, u, ode.pressure, scale);
    for (int c = 0; c < system->variables; c++)
        slight = slight && fabs(u[c] - unsourced[c]) < 0.01 * scale[c];
    if (slight)
        return;
    const double with = tmk_source_pressure(system, u),
                 without = tmk_source_pressure(system, unsourced);
    if (with > 0)
        tmk_pass_follow(pass, cell, tmk_source_pressure_change(without, with), context->dt);
}

void tmk_source_integrate_in_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    const double *gain = self->problem->scheme->stage_gain;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    const bool last = context->stage == self->problem->scheme->stages - 1;
    double held = 0; /* the share of D in the stage's input */
    for (int stage = 0; stage < context->stage; stage++)
        held = gain[stage] * (held + 1);
    const double share = gain[context->stage] * (last ? -held : 1);
    tmk_source_pass pass = {self, context};
    TMK_EACH_CELL (cell, context->valid) {
        const ptrdiff_t i = tmk_box_index(context->valid, cell);
        tmk_source_cell ode = tmk_pass_cell(&pass, cell, context->time, context->dt);
        double start[TMK_MAX_COMPONENTS] = {0}, u[TMK_MAX_COMPONENTS] = {0};
        tmk_source_load(self->system, context->base + i, cells, start);
        memcpy(u, start, (size_t)self->system->components * sizeof(double));
        ode.rough = true;
        tmk_pass_integrate(&pass, NULL, &ode, u);
        for (int c = 0; c < self->system->variables; c++)
            if (ode.changed >> c & 1)
                context->next[c * cells + i] += share * (u[c] - start[c]);
        if (last)
            end_stages(&pass, cell, start, context->next + i);
    }
    tmk_pass_end(&pass);
}
