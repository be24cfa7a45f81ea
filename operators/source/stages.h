/* The source within the stages of a Runge-Kutta method, as an operator's functions. */
#ifndef TMK_OPERATORS_SOURCE_STAGES_H
#define TMK_OPERATORS_SOURCE_STAGES_H

#include "operators/problem.h"

/* For a source that does not depend on the state, and so cannot be stiff. */
void tmk_source_add_to_stage(const tmk_operator *op, const tmk_patch_context *context);

/* For any other. Each stage but the last takes D, the change that the source alone would make to
 * the step's first state. That is stable at any stiffness, and the whole is of second order. */
void tmk_source_integrate_in_stage(const tmk_operator *op, const tmk_patch_context *context);

#endif
