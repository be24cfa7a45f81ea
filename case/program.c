#include "case/program.h"

#include "case/reader.h"
#include "schemes/registry.h"

#include <math.h>
#include <string.h>

static bool check_variable(const tmk_quantity *variables, int c, tmk_error *error) {
    static const char *const taken[] = {"x",       "y",         "z",         "t",       "step",
                                        "time",    "dt",        "cells",     "level",   "gauge",
                                        "samples", "splitting", "level_set", "node_lo", NULL};
    const tmk_quantity *v = &variables[c];
    if (c == TMK_MAX_COMPONENTS - 1)
        return TMK_REFUSE(error, "there may be at most %d variables", c);
    if (!tmk_is_plain_name(v->name, 31))
        return TMK_REFUSE(
            error, "the name '%.64s' must be up to 31 lower-case letters, digits and _", v->name);
    bool repeated = tmk_word_index(taken, v->name) >= 0;
    for (int other = 0; other < c; other++)
        repeated = repeated || strcmp(variables[other].name, v->name) == 0;
    if (repeated)
        return TMK_REFUSE(error, "the name '%s' already has a meaning", v->name);
    if (v->axis && (v->positive || v->axis < 'x' || v->axis > 'z' ||
                    (v->axis > 'x' && (c == 0 || v[-1].axis != v->axis - 1))))
        return TMK_REFUSE(error,
                          "%s: a vector's components have the axes 'x', 'y' and 'z' in turn, and "
                          "are not positive",
                          v->name);
    return true;
}

static bool check_equations(const tmk_equations *e, tmk_error *error) {
    if (!e->name || !e->variables || !e->variables->name || !e->flux || !e->speeds)
        return TMK_REFUSE(error, "they need a name, variables, a flux and speeds");
    if (!tmk_is_plain_name(e->name, TMK_NAME_LENGTH) ||
        tmk_registry_find(&(tmk_query){.system = e->name, .dim = 1, .isa = tmk_isa_widest()},
                          &(tmk_error){0}))
        return TMK_REFUSE(error,
                          "their name '%.64s' must be new, and of lower-case letters, digits and _",
                          e->name);
    for (int c = 0; e->variables[c].name; c++)
        if (!check_variable(e->variables, c, error))
            return false;
    return true;
}

bool tmk_program_check(const tmk_program *program, tmk_error *error) {
    if (program->equations && !check_equations(program->equations, error)) {
        tmk_error_prefix(error, "the program's equations: ");
        return false;
    }
    for (int i = 0; program->parameters && program->parameters[i].name; i++) {
        const tmk_parameter *p = &program->parameters[i];
        if (i == TMK_MAX_PARAMETERS || !tmk_is_plain_name(p->name, TMK_NAME_LENGTH) || !p->value ||
            !isfinite(*p->value))
            return TMK_REFUSE(error,
                              "the program's parameter '%.64s': there may be %d, each with a "
                              "finite default and a name of lower-case letters, digits and _",
                              p->name, TMK_MAX_PARAMETERS);
    }
    return true;
}

void tmk_read_parameters(tmk_reader *r, const tmk_key *key) {
    const tmk_parameter *parameters = r->c->program->parameters;
    for (int i = 0; parameters && parameters[i].name; i++) {
        tmk_text fallback = {0};
        tmk_error error = {0};
        tmk_text_add_number(&fallback, *parameters[i].value);
        r->c->parameters[i] = *parameters[i].value;
        tmk_reader_value(r,
                         &(tmk_key){key->section, parameters[i].name, TMK_KEY_REAL,
                                    .fallback = fallback.at, .least = -INFINITY},
                         &r->c->parameters[i]);
        if (!tmk_scope_add(&r->c->scope, parameters[i].name,
                           (tmk_expression){.constant = true, .value = r->c->parameters[i]},
                           &error))
            tmk_reader_fault(r, key->section, parameters[i].name, "%s", error.message);
        free(fallback.at);
    }
}
