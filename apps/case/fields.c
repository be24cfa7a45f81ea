#include "apps/case/fields.h"

#include "apps/case/reader.h"

#include <string.h>

const char *const tmk_side_names[6] = {"x_lo", "x_hi", "y_lo", "y_hi", "z_lo", "z_hi"};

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

static void read_state(tmk_reader *r, const char *section, tmk_formula formula, bool needed) {
    const tmk_system *system = r->c->setup.scheme->system;
    tmk_formula_group *group = &r->c->formulas[formula];
    group->count = needed ? system->variables : 0;
    r->c->setup.formulas.given[formula] = needed;
    for (int c = 0; c < system->variables; c++) {
        const char *name = system->primitive[c].name;
        const bool positive = system->primitive[c].kind == TMK_POSITIVE;
        tmk_expression *value = &group->values[c];
        if (needed && positive && !tmk_reader_take(r, section, name))
            tmk_reader_fault(r, section, name, "this key is missing");
        if (tmk_reader_formula(r, section, name, needed && !positive ? "0" : NULL, value) &&
            positive && value->constant && value->value <= 0)
            tmk_reader_fault(r, section, name, "%g must be above 0", value->value);
    }
    check_missing_directions(r, section, system->primitive, system->variables);
}

void tmk_read_initial(tmk_reader *r, const tmk_key *key) {
    read_state(r, key->section, TMK_FORMULA_INITIAL, true);
}

void tmk_read_inflow(tmk_reader *r, const tmk_key *key) {
    bool needed = false;
    for (int side = 0; side < 2 * r->c->setup.dim; side++) {
        const char *text = r->c->formulas[TMK_FORMULA_SIDE + side].values[0].text;
        needed = needed || (text && strstr(text, "inflow"));
    }
    read_state(r, key->section, TMK_FORMULA_INFLOW, needed);
}

static void read_side(tmk_reader *r, const char *section, int side, const char *fallback) {
    const char *name = tmk_side_names[side];
    tmk_formula_group *group = &r->c->formulas[TMK_FORMULA_SIDE + side];
    tmk_boundary *kind = &r->c->setup.boundary[side / 2][side % 2];
    *kind = TMK_OUTFLOW;
    if (!tmk_reader_formula(r, section, name, fallback, group->values))
        return;
    const tmk_expression *e = group->values;
    group->count = 1;
    if (!strstr(e->text, "wall") && !strstr(e->text, "flow") && !strstr(e->text, "periodic"))
        tmk_reader_fault(r, section, name,
                         "'%.80s' names none of periodic, wall, outflow and inflow", e->text);
    else if (!e->constant && strstr(e->text, "periodic"))
        tmk_reader_fault(r, section, name, "only a whole side can be periodic");
    else if (!e->constant)
        *kind = TMK_MIXED;
    else if (e->value == TMK_PERIODIC || e->value == TMK_WALL || e->value == TMK_OUTFLOW ||
             e->value == TMK_INFLOW)
        *kind = (tmk_boundary)e->value;
    else
        tmk_reader_fault(r, section, name,
                         "'%.80s' gives none of periodic, wall, outflow and inflow", e->text);
}

void tmk_read_boundaries(tmk_reader *r, const tmk_key *key) {
    tmk_setup *setup = &r->c->setup;
    const tmk_entry *all = tmk_reader_take(r, key->section, "all");
    tmk_expression tried = {0};
    tmk_error error = {0};
    if (all && !tmk_expression_read(&r->c->scope, all->value, &tried, &error))
        tmk_reader_fault(r, key->section, "all", "%s", error.message);
    for (int side = 0; side < 6; side++) {
        if (side < 2 * setup->dim)
            read_side(r, key->section, side, tried.text ? tried.text : key->fallback);
        else if (tmk_entries_find(&r->c->given, key->section, tmk_side_names[side]) &&
                 tmk_reader_take(r, key->section, tmk_side_names[side]))
            tmk_reader_fault(r, key->section, tmk_side_names[side], "a %dD case has no such side",
                             setup->dim);
    }
    free(tried.text);
    for (int side = 0; side < 2 * setup->dim; side++)
        if (setup->boundary[side / 2][side % 2] == TMK_PERIODIC &&
            setup->boundary[side / 2][1 - side % 2] != TMK_PERIODIC) {
            const int given = tmk_entries_find(&r->c->given, key->section, tmk_side_names[side])
                                  ? side
                                  : side ^ 1;
            tmk_reader_fault(r, key->section, tmk_side_names[given],
                             "%s is periodic, so %s must be too", tmk_side_names[side],
                             tmk_side_names[side ^ 1]);
        }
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
        if (criterion.primitive &&
            strcmp(variable, system->conserved[criterion.component].name) == 0)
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
