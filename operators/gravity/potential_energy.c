/* Total energy through regrids, for a steady physics.potential.
 *
 * A cell's rho phi is not the mean of its children's. So a field keeps each cell's potential
 * energy, and is averaged and prolonged conservatively. Whatever it then holds beyond rho phi joins
 * the gas's energy in the next step, as does the work of a repair. Under a finer level that waits:
 * the coarse pressure must stay the mean of the fine ones, or the gas would not be in balance. */
#include "operators/gravity/gravity.h"

typedef struct {
    const tmk_problem *problem;
    tmk_field field;
} potential_energy;

static void start(const tmk_operator *op, const tmk_patch_context *context) {
    const potential_energy *self = op->owner;
    const tmk_array next = tmk_next_state(context),
                    *phi = tmk_kept_potential(self->problem->gravity, context);
    TMK_EACH_CELL (cell, next.box)
        *tmk_array_at(&next, self->field.first, cell) =
            *tmk_array_at(&next, TMK_DENSITY, cell) * *tmk_array_at(phi, 0, cell);
}

static void settle(const tmk_operator *op, const tmk_patch_context *context) {
    const potential_energy *self = op->owner;
    const tmk_box box = context->valid;
    const ptrdiff_t cells = tmk_box_cells(box), kept = self->field.first * cells,
                    energy = self->problem->scheme->system->energy * cells;
    bool *waits = tmk_inactive_cells(box, context->covered, context->solid);
    TMK_EACH_ROW (cell, box) {
        const double *phi =
            tmk_array_at(tmk_kept_potential(self->problem->gravity, context), 0, cell);
        for (ptrdiff_t i = tmk_box_index(box, cell), end = i + tmk_box_length(box, 0); i < end;
             i++, phi++) {
            const double excess = context->base[kept + i] - context->base[i] * *phi;
            context->next[kept + i] = context->next[i] * *phi;
            context->next[(waits[i] ? kept : energy) + i] += excess;
        }
    }
    free(waits);
}

/* Reflux moves mass, and tmk_unweigh_reflux() has left its potential energy out of the gas's. */
static void follow_reflux(const tmk_operator *op, const tmk_patch_context *context,
                          const tmk_boundary_faces *faces, const double *coarse, double *fine) {
    const potential_energy *self = op->owner;
    const tmk_array next = tmk_next_state(context),
                    *phi = tmk_kept_potential(self->problem->gravity, context);
    const double factor = tmk_reflux_factor(context, faces);
    TMK_EACH_CELL (cell, faces->cells)
        *tmk_array_at(&next, self->field.first, cell) +=
            factor * (*fine++ - *coarse++) * *tmk_array_at(phi, 0, cell);
}

/* The children share alike what their own rho phi leaves of the parent's. Ghost cells need none. */
static void prolong(const tmk_field *field, const tmk_patch_context *context,
                    const tmk_prolongation *task) {
    tmk_prolong_constant(field, context, task);
    if (!task->regrid)
        return;
    const int dim = context->geometry->dim;
    const tmk_array *phi =
        tmk_kept_potential(((const potential_energy *)field->owner)->problem->gravity, context);
    const tmk_box parents = tmk_box_coarsen(task->part, dim, task->ratio);
    TMK_EACH_CELL (parent, parents) {
        const tmk_box children = tmk_box_refine(tmk_box_of_cell(parent), dim, task->ratio);
        double sum = 0;
        TMK_EACH_CELL (child, children)
            sum += *tmk_array_at(task->fine, TMK_DENSITY, child) * *tmk_array_at(phi, 0, child);
        TMK_EACH_CELL (child, children)
            *tmk_array_at(task->fine, field->first, child) +=
                *tmk_array_at(task->fine, TMK_DENSITY, child) * *tmk_array_at(phi, 0, child) -
                sum / (double)tmk_box_cells(children);
    }
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    potential_energy *self = options;
    const tmk_gravity *gravity = problem->gravity;
    if (!gravity || !gravity->formula || !gravity->steady || !gravity->periodic ||
        !problem->scheme->prolong)
        return;
    *self = (potential_energy){problem,
                               {.name = "potential energy",
                                .components = 1,
                                .saved = true,
                                .restriction = TMK_AVERAGE_DOWN,
                                .prolong = prolong,
                                .owner = self}};
    tmk_setup_add_field(&problem->setup, &self->field);
    tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "first potential energy",
                                                           .phase = TMK_INITIAL,
                                                           .reads = {problem->state},
                                                           .writes = {&self->field},
                                                           .owner = self,
                                                           .apply = start});
    tmk_setup_add_operator(&problem->setup,
                           (tmk_operator){.name = "potential energy",
                                          .phase = TMK_SPLIT,
                                          .stages = 1U << (problem->scheme->stages - 1),
                                          .reads = {problem->state, &self->field},
                                          .writes = {problem->state, &self->field},
                                          .owner = self,
                                          .apply = settle,
                                          .adjust_reflux = follow_reflux});
}

const tmk_module tmk_potential_energy_module = {{.size = sizeof(potential_energy)}, declare};
