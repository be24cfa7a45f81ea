/* What the tasks do about a solid body; amr/plan/body.h has the method. */
#ifndef TMK_AMR_TASKS_BODY_H
#define TMK_AMR_TASKS_BODY_H

#include "amr/tasks/array.h"
#include "amr/tasks/job.h"

/* Before a stage: gives the images in a padded patch the mirrored state of the gas. */
void tmk_body_mirror(const tmk_job *job, int patch, tmk_worker *worker, const tmk_array *padded);

/* After it: puts back the cells too deep to be images. */
void tmk_body_restore(const tmk_job *job, int patch, double *u, const double *before);

#endif
