/* The named values that output gives for each cell. Frames hold the first of them: the conserved
 * variables, some primitive ones, derived ones, and fields that have plot names. The other
 * primitive variables follow. */
#ifndef TMK_IO_VARIABLES_H
#define TMK_IO_VARIABLES_H

#include "operators/problem.h"

enum { TMK_MAX_PLOT_VARIABLES = 2 * TMK_MAX_ARRAYS };

typedef struct {
    enum { TMK_CONSERVED, TMK_PRIMITIVE, TMK_DERIVED, TMK_STORED } kind;
    int index;              /* the component, or which of the problem's derived variables */
    const tmk_field *field; /* if stored */
} tmk_origin;

typedef struct {
    const tmk_problem *problem;
    int count, plotted;
    const char *names[TMK_MAX_PLOT_VARIABLES + 1]; /* ending with NULL */
    tmk_origin origins[TMK_MAX_PLOT_VARIABLES];
} tmk_plot_variables;

/* Once the modules have declared. */
tmk_plot_variables tmk_plot_variables_of(const tmk_problem *problem);

/* A box's conserved variables without their capacities, then its primitive ones, for the caller to
 * free. Neither have their offsets, as formulas add those. */
double *tmk_plot_variables_unpack(const tmk_plot_variables *variables, tmk_box box,
                                  const double *state);

/* The first `count` variables over a box, from its state, for the caller to free. */
double *tmk_plot_variables_find(const tmk_plot_variables *variables, int worker, int level,
                                tmk_box box, const double *state, int count);

#endif
