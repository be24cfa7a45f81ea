/* The checks of a build with --enable-debug. They do nothing in any other. One that fails is a
 * fault of the engine, and ends the run at once. */
#ifndef TMK_AMR_TASKS_DEBUG_H
#define TMK_AMR_TASKS_DEBUG_H

#include "amr/tasks/job.h"

/* From a tagging task: keeps a patch's tagged cells, those where `tags`, an array over `padded`,
 * is positive. They are kept apart from the tags themselves, so as to notice if those are lost. */
void tmk_debug_note_tags(const tmk_job *job, tmk_box valid, tmk_box padded, const double *tags);

/* Once the levels above `base` have been laid out anew, in `layouts`: every cell that could be
 * tagged was examined, every tagged one that nesting allows is refined, and the mesh is valid. */
void tmk_debug_check_regrid(tmk_coarse_step *step, const tmk_hierarchy *old, int base,
                            tmk_layout *const layouts[]);

/* That `what` a job is about to read, which is at the time `found`, is at the time `expected`. */
void tmk_debug_check_time(const tmk_job *job, const char *what, double found, double expected);

#endif
