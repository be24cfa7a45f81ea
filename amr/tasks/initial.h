/* initial_data: the first state of a level, from its fields and its operators. */
#ifndef TMK_AMR_TASKS_INITIAL_H
#define TMK_AMR_TASKS_INITIAL_H

#include "amr/tasks/job.h"

/* Submits the whole of `job.level`, into level data that has no buffers yet. */
void tmk_initial_submit(tmk_engine *engine, tmk_job job, tmk_level_data *state);

#endif
