#include "physics/custom/custom.h"

#include <math.h>
#include <string.h>

static int count_variables(const tmk_equations *equations) {
    int count = 0;
    while (equations->variables[count].name)
        count++;
    return count;
}

bool tmk_custom_is_physical(const tmk_system *system, const double *u) {
    const tmk_equations *equations = system->program->equations;
    for (int c = 0; equations->variables[c].name; c++)
        if (!isfinite(u[c]) || (equations->variables[c].positive && u[c] <= 0))
            return false;
    return !equations->physical || equations->physical(system->program->context, u);
}

static void pick(const tmk_system *system, const double *u, ptrdiff_t stride, double *cell) {
    for (int c = 0; system->program->equations->variables[c].name; c++)
        cell[c] = u[c * stride];
}

static bool admissible(const tmk_system *system, const double *u, ptrdiff_t stride) {
    double cell[TMK_MAX_COMPONENTS] = {0};
    pick(system, u, stride, cell);
    return tmk_custom_is_physical(system, cell);
}

static void copy(const tmk_system *system, const double *from, ptrdiff_t from_stride, double *to,
                 ptrdiff_t to_stride, ptrdiff_t count) {
    for (int c = 0; system->program->equations->variables[c].name; c++)
        memmove(to + c * to_stride, from + c * from_stride, (size_t)count * sizeof(double));
}

static tmk_speeds speeds(const tmk_system *system, const double dx[3], const double *u,
                         ptrdiff_t stride, ptrdiff_t count) {
    (void)dx;
    tmk_speeds found = {.admissible = true};
    for (ptrdiff_t i = 0; i < count; i++) {
        double cell[TMK_MAX_COMPONENTS] = {0};
        pick(system, u + i, stride, cell);
        const bool physical = tmk_custom_is_physical(system, cell);
        found.admissible = found.admissible && physical;
        for (int d = 0; d < 3 && physical && d < system->dim; d++) {
            double slowest = 0, fastest = 0;
            system->program->equations->speeds(system->program->context, d, cell, &slowest,
                                               &fastest);
            found.speed[d] = fmax(found.speed[d], fmax(-slowest, fastest));
        }
    }
    return found;
}

static void apply_floor(const tmk_system *system, const double *scale, double *u,
                        ptrdiff_t stride) {
    const tmk_quantity *variables = system->program->equations->variables;
    bool empty = false;
    for (int c = 0; variables[c].name; c++)
        if (variables[c].positive && u[c * stride] < 1e-12 * scale[c]) {
            u[c * stride] = 1e-12 * scale[c];
            empty = true;
        }
    for (int c = 0; variables[c].name && empty; c++)
        if (variables[c].axis)
            u[c * stride] = 0;
}

void tmk_custom_describe(tmk_system *system, tmk_variable *variables) {
    const tmk_equations *equations = system->program->equations;
    const int count = count_variables(equations);
    for (int c = 0; c < count; c++) {
        const tmk_quantity *q = &equations->variables[c];
        variables[c] =
            (tmk_variable){.name = q->name,
                           .kind = q->axis       ? (tmk_variable_kind)(TMK_VECTOR_X + q->axis - 'x')
                                   : q->positive ? TMK_POSITIVE
                                                 : TMK_SCALAR};
    }
    *system = (tmk_system){.name = equations->name,
                           .dim = system->dim,
                           .program = system->program,
                           .variables = count,
                           .components = count,
                           .conserved = variables,
                           .primitive = variables,
                           .inadmissible = "the state is not physical",
                           .to_primitive = copy,
                           .to_conserved = copy,
                           .max_speeds = speeds,
                           .admissible = admissible,
                           .floor = apply_floor};
}
