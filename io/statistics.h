/* Averages of formulas over the uncovered cells: over the whole volume, on planes, and in shells.
 * Each patch sums its own cells, and rank 0 adds those sums in the order of the patches. */
#ifndef TMK_IO_STATISTICS_H
#define TMK_IO_STATISTICS_H

#include "amr/tasks/job.h"
#include "io/table.h"
#include "io/variables.h"

typedef enum { TMK_PLANE_X, TMK_SHELL = 3, TMK_VOLUME, TMK_AVERAGES } tmk_average;

/* The names of each kind, for keys and files. */
extern const char *const tmk_average_names[TMK_AVERAGES];
extern const tmk_codelet tmk_statistics_codelet;

typedef struct {
    const tmk_formula *formula; /* with a value for each */
    int count;
    const char *names[TMK_MAX_COMPONENTS];
    tmk_average kinds[TMK_MAX_COMPONENTS];
    int steps, level; /* between rows; whose cells give the planes and the shells' width */
    int axis;         /* one more than the direction of cylindrical shells, or zero */
    double centre[3];
} tmk_statistics_options;

typedef struct tmk_statistics tmk_statistics;

/* Only the rank that is given a directory writes. It keeps the rows there from before `step`. */
tmk_statistics *tmk_statistics_open(tmk_engine *engine, const tmk_plot_variables *variables,
                                    const tmk_statistics_options *options, const char *directory,
                                    int64_t step, tmk_error *error);
/* Collective. Writes the rows of the last call's tasks, and submits those for `hierarchy`, if any.
 */
void tmk_statistics_take(tmk_statistics *statistics, const tmk_hierarchy *hierarchy,
                         tmk_error *error);
/* No tasks may be pending. */
void tmk_statistics_close(tmk_statistics *statistics);

#endif
