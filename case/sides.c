#include "case/sides.h"

#include "case/fields.h"
#include "case/reader.h"

#include <string.h>

const char *const tmk_side_names[6] = {"x_lo", "x_hi", "y_lo", "y_hi", "z_lo", "z_hi"};
static const char *const kind_names[TMK_MIXED] = {"periodic", "wall",           "outflow", "inflow",
                                                  "no_slip",  "characteristic", "custom"};

static const char all_kinds[] =
    "periodic, wall, outflow, inflow, no_slip, characteristic and custom";

static bool has_own_meaning(const tmk_case *c, const char *name) {
    for (int i = 0; i < c->given.count; i++)
        if (strcmp(c->given.at[i].section, "define") == 0 &&
            strcasecmp(c->given.at[i].name, name) == 0)
            return true;
    for (const tmk_parameter *p = c->program->parameters; p && p->name; p++)
        if (strcmp(p->name, name) == 0)
            return true;
    return false;
}

void tmk_name_side_kinds(tmk_case *c, bool after_definitions) {
    for (int kind = 0; kind < TMK_MIXED; kind++)
        if (kind <= TMK_INFLOW || after_definitions || !has_own_meaning(c, kind_names[kind]))
            tmk_scope_add(&c->scope, kind_names[kind],
                          (tmk_expression){.constant = true, .value = kind, .kinds = 1U << kind},
                          &(tmk_error){0});
}

/* Why this run cannot have a kind of side, or NULL. */
static const char *obstacle(const tmk_case *c, int kind) {
    const tmk_system *system = c->setup.scheme->system;
    if (kind == TMK_NO_SLIP && !system->no_slip)
        return "no_slip needs a viscous system: navier_stokes or mixture";
    if (kind == TMK_CHARACTERISTIC && !system->characteristic)
        return "characteristic needs a gas with no magnetic field, on a fixed Cartesian grid whose "
               "velocities are not staggered";
    return kind == TMK_CUSTOM && !c->program->boundary
               ? "custom needs a program with a boundary function"
               : NULL;
}

/* Reads a side's formula, and says what the kinds are if it cannot. */
static bool read_kind(tmk_reader *r, const char *section, const char *name, const char *typed,
                      tmk_expression *e) {
    tmk_error error = {0};
    if (tmk_expression_read(&r->c->scope, typed, e, &error))
        return true;
    tmk_reader_fault(r, section, name, "%s. The kinds of side are %s", error.message, all_kinds);
    return false;
}

static void read_side(tmk_reader *r, const char *section, int side, const char *fallback) {
    const char *name = tmk_side_names[side];
    const tmk_entry *entry = tmk_reader_take(r, section, name);
    tmk_setup *setup = &r->c->setup;
    tmk_formula_group *group = &r->c->formulas[TMK_FORMULA_SIDE + side];
    tmk_expression *e = group->values;
    tmk_boundary *kind = &setup->boundary[side / 2][side % 2];
    *kind = TMK_OUTFLOW;
    if (!read_kind(r, section, name, entry ? entry->value : fallback, e))
        return;
    tmk_reader_resolve(r, section, name, e->text);
    group->count = 1;
    for (int k = TMK_NO_SLIP; k < TMK_MIXED; k++)
        if (e->kinds >> k & 1 && obstacle(r->c, k)) {
            tmk_reader_fault(r, section, name, "%s", obstacle(r->c, k));
            return;
        }
    setup->kinds |= e->kinds;
    if (!e->constant && e->kinds >> TMK_PERIODIC & 1)
        tmk_reader_fault(r, section, name, "only a whole side can be periodic");
    else if (e->kinds && (!e->constant || tmk_may_be(setup, e->value)))
        *kind = e->constant ? (tmk_boundary)e->value : TMK_MIXED;
    else
        tmk_reader_fault(r, section, name, "'%.80s' %s none of %s", e->text,
                         e->kinds ? "gives" : "names", all_kinds);
}

void tmk_read_boundaries(tmk_reader *r, const tmk_key *key) {
    tmk_setup *setup = &r->c->setup;
    const int faults = r->faults.count;
    setup->kinds = 1U << TMK_WALL | 1U << TMK_OUTFLOW; /* these two need nothing more */
    tmk_name_side_kinds(r->c, true);
    const tmk_entry *all = tmk_reader_take(r, key->section, "all");
    tmk_expression tried = {0};
    if (all)
        read_kind(r, key->section, "all", all->value, &tried);
    for (int side = 0; side < 6; side++) {
        if (side < 2 * setup->dim)
            read_side(r, key->section, side, tried.text ? tried.text : key->fallback);
        else if (tmk_entries_find(&r->c->given, key->section, tmk_side_names[side]) &&
                 tmk_reader_take(r, key->section, tmk_side_names[side]))
            tmk_reader_fault(r, key->section, tmk_side_names[side], "a %dD case has no such side",
                             setup->dim);
    }
    free(tried.text);
    const bool all_read = r->faults.count == faults;
    for (int side = 0; side < 2 * setup->dim && all_read; side++)
        if (setup->boundary[side / 2][side % 2] == TMK_PERIODIC &&
            setup->boundary[side / 2][1 - side % 2] != TMK_PERIODIC) {
            const int given = tmk_entries_find(&r->c->given, key->section, tmk_side_names[side])
                                  ? side
                                  : side ^ 1;
            tmk_reader_fault(r, key->section, tmk_side_names[given],
                             "%s is periodic, so %s must be too", tmk_side_names[side],
                             tmk_side_names[side ^ 1]);
        }
    setup->options.physics.no_slip = tmk_may_be(setup, TMK_NO_SLIP);
}

void tmk_read_inflow(tmk_reader *r, const tmk_key *key) {
    const tmk_setup *setup = &r->c->setup;
    tmk_read_state(r, key->section, TMK_FORMULA_INFLOW,
                   tmk_may_be(setup, TMK_INFLOW) || tmk_may_be(setup, TMK_CHARACTERISTIC));
}

void tmk_read_wall(tmk_reader *r, const tmk_key *key) {
    static const char *const names[] = {"velocity_x", "velocity_y", "velocity_z", "temperature"};
    tmk_formula_group *group = &r->c->formulas[TMK_FORMULA_WALL];
    const bool needed = tmk_may_be(&r->c->setup, TMK_NO_SLIP);
    group->count = TMK_COUNT(names);
    for (int v = 0; v < group->count; v++) {
        const bool exists = v < r->c->setup.dim || v == 3;
        const tmk_expression *value = &group->values[v];
        if (!tmk_reader_formula(r, key->section, names[v], needed && exists ? "0" : NULL,
                                &group->values[v]))
            continue;
        if (!exists && !(value->constant && value->value == 0))
            tmk_reader_fault(r, key->section, names[v], "a %dD case has no such component",
                             r->c->setup.dim);
        else if (!needed)
            tmk_text_add(&r->c->notes, "%s.%s has no effect, as no side is no_slip\n", key->section,
                         names[v]);
    }
}

void tmk_read_body(tmk_reader *r, const tmk_key *key) {
    tmk_formula_group *group = &r->c->formulas[TMK_FORMULA_BODY];
    if (!tmk_reader_formula(r, key->section, key->name, NULL, group->values))
        return;
    group->count = 1;
    r->c->setup.formulas.given[TMK_FORMULA_BODY] = true;
    if (!r->c->setup.scheme->takes_bodies)
        tmk_reader_fault(r, key->section, key->name,
                         "%s cannot have a body; weno, ctu, split and muscl can", r->c->method);
    else if (tmk_uses(&group->values->uses, TMK_NAME_T) ||
             tmk_uses(&group->values->uses, TMK_NAME_LEVEL))
        tmk_reader_fault(r, key->section, key->name,
                         "a body is fixed, so this cannot use t or level");
    else if (group->values->constant)
        tmk_reader_fault(r, key->section, key->name,
                         "this must vary in space, and be negative inside the body");
}
