/* The ordinary differential equations of one cell, du/dt = S(u, x, t) + F, with a constant F.
 * Variables here have no capacity in them. */
#ifndef TMK_OPERATORS_SOURCE_CELL_H
#define TMK_OPERATORS_SOURCE_CELL_H

#include "operators/problem.h"

#include <math.h>

typedef struct tmk_sources {
    const tmk_problem *problem;
    const tmk_system *system;
    const tmk_formula *formula;
    bool given; /* by the case or the program */
    /* A bit for each variable whose formula is not just zero; none if the program has a source. */
    unsigned active;
    int splitting;
} tmk_sources;

/* The error that a step may make, relative to a variable's scale. */
#define TMK_SOURCE_TOLERANCE 1e-6

typedef struct {
    const tmk_sources *sources;
    int worker;
    tmk_point point;       /* with the time at the start */
    double dt;             /* of the whole integration */
    const double *forcing; /* F, or NULL */
    bool rough;            /* first order will do, where the change is slight */

    /* What the evaluations so far have found. */
    unsigned changed; /* a bit for each variable whose source was not zero */
    double pressure;  /* at the last, for a gas */
    struct {
        int variable; /* whose source was not finite; otherwise -1 */
        tmk_point where;
        double u[TMK_MAX_COMPONENTS];
    } last;
} tmk_source_cell;

/* What a formula does from the step's end on belongs to the next step. */
static inline double tmk_source_time(double time, double dt) {
    return TMK_MIN(time, (1 - 1e-10) * dt);
}

/* du/dt at a time from the start. A source that is not finite counts as zero, and gives false. */
bool tmk_source_rate(tmk_source_cell *cell, double time, const double *u, double *rate);

/* Zero if the system is no gas. */
double tmk_source_pressure(const tmk_system *system, const double *u);

/* Whether a change is large enough for the step to follow it. */
static inline bool tmk_pressure_has_moved(double before, double after) {
    return (before > 0) & (fabs(after - before) > 0.01 * before);
}

/* As a share of the larger of the two, and at most one. */
double tmk_source_pressure_change(double before, double after);

/* The parts of a variable's scale. `reference` is a gas's density, or else the largest variable. A
 * gas's energy is measured against its pressure, which in fast flow is a small part of it. */
#define TMK_LEAST_SCALE 1e-200

static inline double tmk_plain_scale(double value, double reference) {
    return fabs(value) + 1e-6 * reference;
}

static inline double tmk_energy_scale(double pressure, double energy) {
    return fabs(pressure) + 1e-8 * fabs(energy);
}

/* What a component of the momentum or the field has on top. */
static inline double tmk_vector_scale(int c, double density, double energy_scale) {
    return sqrt((c < TMK_MOMENTUM + 3 ? fabs(density) : 1) * energy_scale);
}

/* Whether one step of Euler's will do for a rough result. */
static inline bool tmk_change_is_slight(double rate, double dt, double scale) {
    return !(dt * fabs(rate) > 3e-3 * scale);
}

/* The error of Heun's step is taken to be that for an exponential with the same two rates:
 * dt (k_2 - k_1)^2 / (6 k). Where they differ much, the source may be stiff or may have switched,
 * and then only a slight change passes. */
static inline bool tmk_heun_is_accurate(double first, double later, double dt, double scale) {
    const double difference = fabs(later - first), k = TMK_MAX(fabs(later), fabs(first)),
                 allowed = (2 * difference > k ? 0.01 : 10) * TMK_SOURCE_TOLERANCE * scale;
    return (difference == 0) | (dt * difference * (difference / k) <= 6 * allowed);
}

/* The size against which each variable's error is measured. */
void tmk_source_scales(const tmk_system *system, const double *u, double pressure, double *scale);

/* Takes from the largest species what others have overshot zero by, if that is within the
 * tolerance. Returns whether the state is then physical. */
bool tmk_source_settle(const tmk_system *system, double *u);

/* What the formulas are given of a cell: its conserved variables, and then its primitive ones. */
void tmk_source_variables(const tmk_system *system, const double *u, double *state);

#endif
