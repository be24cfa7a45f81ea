/* The medium of a block of cells, from the case's formulas; physics/system.h gives the layout.
 *
 * Every level samples the formulas at the points that the finest level would, and takes faces and
 * stream functions from the same nodes. So a cell's weight is the mean of its children's, and the
 * flow through a face is the sum of theirs, up to a limit on the samples in one cell. */
#ifndef TMK_AMR_PLAN_MEDIUM_H
#define TMK_AMR_PLAN_MEDIUM_H

#include "amr/setup.h"

/* `to` is at the medium's first component. The box may cross periodic boundaries, but no other
 * side. */
void tmk_medium_evaluate(const tmk_setup *setup, int worker, int level, tmk_box box, double time,
                         tmk_view to);

#endif
