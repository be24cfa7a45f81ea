#ifndef TMK_AMR_TASKS_BOUNDARY_H
#define TMK_AMR_TASKS_BOUNDARY_H

#include "amr/tasks/block.h"

/* Given the cells inside the domain, fills those beyond the physical boundaries. Inflow speeds and
 * faults go to the ledger. */
void tmk_boundary_fill(tmk_ledger *ledger, int worker, const tmk_block *block);

/* Turns a formula's primitive state at a point into a conserved one, `stride` apart. If that is
 * not admissible it tells the ledger and returns false. */
bool tmk_formula_state(tmk_ledger *ledger, int worker, tmk_formula formula, const tmk_point *point,
                       double *u, ptrdiff_t stride);

#endif
