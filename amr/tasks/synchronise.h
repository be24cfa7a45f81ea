/* reflux and average_down: correcting `job.level` once `job.finer` has caught up with it. */
#ifndef TMK_AMR_TASKS_SYNCHRONISE_H
#define TMK_AMR_TASKS_SYNCHRONISE_H

#include "amr/tasks/job.h"

/* Both submit the whole level, and update `state` in place. */
void tmk_reflux_submit(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                       const tmk_level_data *before, const tmk_level_data *coarse_fluxes,
                       const tmk_level_data *fine_fluxes);
void tmk_average_down_submit(tmk_engine *engine, tmk_job job, const tmk_level_data *state,
                             const tmk_level_data *fine_state);

#endif
