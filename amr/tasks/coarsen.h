/* regrid_copy and regrid_coarsen: letting operators have a last word on cells that a regrid gives
 * up. Without them, the coarser level is left with the means that it has. */
#ifndef TMK_AMR_TASKS_COARSEN_H
#define TMK_AMR_TASKS_COARSEN_H

#include "amr/tasks/job.h"

/* Before the state moves from `old` to `next`, whose levels from `first` up are new. It replaces
 * the old states of those levels, and updates the one below in place. */
void tmk_coarsen_submit(tmk_engine *engine, tmk_job job, tmk_hierarchy *old,
                        const tmk_hierarchy *next, int first);

#endif
