/* A local, conservative cure for the few cells that an update leaves inadmissible.
 *
 * Each such cell exchanges a small fraction of its state with its face neighbours, and the fraction
 * doubles until the cell is admissible. Exchanges stay inside the patch, so no neighbouring patch
 * or flux register needs to know. All exchanges of a pass act at once, which keeps symmetries. */
#ifndef TMK_SCHEMES_REPAIR_H
#define TMK_SCHEMES_REPAIR_H

#include "physics/system.h"

#include <stdint.h>

/* Returns how many cells were inadmissible; some may still be. `frozen` marks cells that must be
 * neither judged nor changed. A patch with a value that is not finite is left alone. */
int64_t tmk_repair_patch(const tmk_system *system, const int n[3], const bool *frozen, double *u);

#endif
