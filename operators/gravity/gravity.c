#include "operators/gravity/gravity.h"

#include <math.h>

static double formula_at(const tmk_gravity *self, const tmk_patch_context *context,
                         const tmk_point *point) {
    double value = 0;
    tmk_formula_evaluate(self->formula, context->worker->index, point, &value);
    return value;
}

/* Beyond a periodic side the formula repeats. Beyond any other it goes on, if it can. */
static double formula_in(const tmk_gravity *self, const tmk_patch_context *context, int level,
                         const int cell[3], double time) {
    tmk_point point = tmk_periodic_centre(context->geometry, level, cell, time);
    const double value = formula_at(self, context, &point);
    if (isfinite(value))
        return value;
    int nearest[3];
    tmk_domain_nearest(&context->geometry->domain[level], cell, nearest);
    point = tmk_periodic_centre(context->geometry, level, nearest, time);
    return formula_at(self, context, &point);
}

double tmk_potential(const tmk_gravity *self, const tmk_patch_context *context, int level,
                     const int cell[3], double time) {
    const tmk_geometry *g = context->geometry;
    double x[3] = {0}, phi = self->formula ? formula_in(self, context, level, cell, time) : 0;
    for (int d = 0; d < 3; d++)
        x[d] = (cell[d] + 0.5 - 0.5 * g->domain[level].n[d]) * g->dx[level][d];
    if (g->mapping) {
        const tmk_point centre = tmk_cell_centre(g, level, cell, 0);
        tmk_position(g, context->worker->index, &centre, x);
    }
    for (int d = 0; d < 3; d++)
        phi -= self->uniform[d] * x[d];
    return phi;
}

void tmk_lift_gas(const tmk_system *system, double rise, double lapse, double *w,
                  ptrdiff_t stride) {
    double *pressure = w + system->energy * stride;
    /* In gas that is too cold for its cells, so steep a profile would do harm. */
    const double heights = fmin(fmax(rise * w[TMK_DENSITY] / *pressure, -2), 2),
                 warming = fmax(lapse * heights, -0.5),
                 factor = exp(-heights * (warming == 0 ? 1 : log1p(warming) / warming));
    *pressure *= factor;
    w[TMK_DENSITY] *= factor / (1 + warming);
}

/* Along a direction in which it cannot vary, the potential is copied. */
static void tabulate(const tmk_gravity *self, const tmk_patch_context *context, tmk_box part,
                     double time, tmk_view to) {
    const ptrdiff_t back[3] = {1, to.row, to.plane}, n = tmk_box_length(part, 0);
    TMK_EACH_ROW (start, part) {
        double *row = tmk_view_at(to, part, start);
        const int same = !self->along[1] && start[1] > part.lo[1]   ? 1
                         : !self->along[2] && start[2] > part.lo[2] ? 2
                                                                    : 0;
        for (int x = 0; x < n; x++)
            row[x] = same || (x > 0 && !self->along[0])
                         ? row[x - back[same]]
                         : tmk_potential(self, context, context->level,
                                         (int[]){start[0] + x, start[1], start[2]}, time);
    }
}

static void *make_plan(const tmk_operator *op, const tmk_patch_context *context,
                       const uint8_t **solid) {
    (void)solid;
    tmk_array *kept = TMK_NEW(tmk_array, 1);
    kept->box = tmk_box_grow(context->valid, context->geometry->dim, context->setup->tagging_ghost);
    kept->at = tmk_resize(NULL, (size_t)tmk_box_cells(kept->box), sizeof(double));
    tabulate(op->owner, context, kept->box, 0, tmk_array_view(kept, kept->box, 0));
    return kept;
}

static void destroy_plan(void *plan) {
    free(((tmk_array *)plan)->at);
    free(plan);
}

const tmk_array *tmk_kept_potential(const tmk_gravity *self, const tmk_patch_context *context) {
    return context->plans[self->keeper];
}

/* A method of one stage feels the potential of the middle of its step. */
static bool evaluate(const tmk_field *field, const tmk_patch_context *context, tmk_box part,
                     double time, tmk_view to) {
    const tmk_gravity *self = field->owner;
    if (self->keeper >= 0)
        tmk_view_copy(to, tmk_array_view(tmk_kept_potential(self, context), part, 0), part, 1);
    else
        tabulate(self, context, part,
                 time + (self->problem->scheme->stages == 1 ? 0.5 * context->dt : 0), to);
    return true;
}

/* The two sides may differ by as much as the potential does over half a cell. */
static void check_period(const tmk_gravity *self, const tmk_patch_context *context, int dir) {
    const tmk_geometry *g = context->geometry;
    tmk_box layer = context->valid;
    layer.hi[dir] = 1;
    TMK_EACH_CELL (cell, layer) {
        const tmk_point centre = tmk_cell_centre(g, context->level, cell, context->padded.time);
        tmk_point low = centre, high = centre;
        low.x[dir] = g->lo[dir];
        high.x[dir] = g->hi[dir];
        const double phi = formula_at(self, context, &low);
        double allowed = 1e-9 * fabs(phi);
        for (int d = 0; d < g->dim; d++) {
            tmk_point near = low;
            near.x[d] += 0.5 * g->dx[0][d];
            allowed += fabs(formula_at(self, context, &near) - phi);
        }
        if (fabs(formula_at(self, context, &high) - phi) > allowed)
            tmk_report_failure(
                context->report, g, TMK_BAD_FORMULA, &low, tmk_formula_keys(self->formula, 0),
                "the potential differs on two periodic sides (for a uniform pull, give "
                "physics.gravity)",
                NULL);
    }
}

static void check_formula(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_gravity *self = op->owner;
    if (self->steady && context->padded.time > 0)
        return;
    TMK_EACH_CELL (cell, context->valid)
        if (!isfinite(*tmk_array_at(&context->padded, self->field.first, cell))) {
            const tmk_point centre =
                tmk_cell_centre(context->geometry, context->level, cell, context->padded.time);
            if (tmk_report_wants(context->report, TMK_BAD_FORMULA, &centre))
                tmk_report_failure(context->report, context->geometry, TMK_BAD_FORMULA, &centre,
                                   tmk_formula_fault(self->formula, 0, &centre, NULL),
                                   "the potential is not finite", NULL);
        }
    for (int d = 0; d < context->geometry->dim; d++)
        if (context->geometry->periodic[d] && context->valid.lo[d] == 0)
            check_period(self, context, d);
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    tmk_gravity *self = options;
    if (!problem->gravity)
        return;
    const tmk_geometry *g = &problem->setup.geometry;
    self->steady = !self->formula || !tmk_formula_uses(self->formula, TMK_NAME_T);
    self->periodic = true;
    for (int d = 0; d < g->dim; d++) {
        self->along[d] = g->mapping || self->uniform[d] != 0 ||
                         (self->formula && tmk_formula_uses(self->formula, TMK_NAME_X + d));
        self->periodic =
            self->periodic &&
            !(g->periodic[d] && (g->mapping ? self->uniform[0] != 0 || self->uniform[1] != 0
                                            : self->uniform[d] != 0));
    }
    /* Walls mirror it, so that they stay planes of symmetry and no gas leaks through. */
    self->field = (tmk_field){.name = "potential",
                              .components = 1,
                              .evaluate = evaluate,
                              .unbounded = true,
                              .owner = self};
    tmk_setup_add_field(&problem->setup, &self->field);
    const bool keeps = self->steady && (self->formula || g->mapping);
    self->keeper = keeps ? problem->setup.operators.count : -1;
    tmk_setup_add_operator(
        &problem->setup, (tmk_operator){.name = "gravity",
                                        .phase = TMK_DIAGNOSE,
                                        .reads = {&self->field},
                                        .at_start = self->formula != NULL,
                                        .owner = self,
                                        .apply = self->formula ? check_formula : NULL,
                                        .adjust_reflux = self->periodic ? tmk_unweigh_reflux : NULL,
                                        .plan = keeps ? make_plan : NULL,
                                        .destroy_plan = destroy_plan});
}

static void read_potential(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_gravity *self = options;
    tmk_problem *problem = tmk_problem_of(r);
    tmk_formula *formula = tmk_formula_create(r->formulas, 1);
    if (tmk_reader_formula(r, key->section, key->name, NULL, formula, 0)) {
        self->formula = formula;
        if (problem->scheme->system->lagrangian)
            tmk_reader_fault(r, key->section, key->name,
                             "the cells of %s move, and can have only a uniform physics.gravity",
                             problem->scheme->name);
        else if (tmk_formula_uses(formula, TMK_NAME_LEVEL))
            tmk_reader_fault(r, key->section, key->name,
                             "all levels feel one potential, so this cannot use level");
    }
    self->problem = problem;
    if (self->formula || self->uniform[0] != 0 || self->uniform[1] != 0 || self->uniform[2] != 0)
        problem->gravity = self;
}

static const tmk_key keys[] = {
    {"physics", "gravity", TMK_REAL(tmk_gravity, uniform), .shape = TMK_BY_DIRECTION,
     .fallback = "0", .least = -INFINITY, .applies = tmk_scheme_is_for_gas,
     .help = "A uniform acceleration."},
    {"physics", "potential", TMK_OWN(read_potential), .applies = tmk_scheme_is_for_gas,
     .help = "A formula for the gravitational potential, whose pull adds to physics.gravity. If it "
             "does not use t, total energy is conserved."},
    {0},
};

const tmk_module tmk_gravity_module = {{keys, sizeof(tmk_gravity)}, declare};
