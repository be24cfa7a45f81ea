#include "operators/source/integrate.h"

#include <math.h>
#include <string.h>

/* Explicit steps before CVODE is tried, and after it has failed. */
enum { FEW_STEPS = 60, MANY_STEPS = 100000 };

/* The product of the step and the fastest rate of decay from which a source counts as stiff. */
static const double stiffness = 50;

typedef struct {
    tmk_source_cell *cell;
    const tmk_system *system;
    double time, step, pressure;
    double *u, rate[TMK_MAX_COMPONENTS], scale[TMK_MAX_COMPONENTS];
} integrator;

static void accept(integrator *g, const double *u, double time) {
    memcpy(g->u, u, (size_t)g->system->variables * sizeof(double));
    g->time = time;
    g->pressure = g->cell->pressure;
}

/* Sets `stiff` if the step fails, and explicit ones are no use. */
static bool try_heun(integrator *g, bool *stiff) {
    const int count = g->system->variables;
    const double dt = g->cell->dt;
    double u[TMK_MAX_COMPONENTS] = {0}, later[TMK_MAX_COMPONENTS], first = 0, change = 0;
    for (int c = 0; c < count; c++)
        u[c] = g->u[c] + dt * g->rate[c];
    bool good = tmk_source_rate(g->cell, dt, u, later);
    for (int c = 0; c < count; c++) {
        u[c] = g->u[c] + 0.5 * dt * (g->rate[c] + later[c]);
        const double difference = fabs(later[c] - g->rate[c]);
        if (difference == 0)
            continue;
        good = good && tmk_heun_is_accurate(g->rate[c], later[c], dt, g->scale[c]);
        first = TMK_MAX(first, fabs(g->rate[c]) / g->scale[c]);
        change = TMK_MAX(change, difference / g->scale[c]);
    }
    *stiff = change > stiffness * first && first > 0;
    if (!good || !tmk_source_settle(g->system, u))
        return false;
    accept(g, u, dt);
    return true;
}

/* One step of Bogacki and Shampine's pair. Returns its error over the tolerance, or infinity if it
 * gives no physical state with a finite rate. */
static double try_step(integrator *g, double h, double *u, double *last) {
    const int count = g->system->variables;
    const double *k1 = g->rate;
    double k2[TMK_MAX_COMPONENTS], k3[TMK_MAX_COMPONENTS], error = 0;
    for (int c = 0; c < count; c++)
        u[c] = g->u[c] + 0.5 * h * k1[c];
    if (!tmk_source_rate(g->cell, g->time + 0.5 * h, u, k2))
        return INFINITY;
    for (int c = 0; c < count; c++)
        u[c] = g->u[c] + 0.75 * h * k2[c];
    if (!tmk_source_rate(g->cell, g->time + 0.75 * h, u, k3))
        return INFINITY;
    for (int c = 0; c < count; c++)
        u[c] = g->u[c] + h * (k1[c] + (3 * (k2[c] - k1[c]) + 4 * (k3[c] - k1[c])) / 9);
    if (!tmk_source_settle(g->system, u) || !tmk_source_rate(g->cell, g->time + h, u, last))
        return INFINITY;
    for (int c = 0; c < count; c++) {
        /* The pair's estimate vanishes for some long steps, which the second term catches. */
        const double estimate =
                         fabs(6 * (k2[c] - k1[c]) + 8 * (k3[c] - k1[c]) - 9 * (last[c] - k1[c])) /
                         72,
                     bend = fabs(k1[c] - 2 * k2[c] + last[c]) / 72;
        error = fmax(error, h * fmax(estimate, bend) /
                                fmax(g->scale[c], g->system->energy ? 0 : fabs(u[c])));
    }
    return error / TMK_SOURCE_TOLERANCE;
}

/* Whether so little is left of a gas's pressure that rounding has the say. */
static bool is_exhausted(const integrator *g) {
    return g->system->energy && g->pressure < 1e-12 * g->u[g->system->energy];
}

/* Stops at the end, after so many tries, or once steps have become too short to move the time.
 * Returns whether the last try gave no physical state with a finite rate. */
static bool advance_explicitly(integrator *g, int tries) {
    const double dt = g->cell->dt;
    double error = 0;
    for (; tries > 0 && g->time < dt && g->step > 1e-13 * g->time + 1e-25 * dt && !is_exhausted(g);
         tries--) {
        const double h = fmin(g->step, dt - g->time);
        double u[TMK_MAX_COMPONENTS] = {0}, last[TMK_MAX_COMPONENTS] = {0};
        error = try_step(g, h, u, last);
        g->step = h * fmin(fmax(0.9 / cbrt(error), 0.2), 5);
        if (!(error <= 1))
            continue;
        accept(g, u, h < dt - g->time ? g->time + h : dt);
        memcpy(g->rate, last, sizeof last);
        tmk_source_scales(g->system, g->u, g->pressure, g->scale);
    }
    return isinf(error);
}

/* A rate that is not finite for a state that is not physical is no fault of the source. */
static bool source_has_failed(tmk_source_cell *cell) {
    return cell->last.variable >= 0 && tmk_source_settle(cell->sources->system, cell->last.u);
}

static tmk_integration finish(integrator *g, tmk_stiff_solver **solver, bool stiff) {
    tmk_source_cell *cell = g->cell;
    if (!stiff)
        advance_explicitly(g, FEW_STEPS);
    if (g->time == cell->dt)
        return TMK_INTEGRATED;
    if (tmk_stiff_advance(solver, cell, g->time, g->u)) {
        g->pressure = tmk_source_pressure(g->system, g->u);
        return TMK_INTEGRATED;
    }
    const bool blocked = advance_explicitly(g, MANY_STEPS);
    if (g->time == cell->dt)
        return TMK_INTEGRATED;
    if (source_has_failed(cell))
        return TMK_NOT_FINITE;
    if (!blocked && !is_exhausted(g))
        return TMK_UNRESOLVED;
    for (int c = 0; c < g->system->variables; c++)
        g->u[c] += (cell->dt - g->time) * g->rate[c];
    return TMK_INTEGRATED;
}

/* Takes one step of Euler's if that changes no variable by much. */
static bool try_euler(integrator *g) {
    const int count = g->system->variables;
    for (int c = 0; c < count; c++)
        if (!tmk_change_is_slight(g->rate[c], g->cell->dt, g->scale[c]))
            return false;
    for (int c = 0; c < count; c++)
        g->u[c] += g->cell->dt * g->rate[c];
    return true;
}

tmk_integration tmk_source_integrate(tmk_source_cell *cell, tmk_stiff_solver **solver, double *u,
                                     double *pressure_change) {
    integrator g; /* whose arrays would take long to clear */
    g.cell = cell;
    g.system = cell->sources->system;
    g.time = 0;
    g.step = cell->dt;
    g.u = u;
    *pressure_change = 0;
    if (!tmk_source_rate(cell, 0, u, g.rate))
        return source_has_failed(cell) ? TMK_NOT_FINITE : TMK_INTEGRATED;
    const double before = g.pressure = cell->pressure;
    bool stiff = false;
    tmk_source_scales(g.system, u, before, g.scale);
    if (cell->rough && try_euler(&g))
        return TMK_INTEGRATED;
    /* A state that is not physical belongs to a step that has failed already. */
    const tmk_integration result = try_heun(&g, &stiff) || !tmk_source_settle(g.system, u)
                                       ? TMK_INTEGRATED
                                       : finish(&g, solver, stiff);
    if (tmk_pressure_has_moved(before, g.pressure))
        *pressure_change = tmk_source_pressure_change(before, tmk_source_pressure(g.system, u));
    return result;
}
