/* [body]: a fixed solid, by the ghost-fluid method that operators/body/images.h describes. */
#include "operators/body/images.h"
#include "operators/body/thickness.h"
#include "operators/gravity/gravity.h"

enum { SLIP, NO_SLIP };

typedef struct {
    const tmk_problem *problem;
    const tmk_formula *level_set; /* NULL if there is no body */
    int surface, warning;
} body;

/* Makes a vector's normal part pass through zero at the surface, or at a no-slip one all of it. */
static void reflect(const body *self, const tmk_image *image, int size, double *vector,
                    ptrdiff_t stride) {
    double along = 0;
    for (int d = 0; d < size; d++)
        along += image->normal[d] * vector[d * stride];
    for (int d = 0; d < size; d++)
        vector[d * stride] -=
            (1 + image->ratio) *
            (self->surface == NO_SLIP ? vector[d * stride] : along * image->normal[d]);
}

/* In gravity, an image differs from the gas that it mirrors by the weight between them. */
static void lift(const body *self, const tmk_image *image, const tmk_array *padded, double *w,
                 ptrdiff_t stride) {
    const double *phi =
        padded->at + self->problem->gravity->field.first * tmk_box_cells(padded->box);
    double rise = 0;
    for (int s = 0; s < image->sources; s++)
        rise += image->weight[s] * (phi[image->cell] - phi[image->from[s]]);
    tmk_lift_gas(self->problem->scheme->system, rise, 0, w, stride);
}

/* Before a stage: gives the images in a padded patch the mirrored state of the gas. */
static void mirror(const tmk_operator *op, const tmk_patch_context *context) {
    const body *self = op->owner;
    const tmk_system *system = self->problem->scheme->system;
    const tmk_body *plan = context->plans[op->index];
    const tmk_array *padded = &context->padded;
    const ptrdiff_t count = plan->images.count, cells = tmk_box_cells(padded->box);
    if (plan->failed)
        tmk_report_failure(context->report, context->geometry, TMK_BAD_FORMULA, &plan->failure,
                           tmk_formula_fault(self->level_set, 0, &plan->failure, NULL),
                           "the level set is not a number", NULL);
    if (count == 0 || context->purpose != TMK_FOR_STEP)
        return;
    double *states = tmk_worker_scratch(context->worker, (size_t)(count * system->variables));
    for (ptrdiff_t i = 0; i < count; i++)
        for (int c = 0; c < system->variables; c++) {
            const tmk_image *image = &plan->images.at[i];
            double sum = 0;
            for (int s = 0; s < image->sources; s++)
                sum += image->weight[s] * padded->at[c * cells + image->from[s]];
            states[c * count + i] = sum;
        }
    system->to_primitive(system, states, count, states, count, count);
    for (int c = 0; c < system->variables; c++) {
        int size = 0;
        while (c + size < system->variables && size < 3 &&
               (int)system->primitive[c + size].kind == TMK_VECTOR_X + size)
            size++;
        for (ptrdiff_t i = 0; i < count && size > 0; i++)
            reflect(self, &plan->images.at[i], size, states + c * count + i, count);
    }
    for (ptrdiff_t i = 0; i < count && self->problem->gravity; i++)
        lift(self, &plan->images.at[i], padded, states + i, count);
    system->to_conserved(system, states, count, states, count, count);
    for (int c = 0; c < system->variables; c++)
        for (ptrdiff_t i = 0; i < count; i++)
            padded->at[c * cells + plan->images.at[i].cell] = states[c * count + i];
}

/* After it: puts back the cells too deep to be images. */
static void restore(const tmk_operator *op, const tmk_patch_context *context) {
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    for (int c = 0; context->solid && context->base && c < op->writes[0]->arrays; c++)
        for (ptrdiff_t i = 0; i < cells; i++)
            if (context->solid[i] == TMK_DEEP)
                context->next[c * cells + i] = context->base[c * cells + i];
}

/* In the first step, as only then is it known which cells a finer level covers. */
static void check_thickness(const tmk_operator *op, const tmk_patch_context *context) {
    const body *self = op->owner;
    if (context->time == 0 && context->dt > 0)
        tmk_find_thin_places(context, self->level_set, self->warning);
}

/* Levels beyond the case's last are taken to halve the cells. */
static void describe_thinness(const void *owner, const tmk_finding *finding, const char *place,
                              tmk_text *text) {
    const body *self = owner;
    const tmk_setup *setup = &self->problem->setup;
    int level = 0;
    for (int64_t factor = 1; (double)factor < finding->weight; level++)
        factor *= level < setup->gridding.max_level ? setup->gridding.ratio[level] : 2;
    char *key = tmk_formula_keys(self->level_set, 0);
    tmk_text_add(text,
                 "%sthe body is only %.2g cells thick at %s, and gas will leak through it. It "
                 "needs %g, which level %d would give: refine to that along the surface, with "
                 "amr.max_level and refine.where",
                 key,
                 TMK_LEAST_THICKNESS * setup->geometry.dx[0][0] /
                     setup->geometry.dx[finding->where.level][0] / finding->weight,
                 place, TMK_LEAST_THICKNESS, level);
    free(key);
}

static void *make_plan(const tmk_operator *op, const tmk_patch_context *context,
                       const uint8_t **solid) {
    const body *self = op->owner;
    tmk_body *plan = tmk_body_plan(context, self->level_set, op->ghost);
    *solid = plan->types;
    return plan;
}

static bool sees_cuts(const void *owner, int thread, int level, tmk_box box) {
    const body *self = owner;
    const tmk_geometry *g = &self->problem->setup.geometry;
    return tmk_surface_is_near(g, level, tmk_box_grow(box, g->dim, self->problem->scheme->ghost),
                               self->level_set, thread);
}

static void sample_level_set(const tmk_derived *derived, int worker, const tmk_array *state,
                             double *values) {
    const body *self = derived->owner;
    TMK_EACH_CELL (cell, state->box) {
        const tmk_point centre =
            tmk_cell_centre(&self->problem->setup.geometry, state->level, cell, 0);
        tmk_formula_evaluate(self->level_set, worker, &centre, values++);
    }
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    body *self = options;
    self->problem = problem;
    if (!self->level_set)
        return;
    tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "body images",
                                                           .phase = TMK_PREPARE,
                                                           .reads = {problem->state},
                                                           .writes = {problem->state},
                                                           .ghost = problem->scheme->ghost,
                                                           .at_start = true,
                                                           .sees_cuts = sees_cuts,
                                                           .owner = self,
                                                           .apply = mirror,
                                                           .plan = make_plan,
                                                           .destroy_plan = tmk_body_destroy});
    tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "body interior",
                                                           .phase = TMK_CHECK,
                                                           .writes = {problem->state},
                                                           .apply = restore});
    self->warning = tmk_setup_add_warning(&problem->setup, (tmk_warning){self, describe_thinness});
    tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "body thickness",
                                                           .phase = TMK_DIAGNOSE,
                                                           .owner = self,
                                                           .apply = check_thickness});
    TMK_PUSH(problem->derived, (tmk_derived){"level_set", self, .derive = sample_level_set});
}

static void read_level_set(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_scheme *scheme = tmk_problem_of(r)->scheme;
    tmk_formula *formula = tmk_formula_create(r->formulas, 1);
    if (!tmk_reader_formula(r, key->section, key->name, NULL, formula, 0))
        return;
    ((body *)options)->level_set = formula;
    if (!scheme->takes_bodies)
        tmk_reader_fault(r, key->section, key->name,
                         "%s by %s cannot have a body; a gas by weno, ctu, split or muscl can",
                         scheme->system->name, scheme->name);
    else if (tmk_formula_uses(formula, TMK_NAME_T) || tmk_formula_uses(formula, TMK_NAME_LEVEL))
        tmk_reader_fault(r, key->section, key->name,
                         "a body is fixed, so this cannot use t or level");
    else if (formula->values->constant)
        tmk_reader_fault(r, key->section, key->name,
                         "this must vary in space, and be negative inside the body");
}

static bool is_viscous(const void *scheme) {
    return ((const tmk_scheme *)scheme)->system->viscous;
}

static const tmk_key keys[] = {
    {"body", "level_set", TMK_OWN(read_level_set),
     .help = "A smooth formula that is negative inside a fixed solid body."},
    {"body", "surface", TMK_CHOICE(body, surface, "slip", "no_slip"), .fallback = "slip",
     .applies = is_viscous,
     .help = "Whether the gas slides along the body. It is adiabatic either way."},
    {0},
};

const tmk_module tmk_body_module = {{keys, sizeof(body)}, declare};
