/* States that a case gives as formulas of the primitive variables. */
#ifndef TMK_OPERATORS_PRIMITIVES_H
#define TMK_OPERATORS_PRIMITIVES_H

#include "operators/problem.h"

/* Reads a section of them. A state that is not `needed` is only checked. Variables that must be
 * positive are required, unless they may be `coded` in the program or come from a file. */
tmk_formula *tmk_read_primitives(tmk_reader *reader, const char *section, bool needed, bool coded);

/* Whether a primitive state is admissible once it is converted. */
bool tmk_primitives_admissible(const tmk_system *system, const double *w);

/* Reports one that is not. `which` is as in "the initial state". `formula` may be NULL. */
void tmk_report_primitives(const tmk_patch_context *context, const tmk_system *system,
                           const tmk_formula *formula, const char *which, const tmk_point *point,
                           const double *w);

/* For such reports: what is wrong with a state, and " (name = value, ...)" for the caller to free.
 */
const char *tmk_state_fault(const tmk_system *system, const double *values);
char *tmk_state_text(const tmk_system *system, const tmk_variable *variables, const double *values);

#endif
