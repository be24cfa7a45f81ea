#include "operators/boundary/boundary.h"

#include "operators/primitives.h"

#include <string.h>

static const char *const side_names[6] = {"x_lo", "x_hi", "y_lo", "y_hi", "z_lo", "z_hi"};
static const char *const kind_names[TMK_MIXED] = {
    "periodic",       "wall",   "outflow", "inflow",      "no_slip",
    "characteristic", "custom", "diode",   "hydrostatic", "line_tied"};

static const char all_kinds[] = "periodic, wall, outflow, inflow, no_slip, characteristic, custom, "
                                "diode, hydrostatic and line_tied";

static bool has_own_meaning(const tmk_reader *r, const char *name) {
    for (int i = 0; i < r->given->count; i++)
        if (strcmp(r->given->at[i].section, "define") == 0 &&
            strcasecmp(r->given->at[i].name, name) == 0)
            return true;
    for (const tmk_parameter *p = tmk_problem_of(r)->program->parameters; p && p->name; p++)
        if (strcmp(p->name, name) == 0)
            return true;
    return false;
}

void tmk_name_side_kinds(tmk_reader *r, bool after_definitions) {
    for (int kind = 0; kind < TMK_MIXED; kind++)
        if (kind <= TMK_INFLOW || after_definitions || !has_own_meaning(r, kind_names[kind]))
            tmk_scope_add(&r->formulas->scope, kind_names[kind],
                          (tmk_expression){.constant = true, .value = kind, .kinds = 1U << kind},
                          &(tmk_error){0});
}

/* Why this run cannot have a kind of side, or NULL. */
static const char *obstacle(const tmk_problem *problem, int kind) {
    const tmk_system *system = problem->scheme->system;
    if (kind == TMK_NO_SLIP && !system->viscous)
        return "no_slip needs a viscous system: navier_stokes or mixture";
    if (kind == TMK_CHARACTERISTIC && !system->characteristic)
        return "characteristic needs a gas with no magnetic field, on a fixed Cartesian grid whose "
               "velocities are not staggered";
    if (kind == TMK_DIODE && (!system->energy || system->lagrangian))
        return "diode needs a gas, in cells that do not move";
    if (kind == TMK_HYDROSTATIC && !system->energy)
        return "hydrostatic needs a gas";
    if (kind == TMK_LINE_TIED && !system->field)
        return "line_tied needs a magnetic field: physics.system = mhd";
    return kind == TMK_CUSTOM && !problem->program->boundary
               ? "custom needs a program with a boundary function"
               : NULL;
}

/* Reads a side's formula, and says what the kinds are if it cannot. */
static bool read_kind(tmk_reader *r, const char *section, const char *name, const char *typed,
                      tmk_expression *e) {
    const tmk_scope scope = tmk_reader_scope(r);
    tmk_error error = {0};
    if (tmk_expression_read(&scope, typed, e, &error))
        return true;
    tmk_reader_fault(r, section, name, "%s. The kinds of side are %s", error.message, all_kinds);
    return false;
}

static void read_side(tmk_reader *r, tmk_boundaries *b, const char *section, int side,
                      const char *fallback) {
    const char *name = side_names[side];
    const tmk_entry *entry = tmk_reader_take(r, section, name);
    tmk_formula *formula = tmk_formula_create(r->formulas, 1);
    const tmk_expression *e = formula->values;
    tmk_boundary *kind = &b->sides[side / 2][side % 2];
    *kind = TMK_OUTFLOW;
    b->kind_formulas[side / 2][side % 2] = formula;
    tmk_reader_attribute(r, section, entry ? name : "all", formula, 0);
    if (!read_kind(r, section, name, entry ? entry->value : fallback, formula->values))
        return;
    tmk_reader_resolve(r, section, name, e->text);
    for (int k = TMK_NO_SLIP; k < TMK_MIXED; k++)
        if (e->kinds >> k & 1 && obstacle(b->problem, k)) {
            tmk_reader_fault(r, section, name, "%s", obstacle(b->problem, k));
            return;
        }
    b->kinds |= e->kinds;
    if (!e->constant && e->kinds >> TMK_PERIODIC & 1)
        tmk_reader_fault(r, section, name, "only a whole side can be periodic");
    else if (e->kinds && (!e->constant || tmk_may_be(b, e->value)))
        *kind = e->constant ? (tmk_boundary)e->value : TMK_MIXED;
    else
        tmk_reader_fault(r, section, name, "'%.80s' %s none of %s", e->text,
                         e->kinds ? "gives" : "names", all_kinds);
}

static void read_boundaries(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_boundaries *b = options;
    const int faults = r->faults.count;
    b->problem = tmk_problem_of(r);
    b->system = b->problem->scheme->system;
    b->kinds = 1U << TMK_WALL | 1U << TMK_OUTFLOW; /* these two need nothing more */
    const tmk_entry *all = tmk_reader_take(r, key->section, "all");
    tmk_expression tried = {0};
    if (all)
        read_kind(r, key->section, "all", all->value, &tried);
    for (int side = 0; side < 6; side++) {
        if (side < 2 * r->dim)
            read_side(r, b, key->section, side, tried.text ? tried.text : key->fallback);
        else if (tmk_entries_find(r->given, key->section, side_names[side]) &&
                 tmk_reader_take(r, key->section, side_names[side]))
            tmk_reader_fault(r, key->section, side_names[side], "a %dD case has no such side",
                             r->dim);
    }
    free(tried.text);
    const bool all_read = r->faults.count == faults;
    for (int side = 0; side < 2 * r->dim && all_read; side++)
        if (b->sides[side / 2][side % 2] == TMK_PERIODIC &&
            b->sides[side / 2][1 - side % 2] != TMK_PERIODIC) {
            const int given =
                tmk_entries_find(r->given, key->section, side_names[side]) ? side : side ^ 1;
            tmk_reader_fault(r, key->section, side_names[given],
                             "%s is periodic, so %s must be too", side_names[side],
                             side_names[side ^ 1]);
        }
}

static void read_inflow(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_boundaries *b = options;
    b->inflow = tmk_read_primitives(
        r, key->section, tmk_may_be(b, TMK_INFLOW) || tmk_may_be(b, TMK_CHARACTERISTIC), false);
}

static void read_wall(tmk_reader *r, const tmk_key *key, void *options) {
    static const char *const names[] = {"velocity_x", "velocity_y", "velocity_z", "temperature"};
    tmk_boundaries *b = options;
    tmk_formula *wall = tmk_formula_create(r->formulas, TMK_COUNT(names));
    const bool needed = tmk_may_be(b, TMK_NO_SLIP);
    b->wall = wall;
    for (int v = 0; v < wall->count; v++) {
        const bool exists = v < r->dim || v == 3;
        if (!tmk_reader_formula(r, key->section, names[v], needed && exists ? "0" : NULL, wall, v))
            continue;
        if (!exists && !(wall->values[v].constant && wall->values[v].value == 0))
            tmk_reader_fault(r, key->section, names[v], "a %dD case has no such component", r->dim);
        else if (!needed)
            tmk_text_add(r->notes, "%s.%s has no effect, as no side is no_slip\n", key->section,
                         names[v]);
    }
}

static void declare(tmk_problem *problem, void *options, tmk_text *notes) {
    (void)notes;
    tmk_boundaries *b = options;
    tmk_geometry *g = &problem->setup.geometry;
    bool has_formulas = false;
    for (int side = 0; side < 2 * g->dim; side++) {
        const tmk_boundary kind = b->sides[side / 2][side % 2];
        g->periodic[side / 2] = kind == TMK_PERIODIC;
        g->open[side / 2][side % 2] = kind != TMK_PERIODIC && !tmk_is_closed(kind);
        has_formulas = has_formulas || kind >= TMK_INFLOW;
    }
    if (tmk_may_be(b, TMK_NO_SLIP) || tmk_may_be(b, TMK_LINE_TIED)) {
        b->no_slip =
            (tmk_field){.name = "no-slip wall", .components = 1, .evaluate = tmk_evaluate_zero};
        tmk_setup_add_field(&problem->setup, &b->no_slip);
        problem->no_slip = &b->no_slip;
    }
    tmk_setup_add_operator(&problem->setup,
                           (tmk_operator){.name = "boundary conditions",
                                          .phase = TMK_BOUNDARY,
                                          .writes = {problem->state, problem->no_slip},
                                          .at_start = has_formulas,
                                          .owner = b,
                                          .apply = tmk_boundary_fill});
    tmk_boundary_watch(problem, b);
}

static const tmk_key keys[] = {
    {"boundary", "all, x_lo ... z_hi", TMK_OWN(read_boundaries), .fallback = "outflow",
     .help = "periodic, wall, outflow, inflow, no_slip, characteristic, custom, diode, "
             "hydrostatic, line_tied, or a formula that "
             "chooses among all but the first. A side's own key overrides all."},
    {"inflow", "VARIABLE", TMK_OWN(read_inflow),
     .help = "The state beyond inflow and characteristic sides, with the variables of [initial]."},
    {"wall", "velocity_x/y/z, temperature", TMK_OWN(read_wall), .fallback = "0",
     .help = "Formulas for no_slip sides. A wall moves only along itself. Where its temperature is "
             "0, it is adiabatic."},
    {0},
};

const tmk_module tmk_boundary_module = {{keys, sizeof(tmk_boundaries)}, declare};
