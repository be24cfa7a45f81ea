/* Source terms, du/dt = S(u, x, t): those of [source], and the program's.
 *
 * They are split off as in section 5.1 of Berger and LeVeque (1998). With Godunov splitting a step
 * is the method and then the source; with Strang splitting, half the source comes first. A method
 * of several stages takes the source in each instead. operators/source/integrate.h advances a cell.
 */
#include "operators/source/source.h"

#include "operators/primitives.h"
#include "operators/source/integrate.h"

#include <math.h>

enum { GODUNOV, STRANG };

/* The share by which a source may change the pressure in a step at a Courant number of one. */
static const double most_pressure_change = 0.25;

/* A pass over the cells of a patch. The last two members are made when first needed. */
typedef struct {
    const tmk_sources *sources;
    const tmk_patch_context *context;
    bool *inactive;
    tmk_stiff_solver *solver;
} source_pass;

static void end_pass(source_pass *pass) {
    free(pass->inactive);
    tmk_stiff_destroy(pass->solver);
}

static tmk_source_cell cell_at(const source_pass *pass, const int cell[3], double time, double dt) {
    const tmk_patch_context *context = pass->context;
    return (tmk_source_cell){pass->sources, context->worker->index,
                             tmk_cell_centre(context->geometry, context->level, cell, time), dt};
}

/* A source does not matter where another patch, a finer level or a body has the say. */
static bool matters(source_pass *pass, const int cell[3]) {
    const tmk_patch_context *context = pass->context;
    const tmk_box place = tmk_box_of_cell(cell);
    if (!pass->inactive)
        pass->inactive = tmk_inactive_cells(context->valid, context->covered, context->solid);
    return tmk_box_intersects(&context->valid, &place) &&
           !pass->inactive[tmk_box_index(context->valid, cell)];
}

static void report_failure(source_pass *pass, const int cell[3], const tmk_source_cell *ode,
                           tmk_integration result, const double *u) {
    const tmk_patch_context *context = pass->context;
    const tmk_system *system = pass->sources->system;
    const bool finite = result == TMK_UNRESOLVED;
    const tmk_point *where = finite ? &ode->point : &ode->last.where;
    if (!matters(pass, cell) || !tmk_report_wants(context->report, TMK_BAD_SOURCE, where))
        return;
    char *cause = finite ? tmk_format("the source changes too abruptly to be integrated")
                         : tmk_format("the source of %s is not finite",
                                      system->conserved[ode->last.variable].name);
    tmk_report_failure(context->report, context->geometry, TMK_BAD_SOURCE, where,
                       tmk_formula_keys(pass->sources->formula, finite ? -1 : ode->last.variable),
                       cause, tmk_state_text(system, system->conserved, finite ? u : ode->last.u));
    free(cause);
}

/* Integrates a cell's variables, and reports any failure if the cell is given. Returns the change
 * in pressure. */
static double integrate(source_pass *pass, const int cell[3], tmk_source_cell *ode, double *u) {
    double change = 0;
    const tmk_integration result = tmk_source_integrate(ode, &pass->solver, u, &change);
    if (result != TMK_INTEGRATED && cell)
        report_failure(pass, cell, ode, result, u);
    return change;
}

/* Has the step follow a source that changes the pressure by so much in `dt`. */
static void follow(source_pass *pass, const int cell[3], double change, double dt) {
    const tmk_patch_context *context = pass->context;
    if (change > 0 && context->setup->time.fixed_dt == 0 && matters(pass, cell))
        tmk_report_source(context->report, context->geometry, context->level,
                          change / (most_pressure_change * dt));
}

static void load(const tmk_system *system, const double *from, ptrdiff_t stride, double *u) {
    for (int c = 0; c < system->components; c++)
        u[c] = from[c * stride];
    tmk_divide_by_capacity(system, u, 1, 1);
}

/* Stores the variables that the source has changed, so that the others keep their bits. */
static void store(const tmk_source_cell *ode, double *u, double *to, ptrdiff_t stride) {
    const tmk_system *system = ode->sources->system;
    tmk_multiply_by_capacity(system, u, 1, 1);
    for (int c = 0; c < system->variables; c++)
        if (ode->changed >> c & 1)
            to[c * stride] = u[c];
}

void tmk_source_advance_cell(const tmk_sources *self, int worker, tmk_point point, double dt,
                             double *state, ptrdiff_t stride) {
    source_pass pass = {self};
    tmk_source_cell ode = {self, worker, point, dt};
    double u[TMK_MAX_COMPONENTS] = {0};
    load(self->system, state, stride, u);
    integrate(&pass, NULL, &ode, u);
    store(&ode, u, state, stride);
    end_pass(&pass);
}

/* Advances the array's cells that lie in the domain, from the array's time. */
static void advance_array(const tmk_sources *self, const tmk_patch_context *context,
                          const tmk_array *array, double dt) {
    const tmk_domain *domain = &context->geometry->domain[context->level];
    const tmk_box periods = tmk_domain_periods(domain, array->box);
    const ptrdiff_t cells = tmk_box_cells(array->box);
    source_pass pass = {self, context};
    TMK_EACH_CELL (period, periods) {
        int shift[3];
        const tmk_box image = tmk_domain_image(domain, array->box, period, shift),
                      whole = tmk_box_shift(array->box, shift, -1);
        const bool own = !shift[0] && !shift[1] && !shift[2];
        TMK_EACH_CELL (cell, image) {
            tmk_source_cell ode = cell_at(&pass, cell, array->time, dt);
            double u[TMK_MAX_COMPONENTS] = {0}, *state = array->at + tmk_box_index(whole, cell);
            load(self->system, state, cells, u);
            const double change = integrate(&pass, own ? cell : NULL, &ode, u);
            follow(&pass, cell, own ? change : 0, dt);
            store(&ode, u, state, cells);
        }
    }
    end_pass(&pass);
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

/* For a source that does not depend on the state, and so cannot be stiff. */
static void add_to_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    const tmk_array *input = &context->padded;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    const double dt = self->problem->scheme->stage_gain[context->stage] * context->dt;
    source_pass pass = {self, context};
    TMK_EACH_CELL (cell, context->valid) {
        tmk_source_cell ode = cell_at(&pass, cell, input->time, 0);
        double u[TMK_MAX_COMPONENTS] = {0}, rate[TMK_MAX_COMPONENTS] = {0};
        load(self->system, tmk_array_at(input, 0, cell), tmk_box_cells(input->box), u);
        if (!tmk_source_rate(&ode, 0, u, rate))
            report_failure(&pass, cell, &ode, TMK_NOT_FINITE, u);
        for (int c = 0; c < self->system->variables; c++)
            context->next[c * cells + tmk_box_index(context->valid, cell)] += dt * rate[c];
    }
    end_pass(&pass);
}

/* The last stage's result holds the step's whole change by the fluxes, H, and so far a share of D.
 * The cell is integrated anew from the start, with H spread evenly over the step. */
static void end_stages(source_pass *pass, const int cell[3], const double *start, double *next) {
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
    tmk_source_cell ode = cell_at(pass, cell, context->time, context->dt);
    ode.forcing = forcing;
    integrate(pass, cell, &ode, u);
    store(&ode, u, next, cells);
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
        follow(pass, cell, fmin(fabs(with - without) / fmax(with, without), 1), context->dt);
}

/* For any other. Each stage but the last takes D, the change that the source alone would make to
 * the step's first state. That is stable at any stiffness, and the whole is of second order. */
static void integrate_in_stage(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_sources *self = op->owner;
    const double *gain = self->problem->scheme->stage_gain;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    const bool last = context->stage == self->problem->scheme->stages - 1;
    double held = 0; /* the share of D in the stage's input */
    for (int stage = 0; stage < context->stage; stage++)
        held = gain[stage] * (held + 1);
    const double share = gain[context->stage] * (last ? -held : 1);
    source_pass pass = {self, context};
    TMK_EACH_CELL (cell, context->valid) {
        const ptrdiff_t i = tmk_box_index(context->valid, cell);
        tmk_source_cell ode = cell_at(&pass, cell, context->time, context->dt);
        double start[TMK_MAX_COMPONENTS] = {0}, u[TMK_MAX_COMPONENTS] = {0};
        load(self->system, context->base + i, cells, start);
        load(self->system, context->base + i, cells, u);
        ode.rough = true;
        integrate(&pass, NULL, &ode, u);
        for (int c = 0; c < self->system->variables; c++)
            if (ode.changed >> c & 1)
                context->next[c * cells + i] += share * (u[c] - start[c]);
        if (last)
            end_stages(&pass, cell, start, context->next + i);
    }
    end_pass(&pass);
}

/* Under Godunov splitting, the fine level's later substeps have felt the source, and the coarse
 * step has not. Reflux must leave out the flux that this alone adds, or it would make noise of
 * order dt. A variable that the source does not change is left alone, and so stays conserved. */
static void discount_head_start(const tmk_operator *op, const tmk_patch_context *context,
                                const tmk_boundary_faces *faces, const double *coarse,
                                double *fine) {
    (void)coarse;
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

static bool depends_on_state(const tmk_sources *self) {
    const tmk_formulas *set = self->formula->set;
    bool depends = self->problem->program->source;
    for (int i = 0; i < set->state_count; i++)
        depends = depends || (set->state_names[i] >= 0 &&
                              tmk_formula_uses(self->formula, set->state_names[i]));
    return depends;
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    tmk_sources *self = options;
    self->problem = problem;
    self->system = problem->scheme->system;
    self->given = self->given || problem->program->source;
    if (!self->given)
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
    op.apply = split ? advance_after : depends_on_state(self) ? integrate_in_stage : add_to_stage;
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
     .help = "The source after each step, or half before and half after."},
    {0},
};

const tmk_module tmk_source_module = {{keys, sizeof(tmk_sources)}, declare};
