#include "operators/refine/refine.h"

#include <math.h>
#include <string.h>

/* Criteria look at the variables without their capacities. */
static void tag_variables(const tmk_criteria *self, const tmk_patch_context *context) {
    const tmk_system *system = self->problem->scheme->system;
    const ptrdiff_t cells = tmk_box_cells(context->padded.box);
    double *work = tmk_worker_scratch(
               context->worker,
               (size_t)(cells * (system->variables + system->components) + TMK_SLACK)),
           *q = context->padded.at;
    if (system->capacity_count > 0) {
        q = memcpy(work + cells * system->variables, q,
                   (size_t)(cells * system->components) * sizeof(double));
        tmk_divide_by_capacity(system, q, cells, cells);
    }
    tmk_tag_differences(self, context, q, work);
    if (self->multiresolution > 0)
        tmk_tag_multiresolution(self, context, q);
}

/* The formula decides the cells that are not tagged, or if it `adds` none, those that are. */
static void tag_row(const tmk_formula *formula, bool adds, const tmk_patch_context *context,
                    const tmk_row *row, double *tags) {
    const double *values = NULL;
    tmk_formula_of_row(formula, context->worker->index, row, NULL, &values);
    for (int i = 0; i < row->count; i++) {
        if ((tags[i] > 0) == adds)
            continue;
        tags[i] = fabs(values[i]) > 0;
        if (!isnan(values[i]))
            continue;
        const tmk_point point = tmk_row_point(row, i);
        if (tmk_report_wants(context->report, TMK_BAD_FORMULA, &point))
            tmk_report_failure(context->report, context->geometry, TMK_BAD_FORMULA, &point,
                               tmk_formula_fault(formula, 0, &point, NULL),
                               "the region's formula is not a number", NULL);
    }
}

static void tag_region(const tmk_formula *formula, bool adds, const tmk_patch_context *context) {
    TMK_EACH_STRIP (strip, context->valid) {
        tmk_row row;
        tmk_row_start(&row, context->geometry, context->level, strip, NULL, context->time);
        TMK_EACH_ROW (cell, strip) {
            tmk_row_move(&row, context->geometry, cell, NULL);
            tag_row(formula, adds, context, &row,
                    context->tags + tmk_box_index(context->padded.box, cell));
        }
    }
}

static void tag(const tmk_operator *op, const tmk_patch_context *context) {
    const tmk_criteria *self = op->owner;
    tag_variables(self, context);
    if (self->richardson > 0)
        tmk_tag_richardson(self, context);
    if (context->solid)
        TMK_EACH_CELL (cell, context->valid)
            if (context->solid[tmk_box_index(context->valid, cell)])
                context->tags[tmk_box_index(context->padded.box, cell)] = 0;
    if (self->where)
        tag_region(self->where, true, context);
    if (self->only_where)
        tag_region(self->only_where, false, context);
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    tmk_criteria *self = options;
    self->problem = problem;
    const bool tags = self->difference_count > 0 || self->richardson > 0 ||
                      self->multiresolution > 0 || self->where;
    if (problem->setup.gridding.max_level > 0 && !tags)
        tmk_text_add(notes,
                     "amr.max_level is above 0, but [refine] has nothing that tags a cell\n");
    if (problem->setup.gridding.max_level == 0 && (tags || self->only_where))
        tmk_text_add(
            notes,
            "[refine] has no effect, as there are no finer levels; set amr.max_level above 0\n");
    tmk_setup_add_operator(&problem->setup,
                           (tmk_operator){.name = "refinement criteria",
                                          .phase = TMK_TAG,
                                          .reads = {problem->state, problem->capacity},
                                          .ghost = self->richardson > 0
                                                       ? 2 * problem->scheme->ghost + 1
                                                   : self->multiresolution > 0 ? 3
                                                                               : 1,
                                          .owner = self,
                                          .apply = tag});
}

static void read_differences(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_system *system = tmk_problem_of(r)->scheme->system;
    tmk_criteria *self = options;
    const int prefix = (int)strcspn(key->name, ".");
    for (int i = 0; i < 2 * system->variables; i++) {
        tmk_difference_criterion criterion = {.relative = key->name[0] == 'g',
                                              .primitive = i >= system->variables,
                                              .component = i % system->variables};
        const char *variable =
            (criterion.primitive ? system->primitive : system->conserved)[criterion.component].name;
        if (criterion.component >= tmk_visible(system) ||
            (criterion.primitive &&
             strcmp(variable, system->conserved[criterion.component].name) == 0))
            continue;
        char *name = tmk_format("%.*s.%s", prefix, key->name, variable);
        const tmk_key threshold = {
            .section = key->section, .name = name, .type = TMK_KEY_REAL, .above = true};
        if (tmk_reader_value(r, &threshold, &criterion.threshold) && criterion.threshold > 0)
            self->differences[self->difference_count++] = criterion;
        free(name);
    }
}

static void check_richardson(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_scheme *scheme = tmk_problem_of(r)->scheme;
    if (((const tmk_criteria *)options)->richardson > 0 && scheme->stages > 1)
        tmk_reader_fault(r, key->section, key->name,
                         "this needs a method of one stage, which %s is not; "
                         "refine.multiresolution suits smooth flow too",
                         scheme->name);
}

static void read_region(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_criteria *self = options;
    tmk_formula *formula = tmk_formula_create(r->formulas, 1);
    if (tmk_reader_formula(r, key->section, key->name, NULL, formula, 0))
        *(strcmp(key->name, "where") == 0 ? &self->where : &self->only_where) = formula;
}

static const tmk_key keys[] = {
    {"refine", "gradient.VARIABLE", TMK_OWN(read_differences),
     .help = "Tag where the norm over directions of (q+ - q-) / (abs(q+) + abs(q-)) exceeds this. "
             "Any primitive or conserved variable serves."},
    {"refine", "jump.VARIABLE", TMK_OWN(read_differences), .help = "The same for (q+ - q-) / 2."},
    {"refine", "richardson", TMK_REAL(tmk_criteria, richardson), .above = true,
     .then = check_richardson,
     .help = "Tag where the error of one step in the first variable, as estimated on cells twice "
             "as large, exceeds this."},
    {"refine", "multiresolution", TMK_REAL(tmk_criteria, multiresolution), .above = true,
     .help = "Tag where a cell differs by more than this from its prediction from cells twice as "
             "large. It is scaled down on coarser levels."},
    {"refine", "where", TMK_OWN(read_region),
     .help = "Tag where this formula is true. It may use level, the level being tagged."},
    {"refine", "only_where", TMK_OWN(read_region),
     .help = "Drop all tags where this formula is false."},
    {0},
};

const tmk_module tmk_refine_module = {{keys, sizeof(tmk_criteria)}, declare};
