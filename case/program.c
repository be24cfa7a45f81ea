#include "case/program.h"

#include "base/text.h"
#include "input/reader.h"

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
    /* Later systems are not listed, since programs may have taken their names already. */
    static const char *const taken[] = {"euler",     "navier_stokes", "mixture", "mhd",
                                        "acoustics", "advection",     NULL};
    if (!e->name || !e->variables || !e->variables->name || !e->flux || !e->speeds)
        return TMK_REFUSE(error, "they need a name, variables, a flux and speeds");
    if (!tmk_is_plain_name(e->name, TMK_NAME_LENGTH) || tmk_word_index(taken, e->name) >= 0)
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
