/* Finding the key behind a fault that showed only when its formula was evaluated. */
#include "case/sides.h"

#include <math.h>
#include <string.h>

static void blame_medium(const tmk_case *c, const tmk_failure *failure, tmk_error *error) {
    const char *weight = failure->formula == TMK_FORMULA_CAPACITIES
                             ? c->setup.scheme->system->capacities[(int)failure->values[0]].key
                             : NULL;
    for (int i = c->given.count - 1; i >= 0; i--) {
        const tmk_entry *e = &c->given.at[i];
        const bool medium = strcmp(e->section, "medium") == 0 &&
                            (weight ? strcmp(e->name, weight) == 0
                                    : strstr(e->name, "velocity") || strstr(e->name, "stream"));
        if (medium ||
            (strcmp(e->section, "mapping") == 0 && failure->formula == TMK_FORMULA_CAPACITIES))
            tmk_error_prefix(error, "%s: %s.%s: ", e->origin, e->section, e->name);
    }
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

static void blame_key(const tmk_case *c, const char *section, const char *name, tmk_error *error) {
    const tmk_entry *entry = tmk_entries_find(&c->given, section, name);
    if (entry)
        tmk_error_prefix(error, "%s: %s.%s: ", entry->origin, section, name);
}

static void blame_side(const tmk_case *c, const char *side, tmk_error *error) {
    blame_key(c, "boundary", tmk_entries_find(&c->given, "boundary", side) ? side : "all", error);
}

void tmk_case_blame(const tmk_case *c, const tmk_failure *failure, tmk_error *error) {
    if (failure->kind == TMK_NO_FAILURE || failure->formula == TMK_FORMULA_CUSTOM)
        return;
    if (failure->formula == TMK_FORMULA_WALL || failure->formula == TMK_FORMULA_BODY) {
        const char *section = failure->formula == TMK_FORMULA_WALL ? "wall" : "body";
        for (int i = c->given.count - 1; i >= 0; i--)
            if (strcmp(c->given.at[i].section, section) == 0)
                tmk_error_prefix(error, "%s: %s.%s: ", c->given.at[i].origin, section,
                                 c->given.at[i].name);
        return;
    }
    if (failure->formula == TMK_FORMULA_CAPACITIES || failure->formula == TMK_FORMULA_FLOW) {
        blame_medium(c, failure, error);
        return;
    }
    const tmk_system *system = c->setup.scheme->system;
    if (failure->formula == TMK_FORMULA_SOURCE)
        blame_key(c, "source", system->conserved[failure->variable].name, error);
    else if (failure->formula == TMK_FORMULA_WHERE || failure->formula == TMK_FORMULA_ONLY_WHERE)
        blame_key(c, "refine", failure->formula == TMK_FORMULA_WHERE ? "where" : "only_where",
                  error);
    else if (failure->formula < TMK_FORMULA_SIDE)
        blame_key(c, failure->formula == TMK_FORMULA_INITIAL ? "initial" : "inflow",
                  system->primitive[faulty_variable(system, failure->values)].name, error);
    else
        blame_side(c, tmk_side_names[failure->formula - TMK_FORMULA_SIDE], error);
}
