#ifndef TMK_AMR_START_H
#define TMK_AMR_START_H

#include "amr/tasks/job.h"

/* Collective. Builds the hierarchy at time zero, a level at a time, each filled from the case's
 * formulas, and gives its conserved totals. If a formula gives an inadmissible state the case is
 * refused, and `faulty` says which. The hierarchy is the caller's to release either way. */
bool tmk_start(tmk_engine *engine, tmk_hierarchy *hierarchy, double totals[], tmk_failure *failure,
               tmk_error *error);

#endif
