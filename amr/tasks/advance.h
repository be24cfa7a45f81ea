/* predictor and riemann, or the two as one task: one stage of the scheme on one bundle. */
#ifndef TMK_AMR_TASKS_ADVANCE_H
#define TMK_AMR_TASKS_ADVANCE_H

#include "amr/tasks/job.h"

/* The skin gathers the level's fluxes for the coarser one over all substeps; the register, its
 * fluxes on seams with the finer one. Buffers are added to both as they are needed. */
typedef struct {
    const tmk_level_data *base; /* the state at the start of the step */
    tmk_level_data *next, *skins, *registers;
} tmk_advance_data;

/* Releases `padded`. */
void tmk_advance_submit(tmk_engine *engine, tmk_job job, tmk_buffer *padded,
                        const tmk_advance_data *fields);

#endif
