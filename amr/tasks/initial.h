/* initial_data: the case's formulas, averaged over each cell. */
#ifndef TMK_AMR_TASKS_INITIAL_H
#define TMK_AMR_TASKS_INITIAL_H

#include "amr/tasks/job.h"

/* Submits the whole of `job.level`, into a field that has no buffers yet. */
void tmk_initial_submit(tmk_engine *engine, tmk_job job, tmk_level_data *state);

#endif
