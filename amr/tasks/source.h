/* Source terms by splitting: section 5.1 of Berger and LeVeque (1998).
 *
 * With Godunov splitting a step is the scheme and then the source. With Strang splitting, half the
 * source comes first, as the end of ghost_fill. Each part is one step of the midpoint rule. */
#ifndef TMK_AMR_TASKS_SOURCE_H
#define TMK_AMR_TASKS_SOURCE_H

#include "amr/tasks/array.h"
#include "amr/tasks/job.h"

/* Whether the case has a source, or the system has one that the scheme does not take itself. A
 * scheme of several stages splits neither. */
bool tmk_source_is_split(const tmk_setup *setup);

/* Advances one state, `stride` apart, from the point's time. This is for copies of cells and for
 * ghost cells, so a source that is not finite is silently taken as zero. */
void tmk_source_advance_cell(const tmk_setup *setup, int worker, tmk_point point, double dt,
                             double *u, ptrdiff_t stride);

/* The next two tell the ledger if the source is not finite in one of the patch's own cells. */

/* Advances the block's cells that lie in the domain, from the block's time. */
void tmk_source_advance(const tmk_job *job, int patch, int worker, const tmk_array *block,
                        double dt);

/* For such a stage: adds `dt` times the source of `input` to `u`, the patch's state. */
void tmk_source_add(const tmk_job *job, int patch, int worker, const tmk_array *input, double dt,
                    double *u);

/* Under Godunov splitting, the fine level's later substeps have felt the source, and the coarse
 * step has not. This gives the time integral of the flux that this alone adds on a coarse cell's
 * face, which reflux must leave out or it would make noise of order dt. A variable that the source
 * does not change gets zero, and so stays conserved. */
void tmk_source_head_start(const tmk_setup *setup, int worker, tmk_point point, double dt, int dir,
                           int side, const double *before, ptrdiff_t stride, double *flux);

#endif
