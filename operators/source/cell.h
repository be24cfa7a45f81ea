/* The ordinary differential equations of one cell, du/dt = S(u, x, t) + F, with a constant F.
 * Variables here have no capacity in them. */
#ifndef TMK_OPERATORS_SOURCE_CELL_H
#define TMK_OPERATORS_SOURCE_CELL_H

#include "operators/problem.h"

typedef struct tmk_sources {
    const tmk_problem *problem;
    const tmk_system *system;
    const tmk_formula *formula;
    bool given; /* by the case or the program */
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

/* du/dt at a time from the start. A source that is not finite counts as zero, and gives false. */
bool tmk_source_rate(tmk_source_cell *cell, double time, const double *u, double *rate);

/* Zero if the system is no gas. */
double tmk_source_pressure(const tmk_system *system, const double *u);

/* As a share of the larger of the two, and at most one. */
double tmk_source_pressure_change(double before, double after);

/* The size against which each variable's error is measured. */
void tmk_source_scales(const tmk_system *system, const double *u, double pressure, double *scale);

/* Takes from the largest species what others have overshot zero by, if that is within the
 * tolerance. Returns whether the state is then physical. */
bool tmk_source_settle(const tmk_system *system, double *u);

#endif
