/* The totals of the conserved components, which are those of level 0. Each brick is summed by
 * itself, and base/sum.h adds the bricks, so no bit depends on the patches. */
#ifndef TMK_AMR_TASKS_TOTALS_H
#define TMK_AMR_TASKS_TOTALS_H

#include "amr/tasks/job.h"

/* Adds a patch of level 0 to its bundle's sums, unless average_down is still to change the bundle.
 * The first patch starts them anew, so a task that changes the state goes through all in order. */
void tmk_totals_add(const tmk_job *job, int patch, const double *state);

#endif
