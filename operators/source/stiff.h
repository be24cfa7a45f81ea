/* Stiff sources, by the backward differentiation formulas of CVODE (Hindmarsh et al. 2005). */
#ifndef TMK_OPERATORS_SOURCE_STIFF_H
#define TMK_OPERATORS_SOURCE_STIFF_H

#include "operators/source/cell.h"

/* CVODE's memory, for one thread. No result depends on what it was used for before. */
typedef struct tmk_stiff_solver tmk_stiff_solver;

/* Advances `u` from a time to the end of the cell's step. It changes nothing if it fails. `*solver`
 * is made if it is NULL. */
bool tmk_stiff_advance(tmk_stiff_solver **solver, tmk_source_cell *cell, double time, double *u);

/* Accepts NULL. */
void tmk_stiff_destroy(tmk_stiff_solver *solver);

#endif
