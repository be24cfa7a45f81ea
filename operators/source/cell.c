#include "operators/source/cell.h"

#include "operators/primitives.h"

#include <math.h>
#include <string.h>

void tmk_source_variables(const tmk_system *system, const double *u, double *state) {
    for (int c = 0; c < system->variables; c++)
        state[c] = u[c];
    system->to_primitive(system, u, 1, state + system->variables, 1, 1);
}

static void evaluate_given(tmk_source_cell *cell, const tmk_point *point, const double *u,
                           double *rate) {
    const tmk_sources *self = cell->sources;
    const tmk_system *system = self->system;
    const tmk_program *program = self->problem->program;
    double state[2 * TMK_MAX_COMPONENTS], x[3];
    tmk_source_variables(system, u, state);
    cell->pressure = system->energy ? state[system->variables + system->energy] : 0;
    tmk_formula_of_state(self->formula, cell->worker, point, state, rate);
    if (!program->source)
        return;
    tmk_position(&self->problem->setup.geometry, cell->worker, point, x);
    tmk_add_offsets(system, system->conserved, 1, state);
    program->source(program->context, x, point->t, state, rate);
}

bool tmk_source_rate(tmk_source_cell *cell, double time, const double *u, double *rate) {
    const int count = cell->sources->system->variables;
    tmk_point point = cell->point;
    point.t += tmk_source_time(time, cell->dt);
    for (int c = 0; c < count; c++)
        rate[c] = 0;
    evaluate_given(cell, &point, u, rate);
    cell->last.variable = -1;
    for (int c = count - 1; c >= 0; c--)
        if (!isfinite(rate[c])) {
            rate[c] = 0;
            cell->last.variable = c;
            cell->last.where = point;
            memcpy(cell->last.u, u, (size_t)count * sizeof(double));
        }
    for (int c = 0; c < count; c++) {
        cell->changed |= (unsigned)(rate[c] != 0) << c;
        rate[c] += cell->forcing ? cell->forcing[c] : 0;
    }
    return cell->last.variable < 0;
}

double tmk_source_pressure(const tmk_system *system, const double *u) {
    double w[TMK_MAX_COMPONENTS];
    if (!system->energy)
        return 0;
    system->to_primitive(system, u, 1, w, 1, 1);
    return w[system->energy];
}

double tmk_source_pressure_change(double before, double after) {
    return fmin(fabs(after - before) / fmax(after, before), 1);
}

void tmk_source_scales(const tmk_system *system, const double *u, double pressure, double *scale) {
    const int energy = system->energy;
    double largest = TMK_LEAST_SCALE;
    for (int c = 0; c < system->variables && !energy; c++)
        largest = TMK_MAX(largest, fabs(u[c]));
    for (int c = 0; c < system->variables; c++)
        scale[c] = tmk_plain_scale(u[c], energy ? fabs(u[TMK_DENSITY]) : largest);
    if (!energy)
        return;
    scale[energy] = tmk_energy_scale(pressure, u[energy]);
    for (int c = TMK_MOMENTUM; c < energy; c++)
        scale[c] += tmk_vector_scale(c, u[TMK_DENSITY], scale[energy]);
}

bool tmk_source_settle(const tmk_system *system, double *u) {
    int largest = -1;
    double owed = 0;
    for (int c = 0; c < system->variables && system->species > 0; c++) {
        if (system->conserved[c].kind != TMK_FRACTION)
            continue;
        largest = largest < 0 || u[c] > u[largest] ? c : largest;
        if (u[c] < 0 && u[c] > -TMK_SOURCE_TOLERANCE * u[TMK_DENSITY]) {
            owed -= u[c];
            u[c] = 0;
        }
    }
    if (owed > 0)
        u[largest] -= owed;
    /* The test takes a whole state, and no capacity changes its outcome. */
    double state[TMK_MAX_COMPONENTS];
    for (int c = 0; c < system->components; c++)
        state[c] = c < system->variables ? u[c] : 1;
    return system->admissible(system, state, 1);
}
