/* Filling a region from the coarser level (Colella et al. 2008, section 1.5):
 *
 *     U = I((1 - alpha) U_early + alpha U_late),
 *
 * where I is each field's own prolongation. A field that has none is evaluated instead. */
#ifndef TMK_AMR_TASKS_PROLONG_H
#define TMK_AMR_TASKS_PROLONG_H

#include "amr/plan/fill.h"
#include "amr/setup.h"

typedef struct {
    const tmk_fine_region *region;
    const tmk_copy *copies; /* of the coarse level */
    int copy_count;
    double *const *early, *const *late;
    double alpha;
    const double *stored; /* the steady fields of the region, or NULL to evaluate them */
    bool regrid;
} tmk_prolong_request;

/* Fills the region in the context's `padded`. Returns what follows its part of `stored`. */
const double *tmk_prolong_region(const tmk_patch_context *context,
                                 const tmk_prolong_request *request);

#endif
