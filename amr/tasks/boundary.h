#ifndef TMK_AMR_TASKS_BOUNDARY_H
#define TMK_AMR_TASKS_BOUNDARY_H

#include "amr/tasks/array.h"

/* Given the cells inside the domain, fills those beyond the physical boundaries. Inflow speeds and
 * faults go to the ledger. */
void tmk_boundary_fill(tmk_coarse_step *step, int worker, const tmk_array *block);

#endif
