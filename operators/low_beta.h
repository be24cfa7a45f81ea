/* Keeping the pressure of a gas in a strong field, at the cost of its total energy. The method does
 * that in a step, as schemes/low_beta.h describes. This does it between levels, and keeps account.
 */
#ifndef TMK_OPERATORS_LOW_BETA_H
#define TMK_OPERATORS_LOW_BETA_H

#include "operators/problem.h"

/* After the method's update of a patch. */
void tmk_low_beta_step(const tmk_problem *problem, const tmk_patch_context *context,
                       const tmk_patch *patch);

/* After the prolongation of the state: gives the children of a parent of low beta its pressure's
 * profile, in place of its energy's. */
void tmk_low_beta_prolong(const tmk_problem *problem, const tmk_patch_context *context,
                          const tmk_prolongation *task);

#endif
