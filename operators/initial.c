/* The initial state: the conserved variables of [initial], averaged over samples in each cell. */
#include "operators/primitives.h"

#include <math.h>

typedef struct {
    const tmk_problem *problem;
    const tmk_formula *formula;
    int samples;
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

static tmk_point evaluate(const initial *self, const tmk_patch_context *context, const int cell[3],
                          const double fraction[3], double *w) {
    const tmk_program *program = self->problem->program;
    const tmk_point point = tmk_point_in_cell(context->geometry, context->level, cell, fraction, 0);
    tmk_formula_evaluate(self->formula, context->worker->index, &point, w);
    if (program->initial) {
        double x[3];
        tmk_position(context->geometry, context->worker->index, &point, x);
        program->initial(program->context, x, w);
    }
    return point;
}

/* Sets the variables of `row` to one sample of each of its cells. False once it has reported one
 * that is inadmissible. */
static bool sample_row(const initial *self, const tmk_patch_context *context, const int start[3],
                       const double fraction[3], double *row) {
    const tmk_system *system = self->problem->scheme->system;
    const ptrdiff_t n = tmk_box_length(context->valid, 0);
    double w[TMK_MAX_COMPONENTS];
    for (int x = 0; x < n; x++) {
        evaluate(self, context, (int[]){start[0] + x, start[1], start[2]}, fraction, w);
        for (int c = 0; c < system->variables; c++)
            row[c * n + x] = w[c];
    }
    system->to_conserved(system, row, n, row, n, n);
    if (system->max_speeds(system, context->geometry->dx[0], row, n, n).admissible)
        return true;
    for (int x = 0; x < n; x++) {
        const tmk_point point =
            evaluate(self, context, (int[]){start[0] + x, start[1], start[2]}, fraction, w);
        if (!tmk_primitives_admissible(system, w)) {
            tmk_report_primitives(context, system, self->formula, "the initial state", &point, w);
            return false;
        }
    }
    return true;
}

static void apply(const tmk_operator *op, const tmk_patch_context *context) {
    const initial *self = op->owner;
    const tmk_system *system = self->problem->scheme->system;
    const sampling s = choose_sampling(self, context);
    const tmk_box samples = tmk_box_refine((tmk_box){.hi = {1, 1, 1}}, system->dim, s.count);
    const ptrdiff_t n = tmk_box_length(context->valid, 0), cells = tmk_box_cells(context->valid);
    double *row = tmk_worker_scratch(context->worker, (size_t)(n * system->components));
    TMK_EACH_ROW (start, context->valid) {
        double *u = context->next + tmk_box_index(context->valid, start), taken = 0;
        for (int c = system->variables; c < system->components; c++)
            for (int x = 0; x < n; x++)
                row[c * n + x] = u[c * cells + x];
        TMK_EACH_CELL (sample, samples) {
            double fraction[3];
            for (int d = 0; d < 3; d++)
                fraction[d] = s.spacing > 0 ? 0.5 + (sample[d] - 0.5) * s.spacing
                                            : (sample[d] + 0.5) / s.count;
            if (!sample_row(self, context, start, fraction, row))
                return;
            /* A running mean, which is exact where the state is uniform. */
            const double weight = 1 / ++taken;
            for (int c = 0; c < system->variables; c++)
                for (int x = 0; x < n; x++)
                    u[c * cells + x] += weight * (row[c * n + x] - u[c * cells + x]);
        }
    }
    tmk_multiply_by_capacity(system, context->next, cells, cells);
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

static void read_state(tmk_reader *r, const tmk_key *key, void *options) {
    initial *self = options;
    self->formula =
        tmk_read_primitives(r, key->section, true, tmk_problem_of(r)->program->initial != NULL);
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
