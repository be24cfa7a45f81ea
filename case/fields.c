#include "case/fields.h"

#include "case/reader.h"

#include <string.h>

void tmk_read_definitions(tmk_reader *r, const tmk_key *key) {
    for (int i = 0; i < r->c->given.count; i++) {
        const tmk_entry *entry = &r->c->given.at[i];
        if (strcmp(entry->section, key->section) != 0)
            continue;
        /* A faulty definition still gives its name, so that its uses add no faults of their own. */
        tmk_expression meaning = {0};
        if (!tmk_reader_formula(r, key->section, entry->name, "", &meaning))
            meaning = (tmk_expression){.constant = true, .value = 1};
        tmk_error error = {0};
        if (!tmk_scope_add(&r->c->scope, entry->name, meaning, &error))
            tmk_reader_fault(r, key->section, entry->name, "%s", error.message);
    }
}

/* A vector's component beyond the case's dimension may be given, but only as zero. */
static void check_missing_directions(tmk_reader *r, const char *section,
                                     const tmk_variable *variables, int count) {
    for (int v = 0; v < count; v++) {
        for (int d = r->c->setup.dim; d < 3 && variables[v].kind == TMK_VECTOR_X; d++) {
            char *name = tmk_format("%.*s%c", (int)strlen(variables[v].name) - 1, variables[v].name,
                                    'x' + d);
            const tmk_entry *entry = tmk_entries_find(&r->c->given, section, name);
            tmk_expression value = {0};
            tmk_error error = {0};
            if (entry && !entry->used && tmk_reader_take(r, section, name) &&
                !(tmk_expression_read(&r->c->scope, entry->value, &value, &error) &&
                  value.constant && value.value == 0))
                tmk_reader_fault(r, section, name, "a %dD case has no such component",
                                 r->c->setup.dim);
            free(value.text);
            free(name);
        }
    }
}

/* One less the other fractions, which have been read. */
static char *remaining_fraction(const tmk_system *system, const tmk_formula_group *group) {
    tmk_text text = {0};
    tmk_text_add(&text, "1");
    for (int c = 0; c < system->variables; c++)
        if (system->primitive[c].kind == TMK_FRACTION && group->values[c].text)
            tmk_text_add(&text, " - (%s)", group->values[c].text);
    return text.at;
}

void tmk_read_state(tmk_reader *r, const char *section, tmk_formula formula, bool needed) {
    const tmk_system *system = r->c->setup.scheme->system;
    const bool coded = formula == TMK_FORMULA_INITIAL && r->c->program->initial;
    tmk_formula_group *group = &r->c->formulas[formula];
    group->count = needed ? system->variables : 0;
    r->c->setup.formulas.given[formula] = needed;
    int first_fraction = -1;
    for (int c = 0; c < tmk_visible(system); c++) {
        const char *name = system->primitive[c].name;
        const bool positive = system->primitive[c].kind == TMK_POSITIVE && !coded;
        tmk_expression *value = &group->values[c];
        if (system->primitive[c].kind == TMK_FRACTION && first_fraction < 0) {
            first_fraction = c;
            continue;
        }
        if (needed && positive && !tmk_reader_take(r, section, name))
            tmk_reader_fault(r, section, name, "this key is missing");
        if (tmk_reader_formula(r, section, name, needed && !positive ? "0" : NULL, value) &&
            positive && value->constant && value->value <= 0)
            tmk_reader_fault(r, section, name, "%g must be above 0", value->value);
    }
    if (first_fraction >= 0) {
        char *rest = remaining_fraction(system, group);
        tmk_reader_formula(r, section, system->primitive[first_fraction].name, needed ? rest : NULL,
                           &group->values[first_fraction]);
        free(rest);
    }
    check_missing_directions(r, section, system->primitive, tmk_visible(system));
}

void tmk_read_initial(tmk_reader *r, const tmk_key *key) {
    tmk_read_state(r, key->section, TMK_FORMULA_INITIAL, true);
}

void tmk_read_criteria(tmk_reader *r, const tmk_key *key) {
    const tmk_system *system = r->c->setup.scheme->system;
    const int prefix = (int)strcspn(key->name, ".");
    for (int i = 0; i < 2 * system->variables; i++) {
        tmk_criterion criterion = {.kind = key->name[0] == 'g' ? TMK_GRADIENT : TMK_JUMP,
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
            TMK_PUSH(r->c->setup.criteria, criterion);
        free(name);
    }
}

void tmk_read_region(tmk_reader *r, const tmk_key *key) {
    const tmk_formula formula =
        strcmp(key->name, "where") == 0 ? TMK_FORMULA_WHERE : TMK_FORMULA_ONLY_WHERE;
    r->c->setup.formulas.given[formula] =
        tmk_reader_formula(r, key->section, key->name, NULL, r->c->formulas[formula].values);
    r->c->formulas[formula].count = r->c->setup.formulas.given[formula];
}
