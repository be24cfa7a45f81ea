#ifndef TMK_AMR_TASKS_INSPECT_H
#define TMK_AMR_TASKS_INSPECT_H

#include "amr/tasks/array.h"
#include "amr/tasks/job.h"

/* Every operation that changes a patch's state ends here. It repairs inadmissible cells if it can,
 * and tells the ledger the wave speeds, the sums on level 0, and whatever it could not repair.
 *
 * Cells under the finer level take no part in a repair, as average_down would undo their half of
 * it, and nor do solid ones. One that is inadmissible goes back to its value in `before`, if that
 * is given. */
void tmk_inspect_patch(const tmk_job *job, int patch, double *u, const double *before);

/* Reports the system's measure of a patch's valid cells. */
void tmk_inspect_measure(const tmk_job *job, int patch, const tmk_array *padded);

#endif
