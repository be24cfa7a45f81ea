/* The keys that come first: names for formulas, the domain, and the system and the method. */
#include "case/constants.h"
#include "case/eos.h"
#include "case/tables.h"
#include "operators/boundary/boundary.h"
#include "schemes/registry.h"

#include <math.h>
#include <string.h>

static void read_parameters(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const tmk_parameter *parameters = c->problem.program->parameters;
    tmk_name_side_kinds(r, false);
    for (int i = 0; parameters && parameters[i].name; i++) {
        tmk_text fallback = {0};
        tmk_error error = {0};
        tmk_text_add_number(&fallback, *parameters[i].value);
        c->parameters[i] = *parameters[i].value;
        tmk_reader_value(r,
                         &(tmk_key){key->section, parameters[i].name, TMK_KEY_REAL,
                                    .fallback = fallback.at, .least = -INFINITY},
                         &c->parameters[i]);
        if (!tmk_scope_add(&c->formulas.scope, parameters[i].name,
                           (tmk_expression){.constant = true, .value = c->parameters[i]}, &error))
            tmk_reader_fault(r, key->section, parameters[i].name, "%s", error.message);
        free(fallback.at);
    }
}

static char *default_system(const tmk_reader *r, const void *options) {
    (void)options;
    const tmk_program *p = tmk_problem_of(r)->program;
    return tmk_format("%s", p->equations ? p->equations->name : p->system ? p->system : "euler");
}

static void read_definitions(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const tmk_entry *given = tmk_entries_find(r->given, "physics", "system");
    char *system = given && *given->value ? tmk_format("%s", given->value) : default_system(r, c);
    tmk_key_list constants = tmk_constants_find(r, system);
    tmk_constants_name(r, &constants);
    for (int i = 0; i < c->given.count; i++) {
        const tmk_entry *entry = &c->given.at[i];
        if (strcmp(entry->section, key->section) != 0)
            continue;
        /* A faulty definition still gives its name, so that its uses add no faults of their own. */
        tmk_expression meaning = {0};
        if (!tmk_reader_expression(r, key->section, entry->name, "", &meaning))
            meaning = (tmk_expression){.constant = true, .value = 1};
        tmk_error error = {0};
        if (!tmk_scope_add(&c->formulas.scope, entry->name, meaning, &error))
            tmk_reader_fault(r, key->section, entry->name, "%s", error.message);
        tmk_constants_name(r, &constants);
    }
    tmk_name_side_kinds(r, true);
    free((void *)constants.at);
    free(system);
}

static void check_hi(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_geometry *g = &((tmk_case *)options)->problem.setup.geometry;
    g->dim = r->dim;
    for (int d = g->dim; d < 3; d++) {
        g->cells[d] = 1;
        g->hi[d] = 1;
    }
    for (int d = 0; d < g->dim && tmk_entries_find(r->resolved, key->section, "lo"); d++) {
        if (g->hi[d] > g->lo[d] && isnormal((g->hi[d] - g->lo[d]) / TMK_MAX_EXTENT))
            continue;
        tmk_reader_fault(r, key->section, key->name,
                         "in %c, %g must be above domain.lo, which is %g", 'x' + d, g->hi[d],
                         g->lo[d]);
        return;
    }
}

static void read_mapping(tmk_reader *r, const tmk_key *key, void *options) {
    const bool mapped = tmk_reader_has_section(r, key->section);
    tmk_formula *mapping = tmk_formula_create(r->formulas, 2);
    for (int d = 0; d < 2; d++) {
        const char *name = d ? "y" : "x";
        const tmk_name_set *uses = &mapping->values[d].uses;
        if (!tmk_reader_take(r, key->section, name) && mapped)
            tmk_reader_fault(r, key->section, name, "this key is missing");
        tmk_reader_formula(r, key->section, name, NULL, mapping, d);
        if (tmk_uses(uses, TMK_NAME_LEVEL))
            tmk_reader_fault(r, key->section, name, "this must be the same on every level");
        if (tmk_uses(uses, TMK_NAME_X) || tmk_uses(uses, TMK_NAME_X + 1) ||
            tmk_uses(uses, TMK_NAME_T))
            tmk_reader_fault(r, key->section, name,
                             "a mapping is a function of xi and eta, not of x, y or t");
    }
    if (mapped && r->dim != 2)
        tmk_reader_fault(r, key->section, "x", "only a 2D grid can be mapped");
    else if (mapped)
        r->formulas->mapping = ((tmk_case *)options)->problem.setup.geometry.mapping = mapping;
}

static void choose_simd(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    tmk_error error = {0};
    if (!tmk_isa_choose(c->simd, &c->isa, &error))
        tmk_reader_fault(r, key->section, key->name, "%s", error.message);
}

static char *default_method(const tmk_reader *r, const void *options) {
    (void)options;
    return tmk_format("%s", tmk_problem_of(r)->scheme->name);
}

static char *default_riemann(const tmk_reader *r, const void *options) {
    (void)options;
    return tmk_format("%s", tmk_problem_of(r)->scheme->solvers[0]);
}

/* With what has been read so far of the system and the method. */
static void choose_scheme(tmk_reader *r, const tmk_key *key, void *options) {
    tmk_case *c = options;
    const tmk_equations *own = c->problem.program->equations;
    const tmk_query query = {.system = c->system,
                             .method = c->method,
                             .own = own ? own->name : NULL,
                             .dim = r->dim,
                             .mapped = r->formulas->mapping != NULL,
                             .isa = c->isa};
    tmk_error error = {0};
    const tmk_scheme *found = tmk_registry_find(&query, &error);
    c->problem.scheme = found ? tmk_registry_copy(found, &c->fitting) : NULL;
    if (!found)
        tmk_reader_fault(r, key->section, key->name, "%s", error.message);
}

static void choose_riemann(tmk_reader *r, const tmk_key *key, void *options) {
    const tmk_case *c = options;
    tmk_scheme *scheme = c->problem.scheme;
    scheme->solver = tmk_word_index(scheme->solvers, c->riemann);
    if (scheme->solver >= 0)
        return;
    char *choices = tmk_word_list(scheme->solvers);
    tmk_reader_fault(r, key->section, key->name,
                     "'%.80s' does not work with %s and %s; choose from: %s", c->riemann, c->system,
                     scheme->name, choices);
    free(choices);
}

static const tmk_key keys[] = {
    {"table", "NAME", TMK_OWN(tmk_read_tables), .may_change = true,
     .help = "A text file, whose path starts at the case file. Formulas may then use NAME(x), "
             "which is linear in the file's first two columns of numbers."},
    {"parameters", "NAME", TMK_OWN(read_parameters),
     .help = "A number that your own program declares. Formulas may use it by name."},
    {"define", "NAME", TMK_OWN(read_definitions),
     .help = "A formula that later ones, and all other keys, may use by name."},
    {"domain", "cells", TMK_INTEGER(tmk_case, problem.setup.geometry.cells),
     .shape = TMK_SETS_DIRECTIONS, .required = true, .least = 1, .most = TMK_MAX_EXTENT,
     .stand_ins = TMK_WORDS("1", "1 1", "1 1 1"),
     .help = "Cells of level 0 in each direction. The list's length, 1 to 3, is the dimension."},
    {"domain", "lo", TMK_REAL(tmk_case, problem.setup.geometry.lo), .shape = TMK_BY_DIRECTION,
     .required = true, .least = -INFINITY, .help = "The low corner."},
    {"domain", "hi", TMK_REAL(tmk_case, problem.setup.geometry.hi), .shape = TMK_BY_DIRECTION,
     .required = true, .least = -INFINITY, .then = check_hi, .help = "The high corner."},
    {"mapping", "x, y", TMK_OWN(read_mapping),
     .help = "In 2D, the physical place as formulas of xi and eta, which [domain] then spans. It "
             "needs the wave method."},
    {"runtime", "simd", TMK_WORD(tmk_case, simd), .fallback = "auto", .may_change = true,
     .then = choose_simd,
     .help = "The kernels to use: auto, avx512, avx2 or baseline. All give the same bits."},
    {"physics", "system", TMK_WORD(tmk_case, system), .fallback = "euler", .choose = default_system,
     .stand_ins = TMK_WORDS("euler", "navier_stokes", "mixture", "mhd", "acoustics", "advection"),
     .then = choose_scheme,
     .help = "The equations: a system of the last table, or your own program's, which are then the "
             "default."},
    {"scheme", "method", TMK_WORD(tmk_case, method),
     .fallback = "the system's first in the last table", .choose = default_method,
     .stand_ins = TMK_WORDS("ctu", "split", "muscl", "wave", "weno", "remap", "lagrange"),
     .then = choose_scheme, .help = "The method."},
    {"scheme", "riemann", TMK_WORD(tmk_case, riemann),
     .fallback = "the method's first in the last table", .choose = default_riemann,
     .then = choose_riemann, .help = "The Riemann solver."},
    {"physics", "eos", TMK_CHOICE(tmk_case, eos, "ideal", "stiffened"), .fallback = "ideal",
     .applies = tmk_scheme_is_for_gas, .then = tmk_check_eos, .help = "The equation of state."},
    {"physics", "pressure_offset", TMK_REAL(tmk_case, pressure_offset),
     .applies = tmk_may_be_stiffened, .then = tmk_apply_pressure_offset,
     .help = "Of a stiffened gas, whose pressure is (gamma - 1) rho e - gamma pressure_offset."},
    {0},
};

const tmk_key_table tmk_problem_keys = {keys};
