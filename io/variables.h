/* The named values that output gives for each cell. Frames hold the first of them: the conserved
 * variables, some primitive ones, and any geometry. The other primitive variables follow. */
#ifndef TMK_IO_VARIABLES_H
#define TMK_IO_VARIABLES_H

#include "amr/setup.h"

enum { TMK_MAX_PLOT_VARIABLES = 2 * TMK_MAX_COMPONENTS + 3 };

typedef enum { TMK_CONSERVED, TMK_PRIMITIVE, TMK_LEVEL_SET, TMK_NODE } tmk_origin;

typedef struct {
    int count, plotted;
    const char *names[TMK_MAX_PLOT_VARIABLES + 1]; /* ending with NULL */
    tmk_origin origin[TMK_MAX_PLOT_VARIABLES];
    int index[TMK_MAX_PLOT_VARIABLES]; /* the variable, or the node's side */
} tmk_plot_variables;

tmk_plot_variables tmk_plot_variables_of(const tmk_setup *setup);

/* A box's conserved variables without their weights, then its primitive ones; the caller frees it.
 */
double *tmk_plot_variables_unpack(const tmk_setup *setup, tmk_box box, const double *state);

/* The first `count` fields over a box, from its state, for the caller to free. */
double *tmk_plot_variables_find(const tmk_setup *setup, int worker, int level, tmk_box box,
                                const double *state, int count);

#endif
