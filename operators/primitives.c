#include "operators/primitives.h"

#include <math.h>
#include <string.h>

/* A vector's component beyond the case's dimension may be given, but only as zero. */
static void check_missing_directions(tmk_reader *r, const char *section,
                                     const tmk_variable *variables, int count) {
    const tmk_scope scope = tmk_reader_scope(r);
    for (int v = 0; v < count; v++) {
        for (int d = r->dim; d < 3 && variables[v].kind == TMK_VECTOR_X; d++) {
            char *name = tmk_format("%.*s%c", (int)strlen(variables[v].name) - 1, variables[v].name,
                                    'x' + d);
            const tmk_entry *entry = tmk_entries_find(r->given, section, name);
            tmk_expression value = {0};
            tmk_error error = {0};
            if (entry && !entry->used && tmk_reader_take(r, section, name) &&
                !(tmk_expression_read(&scope, entry->value, &value, &error) && value.constant &&
                  value.value == 0))
                tmk_reader_fault(r, section, name, "a %dD case has no such component", r->dim);
            free(value.text);
            free(name);
        }
    }
}

/* One less the other fractions, which have been read. */
static char *remaining_fraction(const tmk_system *system, const tmk_formula *formula) {
    tmk_text text = {0};
    tmk_text_add(&text, "1");
    for (int c = 0; c < system->variables; c++)
        if (system->primitive[c].kind == TMK_FRACTION && formula->values[c].text)
            tmk_text_add(&text, " - (%s)", formula->values[c].text);
    return text.at;
}

tmk_formula *tmk_read_primitives(tmk_reader *r, const char *section, bool needed, bool coded) {
    const tmk_system *system = tmk_problem_of(r)->scheme->system;
    tmk_formula *formula = tmk_formula_create(r->formulas, system->variables);
    int first_fraction = -1;
    for (int c = 0; c < tmk_visible(system); c++) {
        const char *name = system->primitive[c].name;
        const bool positive = system->primitive[c].kind == TMK_POSITIVE && !coded;
        const tmk_expression *value = &formula->values[c];
        if (system->primitive[c].kind == TMK_FRACTION && first_fraction < 0) {
            first_fraction = c;
            continue;
        }
        const double least = system->primitive[c].offset;
        formula->offsets[c] = -least;
        if (needed && positive && !tmk_reader_take(r, section, name))
            tmk_reader_fault(r, section, name, "this key is missing");
        if (tmk_reader_formula(r, section, name, needed && !positive ? "0" : NULL, formula, c) &&
            positive && value->constant && value->value <= least)
            tmk_reader_fault(r, section, name, "%g must be above %g", value->value, least + 0.0);
    }
    if (first_fraction >= 0) {
        char *rest = remaining_fraction(system, formula);
        tmk_reader_formula(r, section, system->primitive[first_fraction].name, needed ? rest : NULL,
                           formula, first_fraction);
        free(rest);
    }
    check_missing_directions(r, section, system->primitive, tmk_visible(system));
    return formula;
}

bool tmk_primitives_admissible(const tmk_system *system, const double *w) {
    double u[TMK_MAX_COMPONENTS] = {0};
    system->to_conserved(system, w, 1, u, 1, 1);
    return system->admissible(system, u, 1);
}

const char *tmk_state_fault(const tmk_system *system, const double *values) {
    for (int c = 0; c < system->variables; c++)
        if (!isfinite(values[c]))
            return "a value is not finite";
    return system->inadmissible;
}

char *tmk_state_text(const tmk_system *system, const tmk_variable *variables,
                     const double *values) {
    tmk_text text = {0};
    for (int c = 0; c < tmk_visible(system); c++)
        tmk_text_add(&text, "%s%s = %g", c ? ", " : " (", variables[c].name,
                     values[c] + variables[c].offset);
    tmk_text_add(&text, ")");
    return text.at;
}

/* With no single value at fault, the last that must be positive has been lost to rounding in the
 * conserved state, unless fractions do not add up. */
static int faulty_variable(const tmk_system *system, const double *w) {
    int suspect = 0;
    for (int v = 0; v < tmk_visible(system); v++) {
        const tmk_variable_kind kind = system->primitive[v].kind;
        if (!isfinite(w[v]) || (kind == TMK_POSITIVE && w[v] <= 0) ||
            (kind == TMK_FRACTION && w[v] > 1))
            return v;
        suspect = kind == TMK_POSITIVE || kind == TMK_FRACTION ? v : suspect;
    }
    return suspect;
}

void tmk_report_primitives(const tmk_patch_context *context, const tmk_system *system,
                           const tmk_formula *formula, const char *which, const tmk_point *point,
                           const double *w) {
    if (!tmk_report_wants(context->report, TMK_BAD_FORMULA, point))
        return;
    const int v = faulty_variable(system, w);
    char *cause = tmk_format("in %s, %s", which, tmk_state_fault(system, w));
    tmk_report_failure(context->report, context->geometry, TMK_BAD_FORMULA, point,
                       isfinite(w[v]) ? tmk_formula_keys(formula, v)
                                      : tmk_formula_fault(formula, v, point, NULL),
                       cause, tmk_state_text(system, system->primitive, w));
    free(cause);
}
