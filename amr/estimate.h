/* How much memory a mesh needs. */
#ifndef TMK_AMR_ESTIMATE_H
#define TMK_AMR_ESTIMATE_H

#include "amr/setup.h"
#include "base/error.h"

/* Cells in all, if every level up to this one covered the domain. */
double tmk_estimate_cells(const tmk_setup *setup, int level);

/* Over all ranks. */
double tmk_estimate_bytes(const tmk_setup *setup, double cells);

/* Says that a mesh needs more than the set-up allows, and returns false. */
bool tmk_estimate_refuse(const tmk_setup *setup, const char *mesh, double cells, tmk_status status,
                         tmk_error *error);

#endif
