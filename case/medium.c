#include "case/medium.h"

#include "case/reader.h"

#include <string.h>

bool tmk_has_section(const tmk_case *c, const char *section) {
    for (int i = 0; i < c->given.count; i++)
        if (strcmp(c->given.at[i].section, section) == 0)
            return true;
    return false;
}

/* Reads the next formula of a group. With no fallback it is required. */
static const tmk_expression *read_next(tmk_reader *r, tmk_formula formula, const char *section,
                                       const char *name, const char *fallback) {
    tmk_formula_group *group = &r->c->formulas[formula];
    tmk_expression *value = &group->values[group->count++];
    r->c->setup.formulas.given[formula] = true;
    if (!fallback && !tmk_reader_take(r, section, name))
        tmk_reader_fault(r, section, name, "this key is missing");
    else if (tmk_reader_formula(r, section, name, fallback, value) &&
             tmk_uses(&value->uses, TMK_NAME_LEVEL))
        tmk_reader_fault(r, section, name, "this must be the same on every level");
    return value;
}

void tmk_read_mapping(tmk_reader *r, const tmk_key *key) {
    const bool mapped = tmk_has_section(r->c, key->section);
    for (int d = 0; d < 2; d++) {
        const char *name = d ? "y" : "x";
        if (!mapped) {
            tmk_reader_take(r, key->section, name);
            continue;
        }
        const tmk_name_set *uses =
            &read_next(r, TMK_FORMULA_MAPPING, key->section, name, NULL)->uses;
        if (tmk_uses(uses, TMK_NAME_X) || tmk_uses(uses, TMK_NAME_X + 1) ||
            tmk_uses(uses, TMK_NAME_T))
            tmk_reader_fault(r, key->section, name,
                             "a mapping is a function of xi and eta, not of x, y or t");
    }
    if (mapped && r->c->setup.dim != 2) {
        tmk_reader_fault(r, key->section, "x", "only a 2D grid can be mapped");
        r->c->setup.formulas.given[TMK_FORMULA_MAPPING] = false;
    }
}

static void read_flow(tmk_reader *r, const char *section) {
    static const char *const names[] = {"velocity_x", "velocity_y", "velocity_z"};
    tmk_setup *setup = &r->c->setup;
    const bool stream = tmk_reader_take(r, section, "stream_function") != NULL;
    if (stream)
        setup->moving_medium = tmk_uses(
            &read_next(r, TMK_FORMULA_STREAM, section, "stream_function", NULL)->uses, TMK_NAME_T);
    if (stream && setup->dim != 2)
        tmk_reader_fault(r, section, "stream_function", "only a 2D flow has one");
    for (int d = 0; d < 3 && d < setup->dim; d++) {
        if (!stream)
            setup->moving_medium |=
                tmk_uses(&read_next(r, TMK_FORMULA_FLOW, section, names[d], "0")->uses, TMK_NAME_T);
        else if (tmk_reader_take(r, section, names[d]))
            tmk_reader_fault(r, section, names[d],
                             "give velocities or a stream function, not both");
    }
}

void tmk_read_medium(tmk_reader *r, const tmk_key *key) {
    const tmk_system *system = r->c->setup.scheme->system;
    tmk_formula_group *weights = &r->c->formulas[TMK_FORMULA_CAPACITIES];
    for (int w = 0; w < system->capacity_count; w++) {
        const char *name = system->capacities[w].key;
        if (!name) {
            weights->values[weights->count++] = (tmk_expression){.constant = true, .value = 1};
            continue;
        }
        const tmk_expression *value = read_next(r, TMK_FORMULA_CAPACITIES, key->section, name,
                                                system->capacities[w].fallback);
        if (tmk_uses(&value->uses, TMK_NAME_T))
            tmk_reader_fault(r, key->section, name, "this cannot change in time");
        if (value->text && value->constant && value->value <= 0)
            tmk_reader_fault(r, key->section, name, "%g must be above 0", value->value);
    }
    if (system->face_values == TMK_FLOW)
        read_flow(r, key->section);
}

/* A name that the user has defined keeps that meaning. */
void tmk_read_source(tmk_reader *r, const tmk_key *key) {
    tmk_case *c = r->c;
    const tmk_system *system = c->setup.scheme->system;
    for (int i = 0; i < 2 * system->variables; i++) {
        const char *name =
            (i < system->variables ? system->conserved : system->primitive)[i % system->variables]
                .name;
        c->state_names[i] =
            i % system->variables < tmk_visible(system) &&
                    tmk_scope_add(&c->scope, name, (tmk_expression){0}, &(tmk_error){0})
                ? c->scope.count - 1
                : -1;
    }
    tmk_formula_group *group = &c->formulas[TMK_FORMULA_SOURCE];
    group->count = system->variables;
    for (int v = 0; v < tmk_visible(system); v++)
        c->setup.formulas.given[TMK_FORMULA_SOURCE] |=
            tmk_reader_formula(r, key->section, system->conserved[v].name, NULL, &group->values[v]);
}
