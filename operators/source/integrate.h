/* Integrates a cell's source with control of the error, by the cheapest of three methods that will
 * do: one step of Heun's, for a mild source; the pair of Bogacki and Shampine (1989), which also
 * finds where a rate switches off; and CVODE, for a stiff one. */
#ifndef TMK_OPERATORS_SOURCE_INTEGRATE_H
#define TMK_OPERATORS_SOURCE_INTEGRATE_H

#include "operators/source/stiff.h"

typedef enum {
    TMK_INTEGRATED,
    TMK_NOT_FINITE, /* as the cell's `last` says */
    TMK_UNRESOLVED  /* no method reached the end, in the steps that it was allowed */
} tmk_integration;

/* Advances `u` over the cell's step, and gives the change in pressure over the larger of its two
 * values. A source that ends a physical state, as cooling may, leaves one that is not, for the
 * repairs. `solver` is as for tmk_stiff_advance(). */
tmk_integration tmk_source_integrate(tmk_source_cell *cell, tmk_stiff_solver **solver, double *u,
                                     double *pressure_change);

#endif
