/* Source terms, du/dt = S(u, x, t): those of [source], and the program's.
 *
 * They are split off as in section 5.1 of Berger and LeVeque (1998). With Godunov splitting a step
 * is the method and then the source; with Strang splitting, half the source comes first. A method
 * of several stages takes the source in each instead. operators/source/integrate.h advances a cell.
 */
#include "operators/source/source.h"

#include "operators/source/mild.h"
#include "operators/source/pass.h"
#include "operators/source/stages.h"

enum { GODUNOV, STRANG };

void tmk_source_advance_cell(const tmk_sources *self, int worker, tmk_point point, double dt,
                             double *state, ptrdiff_t stride) {
    tmk_source_pass pass = {self};
    tmk_source_cell ode = {self, worker, point, dt};
    double u[TMK_MAX_COMPONENTS] = {0};
    tmk_source_load(self->system, state, stride, u);
    tmk_pass_integrate(&pass, NULL, &ode, u);
    tmk_source_store(&ode, u, state, stride);
    tmk_pass_end(&pass);
}

/* Advances a row that starts at `first`. Only a patch's `own` cells report, not periodic images. */
static void advance_row(tmk_source_pass *pass, tmk_source_row *row, const int first[3], bool own,
                        double *state, ptrdiff_t stride) {
    const tmk_system *system = pass->sources->system;
    const bool done = tmk_mild_integrate(row, state, stride);
    tmk_mild_store(row, state, stride);
    if (done && !(own && tmk_mild_moves_pressure(row)))
        return;
    for (int i = 0; i < row->points.count; i++) {
        const int cell[3] = {first[0] + i, first[1], first[2]};
        double u[TMK_MAX_COMPONENTS] = {0}, change = 0;
        if (row->done[i] == 0) {
            tmk_source_cell ode = tmk_pass_cell(pass, cell, row->points.first.t, row->dt);
            tmk_source_load(system, state + i, stride, u);
            change = tmk_pass_integrate(pass, own ? cell : NULL, &ode, u);
            tmk_source_store(&ode, u, state + i, stride);
        } else if (tmk_pressure_has_moved(row->pressure[i], row->last_pressure[i])) {
            for (int c = 0; c < system->variables; c++)
                u[c] = row->end[c][i];
            change = tmk_source_pressure_change(row->pressure[i], tmk_source_pressure(system, u));
        }
        tmk_pass_follow(pass, cell, own ? change : 0, row->dt);
    }
}

/* Advances the array's cells that lie in the domain, from the array's time. */
static void advance_array(const tmk_sources *self, const tmk_patch_context *context,
                          const tmk_array *array, double dt) {
    const tmk_domain *domain = &context->geometry->domain[context->level];
    const tmk_box periods = tmk_domain_periods(domain, array->box);
    tmk_source_pass pass = {self, context};
    tmk_source_row row;
    TMK_EACH_CELL (period, periods) {
        int shift[3];
        const tmk_box image = tmk_domain_image(domain, array->box, period, shift),
                      whole = tmk_box_shift(array->box, shift, -1);
        TMK_EACH_STRIP (strip, image) {
            tmk_mild_start(&row, self, context, strip, array->time, dt);
            TMK_EACH_ROW (cell, strip) {
                tmk_row_move(&row.points, context->geometry, cell, NULL);
                advance_row(&pass, &row, cell, !shift[0] && !shift[1] && !shift[2],
                            array->at + tmk_box_index(whole, cell), tmk_box_cells(whole));
            }
        }
    }
    tmk_pass_end(&pass);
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
    for (int c = 0; c < self->system->variables && !problem->program->source; c++) {
        const tmk_expression *rate = &self->formula->values[c];
        self->active |= (unsigned)(rate->text && !(rate->constant && rate->value == 0)) << c;
    }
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
    op.apply = split                    ? advance_after
               : depends_on_state(self) ? tmk_source_integrate_in_stage
                                        : tmk_source_add_to_stage;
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

const tmk_key keys[] = {
    {"source", "VARIABLE", TMK_OWN(read_rates),
     .help = "The rate of a conserved variable. It may use every conserved and primitive variable "
             "by name."},
    {"source", "splitting", TMK_CHOICE(tmk_sources, splitting, "godunov", "strang"),
     .fallback = "godunov", .applies = has_one_stage,
     .help = "The source after each step, or half before and half after."},
    {0},
};

const tmk_module tmk_source_module = {{keys, sizeof(tmk_sources)}, declare};
