/* gauges.csv: after each coarse step, all plot variables of the finest cell at each of some points.
 */
#ifndef TMK_IO_GAUGES_H
#define TMK_IO_GAUGES_H

#include "amr/tasks/job.h"
#include "io/table.h"
#include "io/variables.h"

typedef struct {
    const char *name; /* needs no quoting */
    double at[3];
} tmk_gauge;

typedef TMK_LIST(tmk_gauge) tmk_gauge_list;
typedef struct tmk_gauges tmk_gauges;

extern const tmk_codelet tmk_gauge_codelet;

/* These three work as those of io/statistics.h do. */
tmk_gauges *tmk_gauges_open(tmk_engine *engine, const tmk_plot_variables *variables,
                            const tmk_gauge_list *list, const char *directory, int64_t step,
                            tmk_error *error);
void tmk_gauges_take(tmk_gauges *gauges, const tmk_hierarchy *hierarchy, tmk_error *error);
void tmk_gauges_close(tmk_gauges *gauges);

#endif
