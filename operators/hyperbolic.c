/* The hyperbolic update: the case's method, as an operator. */
#include "operators/hyperbolic.h"

#include "operators/boundary/line_tied.h"
#include "operators/gravity/gravity.h"
#include "operators/low_beta.h"

#include <limits.h>
#include <math.h>
#include <string.h>

typedef struct {
    const tmk_problem *problem;
    /* For a method that measures its fluxes from it: the state of a ghost cell's parent, as it was
     * at the start of the coarser level's step. */
    tmk_field coarse_state;
    bool shock_fix;
} hyperbolic;

/* It comes from the rate that chose the step, so it is the same everywhere. */
static double signal_speed(const tmk_patch_context *context, double dt) {
    const tmk_geometry *g = context->geometry;
    double speed = INFINITY;
    for (int d = 0; d < g->dim; d++)
        speed = fmin(speed, fmin(context->rate * g->dx[0][d], g->dx[context->level][d] / dt));
    return speed;
}

tmk_patch tmk_patch_for(const tmk_problem *problem, const tmk_patch_context *context, tmk_box box,
                        double dt) {
    const tmk_geometry *g = context->geometry;
    const tmk_gravity *gravity = problem->gravity;
    tmk_patch patch = {.dt = dt,
                       .signal_speed = signal_speed(context, dt),
                       .potential = gravity ? gravity->field.first : 0,
                       .registers_potential = gravity && gravity->periodic,
                       .no_slip = problem->no_slip ? problem->no_slip->first : 0};
    for (int d = 0; d < 3; d++) {
        patch.n[d] = tmk_box_length(box, d);
        patch.dx[d] = g->dx[context->level][d];
        patch.gravity_along[d] = gravity && gravity->along[d];
        patch.margin[d][0] = g->open[d][0] ? box.lo[d] : INT_MAX;
        patch.margin[d][1] = g->open[d][1] ? g->domain[context->level].n[d] - box.hi[d] : INT_MAX;
    }
    return patch;
}

double *tmk_patch_find_heads(const tmk_scheme *scheme, tmk_patch *patch) {
    if (!patch->potential)
        return NULL;
    const int dim = scheme->system->dim;
    const tmk_box padded =
        tmk_box_grow((tmk_box){.hi = {patch->n[0], patch->n[1], patch->n[2]}}, dim, scheme->ghost);
    double *heads = tmk_resize(NULL, (size_t)((2 * dim + 2) * (tmk_box_cells(padded) + TMK_SLACK)),
                               sizeof(double));
    patch->heads = heads;
    scheme->find_heads(scheme, patch, heads);
    return heads;
}

static tmk_patch describe(const hyperbolic *self, const tmk_patch_context *context) {
    tmk_patch patch = tmk_patch_for(self->problem, context, context->valid, context->dt);
    patch.stage = context->stage;
    patch.odd = context->odd;
    patch.shock_fix = self->shock_fix && context->geometry->dim > 1;
    patch.padded = context->padded.at;
    patch.coarse_state = self->coarse_state.first;
    patch.base = context->base;
    patch.next = context->next;
    patch.registers = context->registers;
    patch.register_count = context->register_count;
    return patch;
}

static double *scratch(const tmk_scheme *scheme, const tmk_patch_context *context,
                       const tmk_patch *patch) {
    return tmk_worker_scratch(context->worker, scheme->work_size(patch->n));
}

/* Another operator may want more ghost cells than the method, which expects just its own. */
static double *trim_ghost_cells(const tmk_scheme *scheme, const tmk_patch_context *context,
                                tmk_patch *patch) {
    if (context->setup->ghost == scheme->ghost)
        return NULL;
    const int arrays = context->setup->arrays.padded;
    tmk_array own = {.box = tmk_box_grow(context->valid, scheme->system->dim, scheme->ghost)};
    patch->padded = own.at = TMK_NEW(double, tmk_box_cells(own.box) * arrays + TMK_SLACK);
    tmk_view_copy(tmk_array_view(&own, own.box, 0), tmk_array_view(&context->padded, own.box, 0),
                  own.box, arrays);
    return own.at;
}

/* The cells of a patch with the method's ghost cells, if the method has a shock fix to add. */
static size_t shock_fix_cells(const hyperbolic *self, tmk_box valid) {
    const tmk_scheme *scheme = self->problem->scheme;
    return self->shock_fix && scheme->fix_shocks
               ? (size_t)tmk_box_cells(tmk_box_grow(valid, scheme->system->dim, scheme->ghost))
               : 0;
}

/* The method's update, whole or from the predictor's `faces`, with all that goes around it. */
static void update(const hyperbolic *self, const tmk_patch_context *context, tmk_patch patch,
                   const double *faces) {
    const tmk_problem *problem = self->problem;
    const tmk_scheme *scheme = problem->scheme;
    double *heads = tmk_patch_find_heads(scheme, &patch);
    tmk_registers tied = tmk_line_tied_open(problem, context);
    tmk_patch whole = patch;
    if (tied.count > 0) {
        whole.registers = tied.at;
        whole.register_count = tied.count;
    }
    tmk_weigh_registers(problem, &patch, -1);
    if (faces)
        scheme->correct(scheme, &whole, faces, scratch(scheme, context, &patch));
    else
        scheme->advance(scheme, &whole, scratch(scheme, context, &patch));
    const size_t cells = shock_fix_cells(self, context->valid);
    if (cells > 0)
        scheme->fix_shocks(scheme, &whole,
                           tmk_worker_scratch(context->worker, 4 * (cells + TMK_SLACK)));
    tmk_weigh_registers(problem, &patch, 1);
    tmk_line_tied_close(problem, context, &patch, &tied);
    tmk_low_beta_step(problem, context, &patch);
    free(heads);
}

static void advance(const tmk_operator *op, const tmk_patch_context *context) {
    const hyperbolic *self = op->owner;
    tmk_patch patch = describe(self, context);
    double *trimmed = trim_ghost_cells(self->problem->scheme, context, &patch);
    update(self, context, patch, NULL);
    free(trimmed);
}

/* What goes around the update reads the padded patch. So between separate tasks, a copy of the
 * arrays that it needs goes before the faces. */
static size_t copy_size(const hyperbolic *self, tmk_box valid) {
    const tmk_problem *problem = self->problem;
    const tmk_scheme *scheme = problem->scheme;
    const int arrays = problem->gravity || problem->no_slip ? problem->setup.arrays.filled
                       : problem->low_beta || shock_fix_cells(self, valid) > 0
                           ? scheme->system->components
                           : 0;
    return (size_t)(tmk_box_cells(tmk_box_grow(valid, scheme->system->dim, scheme->ghost)) *
                    arrays);
}

static size_t face_size(const tmk_operator *op, tmk_box valid) {
    const tmk_problem *problem = ((const hyperbolic *)op->owner)->problem;
    const int n[3] = {tmk_box_length(valid, 0), tmk_box_length(valid, 1), tmk_box_length(valid, 2)};
    return copy_size(op->owner, valid) + problem->scheme->face_size(n, problem->gravity != NULL);
}

static void predict(const tmk_operator *op, const tmk_patch_context *context, double *faces) {
    const hyperbolic *self = op->owner;
    const tmk_scheme *scheme = self->problem->scheme;
    tmk_patch patch = describe(self, context);
    double *trimmed = trim_ghost_cells(scheme, context, &patch);
    const size_t copied = copy_size(self, context->valid);
    memcpy(faces, patch.padded, copied * sizeof(double));
    double *heads = tmk_patch_find_heads(scheme, &patch);
    scheme->predict(scheme, &patch, faces + copied, scratch(scheme, context, &patch));
    free(heads);
    free(trimmed);
}

static void correct(const tmk_operator *op, const tmk_patch_context *context, const double *faces) {
    tmk_patch patch = describe(op->owner, context);
    patch.padded = faces;
    update(op->owner, context, patch, faces + copy_size(op->owner, context->valid));
}

/* Only the layer that touches the patch is ever read. */
static void copy_coarse_state(const tmk_field *field, const tmk_patch_context *context,
                              const tmk_prolongation *task) {
    const int dim = context->geometry->dim;
    tmk_copy_parents(task, dim,
                     tmk_box_intersection(task->part, tmk_box_grow(context->valid, dim, 1)), 0,
                     field->first, field->arrays);
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    const tmk_scheme *scheme = problem->scheme;
    hyperbolic *self = options;
    self->problem = problem;
    problem->setup.time.cfl_limit = scheme->cfl_limit;
    for (int stage = 0; stage < scheme->stages; stage++)
        tmk_setup_add_stage(&problem->setup, scheme->stage_time[stage]);
    if (scheme->needs_coarse_state) {
        self->coarse_state = (tmk_field){.name = "coarse state",
                                         .components = scheme->system->components,
                                         .prolong = copy_coarse_state};
        tmk_setup_add_field(&problem->setup, &self->coarse_state);
    }
    tmk_setup_add_operator(
        &problem->setup,
        (tmk_operator){
            .name = scheme->name,
            .phase = TMK_ADVANCE,
            .stages = tmk_method_stages(problem),
            .reads = {problem->state, problem->capacity,
                      problem->gravity ? &problem->gravity->field : NULL, problem->no_slip,
                      scheme->needs_coarse_state ? &self->coarse_state : NULL},
            .writes = {problem->state, scheme->system->lagrangian ? problem->capacity : NULL},
            .ghost = scheme->ghost,
            .owner = self,
            .apply = advance,
            .face_size = face_size,
            .predict = scheme->predict ? predict : NULL,
            .correct = correct});
}

static bool takes_shock_fix(const void *scheme) {
    return ((const tmk_scheme *)scheme)->takes_shock_fix;
}

static const tmk_key keys[] = {
    {"scheme", "shock_fix", TMK_BOOLEAN(hyperbolic, shock_fix), .fallback = "true",
     .formerly = "false", .applies = takes_shock_fix,
     .help = "Damp differences along strong shocks, which cures the carbuncle. It changes no flow "
             "in one dimension."},
    {0},
};

const tmk_module tmk_hyperbolic_module = {{keys, sizeof(hyperbolic)}, declare};
