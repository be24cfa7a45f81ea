/* reflux and average_down: correcting `job.level` once `job.finer` has caught up with it. */
#ifndef TMK_AMR_TASKS_SYNCHRONISE_H
#define TMK_AMR_TASKS_SYNCHRONISE_H

#include "amr/tasks/job.h"

/* Both submit the whole level, and update `state` in place. */
void tmk_reflux_submit(tmk_engine *engine, tmk_job job, const tmk_field *state,
                       const tmk_field *before, const tmk_field *registers,
                       const tmk_field *fine_skins);
void tmk_average_down_submit(tmk_engine *engine, tmk_job job, const tmk_field *state,
                             const tmk_field *fine_state);

#endif
