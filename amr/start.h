#ifndef TMK_AMR_START_H
#define TMK_AMR_START_H

#include "amr/tasks/job.h"

/* Collective. Builds the hierarchy at time zero, a level at a time, each filled from the case's
 * formulas, and gives its conserved totals. If a formula fails, the case is refused. The hierarchy
 * is the caller's to release either way. */
bool tmk_start(tmk_engine *engine, tmk_hierarchy *hierarchy, tmk_totals *totals, tmk_error *error);

#endif
