#include "operators/low_beta.h"

#include "operators/heat.h"

#include <inttypes.h>
#include <math.h>

typedef struct tmk_low_beta {
    tmk_strong_field limit;
    const tmk_system *system;
    int warning;
} tmk_low_beta;

static void account(const tmk_low_beta *self, const tmk_patch_context *context, int level,
                    const int cell[3], double gain) {
    const tmk_point where =
        tmk_cell_centre(context->geometry, level, cell, context->time + context->dt);
    tmk_report_finding(context->report, self->warning, fabs(gain), &where);
    tmk_sum_add(&context->report->findings[self->warning].amount,
                gain * tmk_cell_volume(context->geometry, level));
}

void tmk_low_beta_step(const tmk_problem *problem, const tmk_patch_context *context,
                       const tmk_patch *patch) {
    const tmk_low_beta *self = problem->low_beta;
    if (!self)
        return;
    double *gains =
        tmk_worker_scratch(context->worker, (size_t)tmk_box_cells(context->valid) + TMK_SLACK);
    if (!problem->scheme->keep_pressure(problem->scheme, patch, gains))
        return;
    bool *inactive = tmk_inactive_cells(context->valid, context->covered, context->solid);
    ptrdiff_t i = 0;
    TMK_EACH_CELL (cell, context->valid) {
        if (gains[i] != 0 && !inactive[i])
            account(self, context, context->level, cell, gains[i]);
        i++;
    }
    free(inactive);
}

static bool is_weak(const tmk_low_beta *self, const double *u, ptrdiff_t stride) {
    return (self->limit.gamma - 1) * tmk_internal_energy(self->system, u, stride) <
           self->limit.beta * tmk_magnetic_energy(self->system, u, stride);
}

static bool is_significant(double change, double heat, double energy) {
    return change > 1e-6 * heat + 1e-14 * energy;
}

void tmk_low_beta_prolong(const tmk_problem *problem, const tmk_patch_context *context,
                          const tmk_prolongation *task) {
    const tmk_low_beta *self = problem->low_beta;
    if (!self)
        return;
    const tmk_box parents = tmk_box_coarsen(task->part, self->system->dim, task->ratio);
    const ptrdiff_t stride = tmk_box_cells(task->coarse->box);
    TMK_EACH_CELL (parent, parents) {
        const double *u = tmk_array_at(task->coarse, 0, parent);
        if (!is_weak(self, u, stride))
            continue;
        const double gain = tmk_prolong_heat(self->system, task, parent);
        if (task->regrid && fabs(gain) > 1e-14 * u[self->system->energy * stride])
            account(self, context, context->level - 1, parent, gain);
    }
}

/* Flux correction compresses a cell of low beta adiabatically. As in a shock, further heating goes
 * with the cube of the compression, and is believed in full from a tenth. */
static void adjust_reflux(const tmk_operator *op, const tmk_patch_context *context,
                          const tmk_boundary_faces *faces, const double *coarse, double *fine) {
    const tmk_low_beta *self = op->owner;
    const tmk_system *system = self->system;
    const tmk_array next = tmk_next_state(context);
    const ptrdiff_t stride = tmk_box_cells(next.box), count = tmk_box_cells(faces->cells);
    const double factor = tmk_reflux_factor(context, faces);
    TMK_EACH_CELL (cell, faces->cells) {
        const ptrdiff_t face = tmk_box_index(faces->cells, cell), i = tmk_box_index(next.box, cell);
        const double *u = next.at + i, heat = tmk_internal_energy(system, u, stride);
        if (!is_weak(self, u, stride) || !(heat > 0) || (context->solid && context->solid[i]))
            continue;
        double after[TMK_MAX_COMPONENTS] = {0};
        for (int c = 0; c < system->variables; c++)
            after[c] = u[c * stride] + factor * (fine[c * count + face] - coarse[c * count + face]);
        const double compression = after[TMK_DENSITY] / u[TMK_DENSITY],
                     adiabatic = heat * pow(compression, self->limit.gamma),
                     lack = adiabatic - tmk_internal_energy(system, after, 1),
                     gain =
                         lack > 0 ? lack : lack * fmax(1 - pow(10 * fabs(compression - 1), 3), 0);
        if (!is_significant(fabs(gain), heat, after[system->energy]))
            continue;
        fine[system->energy * count + face] += gain / factor;
        account(self, context, context->level, cell, gain);
    }
}

/* A mean of states has more heat than they, by the energy of their differences in field and
 * velocity. This takes that out of a parent that was interpolated in time. */
static void adjust_parents(const tmk_operator *op, const tmk_patch_context *context,
                           const tmk_array *early, double alpha) {
    const tmk_low_beta *self = op->owner;
    const tmk_system *system = self->system;
    const ptrdiff_t stride = tmk_box_cells(early->box);
    const tmk_box inside = tmk_domain_clip(&context->geometry->domain[context->level], early->box);
    TMK_EACH_CELL (cell, inside) {
        double *u = tmk_array_at(&context->padded, 0, cell), late[TMK_MAX_COMPONENTS] = {0};
        const double *first = tmk_array_at(early, 0, cell);
        if (!is_weak(self, first, stride))
            continue;
        for (int c = 0; c < system->variables; c++)
            late[c] = first[c * stride] + (u[c * stride] - first[c * stride]) / alpha;
        const double heat = (1 - alpha) * tmk_internal_energy(system, first, stride) +
                            alpha * fmax(tmk_internal_energy(system, late, 1), 0),
                     excess = tmk_internal_energy(system, u, stride) - heat;
        if (is_significant(excess, heat, u[system->energy * stride]))
            u[system->energy * stride] -= excess;
    }
}

/* And this takes it out of the children of a parent that is to stand for them. */
static void coarsen(const tmk_operator *op, const tmk_patch_context *context, tmk_box part) {
    const tmk_low_beta *self = op->owner;
    const tmk_system *system = self->system;
    const tmk_array next = tmk_next_state(context);
    const int ratio = context->setup->gridding.ratio[context->level - 1];
    const ptrdiff_t stride = tmk_box_cells(next.box);
    const tmk_box parents = tmk_box_coarsen(part, system->dim, ratio);
    TMK_EACH_CELL (parent, parents) {
        const tmk_box children = tmk_box_refine(tmk_box_of_cell(parent), system->dim, ratio);
        const double share = 1 / (double)tmk_box_cells(children);
        double mean[TMK_MAX_COMPONENTS] = {0}, heat = 0;
        bool weak = true;
        TMK_EACH_CELL (child, children) {
            const ptrdiff_t i = tmk_box_index(next.box, child);
            weak = weak && is_weak(self, next.at + i, stride) &&
                   !(context->solid && context->solid[i]);
            for (int c = 0; c < system->variables && weak; c++)
                mean[c] += share * next.at[i + c * stride];
            heat += weak ? share * tmk_internal_energy(system, next.at + i, stride) : 0;
        }
        const double excess = weak ? tmk_internal_energy(system, mean, 1) - heat : 0;
        if (!is_significant(excess, heat, mean[system->energy]))
            continue;
        TMK_EACH_CELL (child, children)
            *tmk_array_at(&next, system->energy, child) -= excess;
        account(self, context, context->level - 1, parent, -excess);
    }
}

static void describe(const void *owner, const tmk_finding *finding, const char *place,
                     tmk_text *text) {
    const tmk_low_beta *self = owner;
    tmk_text_add(text,
                 "the plasma beta is under physics.low_beta = %g, where the pressure is kept right "
                 "at the cost of momentum and energy. The total energy has changed by %.3g so far, "
                 "in %" PRId64 " cell updates, and most at %s",
                 self->limit.beta, tmk_sum_value(&finding->amount), finding->count, place);
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    tmk_low_beta *self = options;
    if (problem->scheme->keep_pressure)
        self->limit = problem->scheme->system->strong_field(problem->scheme->system);
    if (self->limit.beta == 0)
        return;
    problem->low_beta = self;
    self->system = problem->scheme->system;
    self->warning =
        tmk_setup_add_warning(&problem->setup, (tmk_warning){self, describe, .running = true,
                                                             .count_name = "low_beta_cells",
                                                             .amount_name = "low_beta_energy"});
    tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "low beta",
                                                           .phase = TMK_CHECK,
                                                           .owner = self,
                                                           .adjust_reflux = adjust_reflux,
                                                           .adjust_parents = adjust_parents,
                                                           .coarsen = coarsen});
}

const tmk_module tmk_low_beta_module = {{.size = sizeof(tmk_low_beta)}, declare};
