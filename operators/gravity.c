/* Uniform gravity g, which adds (0, rho g, rho u.g) to the rates of mass, momentum and energy.
 *
 * It takes whichever form suits the method: a field for one that has it in its predictor, an
 * unsplit term for one of several stages, and otherwise a source term. */
#include "operators/problem.h"

#include <math.h>

typedef struct {
    double g[3];
    const tmk_scheme *scheme;
    tmk_field field;
} gravity;

static bool evaluate(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                     double time, tmk_view to) {
    (void)context, (void)time;
    tmk_view_set(to, ((const gravity *)field->owner)->g, part, field->arrays);
    return true;
}

static void add_to_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const gravity *self = op->owner;
    const int energy = self->scheme->system->energy;
    const tmk_array next = tmk_next_state(context);
    const double dt = self->scheme->stage_gain[context->stage] * context->dt;
    for (int d = 0; d < context->geometry->dim; d++) {
        const double du = dt * self->g[d];
        if (du == 0)
            continue;
        TMK_EACH_ROW (cell, next.box) {
            const double *rho = tmk_array_at(&context->padded, TMK_DENSITY, cell),
                         *m = tmk_array_at(&context->padded, TMK_MOMENTUM + d, cell);
            double *next_m = tmk_array_at(&next, TMK_MOMENTUM + d, cell),
                   *next_e = tmk_array_at(&next, energy, cell);
            for (int x = 0; x < tmk_box_length(next.box, 0); x++) {
                next_m[x] += du * rho[x];
                next_e[x] += du * m[x];
            }
        }
    }
}

static void add_rate(const void *owner, const double *u, double *rate) {
    const gravity *self = owner;
    const tmk_system *system = self->scheme->system;
    for (int d = 0; d < system->dim; d++) {
        rate[TMK_MOMENTUM + d] += self->g[d] * u[TMK_DENSITY];
        rate[system->energy] += self->g[d] * u[TMK_MOMENTUM + d];
    }
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    gravity *self = options;
    self->scheme = problem->scheme;
    if (self->g[0] == 0 && self->g[1] == 0 && self->g[2] == 0)
        return;
    if (problem->scheme->takes_gravity) {
        /* Walls mirror it. Otherwise the predictor would push the states on both sides of a floor
         * the same way, and mass would leak through. */
        self->field = (tmk_field){.name = "gravity",
                                  .components = problem->setup.geometry.dim,
                                  .odd = {1, 2, 4},
                                  .evaluate = evaluate,
                                  .owner = self};
        tmk_setup_add_field(&problem->setup, &self->field);
        problem->gravity = &self->field;
    } else if (problem->scheme->stages > 1) {
        tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "gravity",
                                                               .phase = TMK_UNSPLIT,
                                                               .stages = tmk_method_stages(problem),
                                                               .reads = {problem->state},
                                                               .writes = {problem->state},
                                                               .owner = self,
                                                               .apply = add_to_stage});
    } else {
        TMK_PUSH(problem->source_terms, (tmk_source_term){self, add_rate});
    }
}

static const tmk_key keys[] = {
    {"physics", "gravity", TMK_REAL(gravity, g), .shape = TMK_BY_DIRECTION, .fallback = "0",
     .least = -INFINITY, .applies = tmk_scheme_is_for_gas, .help = "A uniform acceleration."},
    {0},
};

const tmk_module tmk_gravity_module = {{keys, sizeof(gravity)}, declare};
