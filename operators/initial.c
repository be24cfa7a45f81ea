/* The initial state: the conserved variables of [initial], averaged over samples in each cell, or
 * those of a plot file. */
#include "base/loops.h"
#include "operators/primitives.h"

#include <math.h>
#include <string.h>

typedef struct {
    const tmk_problem *problem;
    const tmk_formula *formula;
    int samples;
    unsigned added; /* a bit for each variable that a formula gives and the start state does not */
} initial;

/* Points along a cell's side. They divide it evenly, unless the share between them is given. */
typedef struct {
    int count;
    double spacing;
} sampling;

/* The levels of an atmosphere must agree, or it would not start at rest. So with gravity, two
 * points give a coarse cell the mean that the finest level's cells would, to fourth order. */
static sampling choose_sampling(const initial *self, const tmk_patch_context *context) {
    const tmk_geometry *g = context->geometry;
    const double finest = g->dx[context->setup->gridding.max_level][0] / g->dx[context->level][0];
    if (self->samples > 1 || !self->problem->gravity || finest == 1)
        return (sampling){self->samples};
    return (sampling){2, sqrt((1 - finest * finest) / 3)};
}

/* The primitive variables of a row of points, TMK_ROW apart. */
static void evaluate(const initial *self, const tmk_patch_context *context, const tmk_row *row,
                     double *w) {
    const tmk_program *program = self->problem->program;
    const tmk_system *system = self->problem->scheme->system;
    const ptrdiff_t count = self->formula->count;
    const double *values[TMK_MAX_COMPONENTS];
    tmk_formula_of_row(self->formula, context->worker->index, row, NULL, values);
    for (ptrdiff_t c = 0; c < count; c++)
        memcpy(w + c * TMK_ROW, values[c], (size_t)row->count * sizeof(double));
    for (int i = 0; i < row->count && program->initial; i++) {
        const tmk_point point = tmk_row_point(row, i);
        double x[3], own[TMK_MAX_COMPONENTS] = {0};
        tmk_position(context->geometry, context->worker->index, &point, x);
        for (ptrdiff_t c = 0; c < count; c++)
            own[c] = w[c * TMK_ROW + i];
        tmk_add_offsets(system, system->primitive, 1, own);
        program->initial(program->context, x, own);
        tmk_add_offsets(system, system->primitive, -1, own);
        for (ptrdiff_t c = 0; c < count; c++)
            w[c * TMK_ROW + i] = own[c];
    }
}

/* Returns whether it has found an inadmissible point. */
static bool report_row(const initial *self, const tmk_patch_context *context, const tmk_row *row) {
    const tmk_system *system = self->problem->scheme->system;
    double w[TMK_MAX_COMPONENTS * TMK_ROW];
    evaluate(self, context, row, w);
    for (int i = 0; i < row->count; i++) {
        const tmk_point point = tmk_row_point(row, i);
        double own[TMK_MAX_COMPONENTS] = {0};
        for (ptrdiff_t c = 0; c < self->formula->count; c++)
            own[c] = w[c * TMK_ROW + i];
        if (tmk_primitives_admissible(system, own))
            continue;
        tmk_report_primitives(context, system, self->formula, "the initial state", &point, own);
        return true;
    }
    return false;
}

/* A running mean, which is exact where the state is uniform. */
TMK_FOR_EACH_ISA static void add_to_mean(double *mean, const double *sample, int count,
                                         double weight) {
    TMK_EACH_LANE (i, count)
        mean[i] += weight * (sample[i] - mean[i]);
}

/* Adds one sample of each cell of a strip to their means. */
static void sample_strip(const initial *self, const tmk_patch_context *context, tmk_box strip,
                         const double fraction[3], double weight) {
    const tmk_system *system = self->problem->scheme->system;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    double *sample = tmk_worker_scratch(context->worker,
                                        (size_t)TMK_ROW * (size_t)system->components + TMK_SLACK);
    tmk_row row;
    tmk_row_start(&row, context->geometry, context->level, strip, fraction, 0);
    TMK_EACH_ROW (cell, strip) {
        double *u = context->next + tmk_box_index(context->valid, cell);
        tmk_row_move(&row, context->geometry, cell, fraction);
        for (ptrdiff_t c = system->variables; c < system->components; c++)
            memcpy(sample + c * TMK_ROW, u + c * cells, (size_t)row.count * sizeof(double));
        evaluate(self, context, &row, sample);
        system->to_conserved(system, sample, TMK_ROW, sample, TMK_ROW, row.count);
        if (!system->max_speeds(system, context->geometry->dx[0], sample, TMK_ROW, row.count)
                 .admissible &&
            report_row(self, context, &row))
            return;
        for (ptrdiff_t c = 0; c < system->variables; c++)
            add_to_mean(u + c * cells, sample + c * TMK_ROW, row.count, weight);
    }
}

static void sample_formulas(const initial *self, const tmk_patch_context *context) {
    const tmk_system *system = self->problem->scheme->system;
    const sampling s = choose_sampling(self, context);
    const tmk_box samples = tmk_box_refine((tmk_box){.hi = {1, 1, 1}}, system->dim, s.count);
    double taken = 0;
    TMK_EACH_CELL (sample, samples) {
        double fraction[3];
        for (int d = 0; d < 3; d++)
            fraction[d] =
                s.spacing > 0 ? 0.5 + (sample[d] - 0.5) * s.spacing : (sample[d] + 0.5) / s.count;
        taken++;
        TMK_EACH_STRIP (strip, context->valid)
            sample_strip(self, context, strip, fraction, 1 / taken);
    }
}

/* The primitive variables that the file lacks, such as a field or a tracer, keep their formulas. */
static void take_start_state(const initial *self, const tmk_patch_context *context) {
    const tmk_system *system = self->problem->scheme->system;
    const tmk_start_state *start = self->problem->start;
    const tmk_array next = tmk_next_state(context);
    const ptrdiff_t cells = tmk_box_cells(next.box), size = cells * system->variables;
    double *own = self->added ? TMK_NEW(double, size) : NULL;
    if (own)
        system->to_primitive(system, next.at, cells, own, cells, cells);
    start->fill(start->owner, context, &next);
    if (!own)
        return;
    system->to_primitive(system, next.at, cells, next.at, cells, cells);
    for (ptrdiff_t c = 0; c < system->variables; c++)
        if (self->added >> c & 1)
            memcpy(next.at + c * cells, own + c * cells, (size_t)cells * sizeof(double));
    system->to_conserved(system, next.at, cells, next.at, cells, cells);
    free(own);
}

static void apply(const tmk_operator *op, const tmk_patch_context *context) {
    const initial *self = op->owner;
    const ptrdiff_t cells = tmk_box_cells(context->valid);
    sample_formulas(self, context);
    if (self->problem->start)
        take_start_state(self, context);
    tmk_multiply_by_capacity(self->problem->scheme->system, context->next, cells, cells);
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    initial *self = options;
    self->problem = problem;
    tmk_setup_add_operator(&problem->setup, (tmk_operator){.name = "initial state",
                                                           .phase = TMK_INITIAL,
                                                           .reads = {problem->capacity},
                                                           .writes = {problem->state},
                                                           .owner = self,
                                                           .apply = apply});
}

static bool is_zero(const tmk_expression *e) {
    return !e->text || (e->constant && e->value == 0);
}

static void require_beyond_start(tmk_reader *r, const char *section, const char *name) {
    const tmk_problem *problem = tmk_problem_of(r);
    tmk_text extent = {0};
    tmk_extent_describe(&problem->setup.geometry, problem->start->lo, problem->start->hi, &extent);
    tmk_reader_fault(r, section, name, "this key is needed, as initial.from covers only %s",
                     extent.at);
    free(extent.at);
}

/* A formula that the start state replaces everywhere gives way to any admissible value. */
static void fit_to_start(tmk_reader *r, const char *section, tmk_formula *formula, initial *self) {
    const tmk_problem *problem = tmk_problem_of(r);
    const tmk_system *system = problem->scheme->system;
    tmk_text unused = {0};
    for (int c = 0; c < tmk_visible(system); c++) {
        const tmk_variable *v = &system->primitive[c];
        tmk_expression *e = &formula->values[c];
        if (!(problem->start->variables >> c & 1)) {
            self->added |= (unsigned)(!is_zero(e) || problem->program->initial) << c;
        } else if (problem->start->covers) {
            if (!is_zero(e) && formula->keys[c] && v->kind != TMK_FRACTION)
                tmk_text_add(&unused, "%s%s", unused.at ? ", " : "", v->name);
            free(e->text);
            *e = (tmk_expression){.value = v->kind == TMK_POSITIVE   ? 1
                                           : v->kind == TMK_FRACTION ? 1.0 / system->species
                                                                     : 0};
        } else if (v->kind == TMK_POSITIVE && !formula->keys[c] && !problem->program->initial) {
            require_beyond_start(r, section, v->name);
        }
    }
    if (unused.at)
        tmk_text_add(r->notes, "initial.from takes the place of the formulas for %s\n", unused.at);
    free(unused.at);
}

static void read_state(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_problem *problem = tmk_problem_of(r);
    initial *self = options;
    tmk_formula *formula = tmk_read_primitives(
        r, key->section, true,
        problem->program->initial || tmk_entries_find(r->resolved, key->section, "from"));
    if (problem->start)
        fit_to_start(r, key->section, formula, self);
    self->formula = formula;
}

static const tmk_key keys[] = {
    {"initial", "VARIABLE", TMK_OWN(read_state),
     .help = "A formula for each primitive variable. A gas needs density and pressure; others "
             "default to 0, but a mixture's first fraction to what the rest leave of 1."},
    {"initial", "samples", TMK_INTEGER(initial, samples), .fallback = "1", .least = 1, .most = 1000,
     .help = "Points in each direction over which a cell's conserved variables are averaged."},
    {0},
};

const tmk_module tmk_initial_module = {{keys, sizeof(initial)}, declare};
