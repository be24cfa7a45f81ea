/* One coarse step of Berger and Oliger's (1984) recursion, as a graph of tasks. */
#ifndef TMK_AMR_STEP_H
#define TMK_AMR_STEP_H

#include "amr/tasks/job.h"

/* Called when the submitter has run as far ahead as it can, just before it waits for tags. */
typedef struct {
    void (*call)(void *context);
    void *context;
} tmk_callback;

/* Collective. Submits the step and makes `hierarchy` the state that it will lead to, with its mesh,
 * regrid counters and count of cell updates. The rest of the progress is left to the caller. */
void tmk_step_submit(tmk_engine *engine, tmk_hierarchy *hierarchy, double dt, tmk_coarse_step *step,
                     tmk_callback before_wait);

#endif
