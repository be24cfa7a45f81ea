/* Source terms, du/dt = S(u, x, t): those of [source], the program's, and other modules'.
 *
 * They are split off as in section 5.1 of Berger and LeVeque (1998). With Godunov splitting a step
 * is the method and then the source; with Strang splitting, half the source comes first. Each part
 * is one step of the midpoint rule. A method of several stages takes the source in each instead. */
#include "operators/source.h"

#include "operators/primitives.h"

#include <math.h>
#include <string.h>

enum { GODUNOV, STRANG };

struct tmk_sources {
    const tmk_problem *problem;
    const tmk_system *system;
    const tmk_formula *formula;
    bool given; /* by the case or the program */
    int splitting;
};

/* The first rate of a cell that was not finite. */
typedef struct {
    bool found;
    int variable;
    tmk_point where;
    double u[TMK_MAX_COMPONENTS];
} bad_rate;

static void evaluate_given(const tmk_sources *self, int worker, const tmk_point *point,
                           const double *q, double *rate) {
    const tmk_system *system = self->system;
    const tmk_program *program = self->problem->program;
    double state[2 * TMK_MAX_COMPONENTS], x[3];
    for (int c = 0; c < system->variables; c++)
        state[c] = q[c];
    system->to_primitive(system, q, 1, state + system->variables, 1, 1);
    tmk_formula_of_state(self->formula, worker, point, state, rate);
    if (!program->source)
        return;
    tmk_position(&self->problem->setup.geometry, worker, point, x);
    program->source(program->context, x, point->t, state, rate);
}

/* A source that is not finite for a physical state counts as zero, and is noted in `bad`. For any
 * other state the step is the cause, and the result shows that. */
static void find_rate(const tmk_sources *self, int worker, const tmk_point *point, const double *q,
                      double *rate, bad_rate *bad) {
    const tmk_system *system = self->system;
    for (int c = 0; c < system->variables; c++)
        rate[c] = 0;
    if (self->given)
        evaluate_given(self, worker, point, q, rate);
    for (int c = 0; c < system->variables; c++) {
        if (isfinite(rate[c]) || !system->admissible(system, q, 1))
            continue;
        rate[c] = 0;
        if (bad->found)
            continue;
        *bad = (bad_rate){true, c, *point};
        memcpy(bad->u, q, sizeof bad->u);
    }
    const tmk_source_term *terms = self->problem->source_terms.at;
    for (int i = 0; i < self->problem->source_terms.count; i++)
        terms[i].add_rate(terms[i].owner, q, rate);
}

/* u += dt S(u + dt/2 S(u, t), t + dt/2) */
static void midpoint_step(const tmk_sources *self, int worker, tmk_point point, double dt,
                          double *u, ptrdiff_t stride, bad_rate *bad) {
    const tmk_system *system = self->system;
    double q[TMK_MAX_COMPONENTS] = {0}, rate[TMK_MAX_COMPONENTS] = {0};
    for (int c = 0; c < system->components; c++)
        q[c] = rate[c] = u[c * stride];
    tmk_divide_by_capacity(system, q, 1, 1);
    find_rate(self, worker, &point, q, rate, bad);
    for (int c = 0; c < system->variables; c++)
        q[c] += 0.5 * dt * rate[c];
    point.t += 0.5 * dt;
    find_rate(self, worker, &point, q, rate, bad);
    tmk_multiply_by_capacity(system, rate, 1, 1); /* its capacities are still there */
    for (int c = 0; c < system->variables; c++)
        u[c * stride] += dt * rate[c];
}

void tmk_source_advance_cell(const tmk_sources *self, int worker, tmk_point point, double dt,
                             double *u, ptrdiff_t stride) {
    midpoint_step(self, worker, point, dt, u, stride, &(bad_rate){0});
}

/* It does not matter where another patch, a finer level or a body has the say. `inactive` is found
 * when it is first needed. */
static void report(const tmk_sources *self, const tmk_patch_context *context, const int cell[3],
                   bool **inactive, bad_rate *bad) {
    const tmk_box place = tmk_box_of_cell(cell);
    bad->found = false;
    if (!*inactive)
        *inactive = tmk_inactive_cells(context->valid, context->covered, context->solid);
    if (!tmk_box_intersects(&context->valid, &place) ||
        (*inactive)[tmk_box_index(context->valid, cell)] ||
        !tmk_report_wants(context->report, TMK_BAD_SOURCE, &bad->where))
        return;
    const tmk_variable *conserved = self->system->conserved;
    char *cause = tmk_format("the source of %s is not finite", conserved[bad->variable].name);
    tmk_report_failure(context->report, context->geometry, TMK_BAD_SOURCE, &bad->where,
                       tmk_formula_keys(self->formula, bad->variable), cause,
                       tmk_state_text(self->system, conserved, bad->u));
    free(cause);
}

/* Advances the array's cells that lie in the domain, from the array's time. */
static void advance_array(const tmk_sources *self, const tmk_patch_context *context,
                          const tmk_array *array, double dt) {
    const tmk_domain *domain = &context->geometry->domain[context->level];
    const tmk_box periods = tmk_domain_periods(domain, array->box);
    const ptrdiff_t cells = tmk_box_cells(array->box);
    bool *inactive = NULL;
    bad_rate bad = {0};
    TMK_EACH_CELL (period, periods) {
        int shift[3];
        const tmk_box image = tmk_domain_image(domain, array->box, period, shift),
                      whole = tmk_box_shift(array->box, shift, -1);
        TMK_EACH_CELL (cell, image) {
            midpoint_step(self, context->worker->index,
                          tmk_cell_centre(context->geometry, context->level, cell, array->time), dt,
                          array->at + tmk_box_index(whole, cell), cells, &bad);
            if (bad.found)
                report(self, context, cell, &inactive, &bad);
        }
    }
    free(inactive);
}

double tmk_source_lead(const tmk_sources *self, const tmk_patch_context *context) {
    return self && self->splitting == STRANG && context->purpose == TMK_FOR_STEP &&
                   context->stage == 0
               ? 0.5 * context->dt
               : 0;
}

static void advance_before(const tmk_operator *op, const tmk_patch_context *context) {
    if (context->purpose == TMK_FOR_STEP)
        advance_array(op->owner, context, &context->padded, tmk_source_lead(op->owner, context));
}

static void advance_after(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    const double done = self->splitting == STRANG ? 0.5 * context->dt : 0;
    tmk_array next = tmk_next_state(context);
    next.time = context->time + done;
    advance_array(self, context, &next, context->dt - done);
}

static void add_to_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    const tmk_array *input = &context->padded;
    const ptrdiff_t cells = tmk_box_cells(context->valid), padded_cells = tmk_box_cells(input->box);
    const double dt = self->problem->scheme->stage_gain[context->stage] * context->dt;
    bool *inactive = NULL;
    bad_rate bad = {0};
    TMK_EACH_CELL (cell, context->valid) {
        const tmk_point point =
            tmk_cell_centre(context->geometry, context->level, cell, input->time);
        double q[TMK_MAX_COMPONENTS] = {0}, rate[TMK_MAX_COMPONENTS] = {0};
        for (int c = 0; c < self->system->components; c++)
            q[c] = input->at[c * padded_cells + tmk_box_index(input->box, cell)];
        find_rate(self, context->worker->index, &point, q, rate, &bad);
        if (bad.found)
            report(self, context, cell, &inactive, &bad);
        for (int c = 0; c < self->system->variables; c++)
            context->next[c * cells + tmk_box_index(context->valid, cell)] += dt * rate[c];
    }
    free(inactive);
}

/* Under Godunov splitting, the fine level's later substeps have felt the source, and the coarse
 * step has not. Reflux must leave out the flux that this alone adds, or it would make noise of
 * order dt. A variable that the source does not change is left alone, and so stays conserved. */
static void discount_head_start(const tmk_operator *op, const tmk_patch_context *context,
                                const tmk_boundary_faces *faces, double *fine) {
    const tmk_sources *self = op->owner;
    const tmk_scheme *scheme = self->problem->scheme;
    const int substeps = context->setup->gridding.ratio[context->level];
    const double dt = context->dt / substeps;
    if (!context->subcycled)
        return;
    TMK_EACH_CELL (cell, faces->cells) {
        tmk_point point = tmk_cell_centre(context->geometry, context->level, cell, context->time);
        double start[TMK_MAX_COMPONENTS] = {0}, later[TMK_MAX_COMPONENTS] = {0},
               flux[TMK_MAX_COMPONENTS] = {0}, change[TMK_MAX_COMPONENTS];
        for (int c = 0; c < self->system->components; c++)
            start[c] = later[c] =
                context
                    ->base[c * tmk_box_cells(context->valid) + tmk_box_index(context->valid, cell)];
        for (int n = 1; n < substeps; n++) {
            tmk_source_advance_cell(self, context->worker->index, point, dt, later, 1);
            point.t += dt;
            scheme->flux_change(scheme, faces->dir, faces->side, start, later, change);
            for (int c = 0; c < self->system->variables; c++)
                flux[c] += later[c] != start[c] ? dt * change[c] : 0;
        }
        for (int c = 0; c < self->system->variables; c++)
            fine[c * tmk_box_cells(faces->cells) + tmk_box_index(faces->cells, cell)] -= flux[c];
    }
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    tmk_sources *self = options;
    self->problem = problem;
    self->system = problem->scheme->system;
    self->given = self->given || problem->program->source;
    if (!self->given && problem->source_terms.count == 0)
        return;
    problem->sources = self;
    tmk_operator op = {.name = "source",
                       .stages = tmk_method_stages(problem),
                       .reads = {problem->state, problem->capacity},
                       .writes = {problem->state},
                       .owner = self};
    if (self->splitting == STRANG) {
        op.phase = TMK_PREPARE;
        op.apply = advance_before;
        tmk_setup_add_operator(&problem->setup, op);
    }
    const bool split = problem->scheme->stages == 1;
    op.phase = split ? TMK_SPLIT : TMK_UNSPLIT;
    op.apply = split ? advance_after : add_to_stage;
    op.adjust_reflux = split && self->splitting == GODUNOV ? discount_head_start : NULL;
    tmk_setup_add_operator(&problem->setup, op);
}

static void read_rates(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_system *system = tmk_problem_of(r)->scheme->system;
    tmk_sources *self = options;
    tmk_formula *formula = tmk_formula_create(r->formulas, system->variables);
    for (int c = 0; c < tmk_visible(system); c++)
        self->given |=
            tmk_reader_formula_of_state(r, key->section, system->conserved[c].name, formula, c);
    self->formula = formula;
}

static bool has_one_stage(const void *scheme) {
    return ((const tmk_scheme *)scheme)->stages == 1;
}

static const tmk_key keys[] = {
    {"source", "VARIABLE", TMK_OWN(read_rates),
     .help = "The rate of a conserved variable. It may use every conserved and primitive variable "
             "by name."},
    {"source", "splitting", TMK_CHOICE(tmk_sources, splitting, "godunov", "strang"),
     .fallback = "godunov", .applies = has_one_stage,
     .help = "The source after each step, or half before and half after. Methods other than ctu "
             "split gravity too."},
    {0},
};

const tmk_module tmk_source_module = {{keys, sizeof(tmk_sources)}, declare};
