/* predictor and riemann, or the two as one task: the update of one stage on one bundle. */
#ifndef TMK_AMR_TASKS_ADVANCE_H
#define TMK_AMR_TASKS_ADVANCE_H

#include "amr/tasks/job.h"

/* Buffers are added to the last two as they are needed. */
typedef struct {
    const tmk_level_data *base; /* the state at the start of the step */
    tmk_level_data *next;
    tmk_level_data *fine_fluxes;   /* this level's toward the coarser one, over all its substeps */
    tmk_level_data *coarse_fluxes; /* and toward the finer one */
} tmk_advance_data;

/* Releases `padded`. */
void tmk_advance_submit(tmk_engine *engine, tmk_job job, tmk_buffer *padded,
                        const tmk_advance_data *data);

#endif
