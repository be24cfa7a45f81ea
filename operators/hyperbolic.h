/* What other operators need in order to run the method themselves. */
#ifndef TMK_OPERATORS_HYPERBOLIC_H
#define TMK_OPERATORS_HYPERBOLIC_H

#include "operators/problem.h"

/* A box of the context's level as the method sees it, for a step of `dt`, with no arrays yet. */
tmk_patch tmk_patch_for(const tmk_problem *problem, const tmk_patch_context *context, tmk_box box,
                        double dt);

/* Completes a patch that has its padded array, if there is gravity. The caller frees the result. */
double *tmk_patch_find_heads(const tmk_scheme *scheme, tmk_patch *patch);

#endif
