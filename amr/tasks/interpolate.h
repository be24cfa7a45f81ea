/* Filling a gap from the coarser level. */
#ifndef TMK_AMR_TASKS_INTERPOLATE_H
#define TMK_AMR_TASKS_INTERPOLATE_H

#include "amr/plan/fill.h"
#include "amr/tasks/array.h"

typedef struct {
    const tmk_fine_region *region;
    const tmk_copy *copies; /* of the coarse level */
    int piece_count;
    double *const *early, *const *late;
    double weight;        /* of the late state */
    const double *medium; /* of the gap's cells, or NULL to evaluate it */
    bool conserve;        /* the gap is made of whole parents, whose weighted sums must be kept */
    bool anchors; /* also fill the arrays after the target's with each parent's early state */
} tmk_interpolation;

/* In time, and then in space. */
void tmk_interpolate(tmk_coarse_step *step, tmk_worker *worker, const tmk_interpolation *job,
                     const tmk_array *target);

#endif
