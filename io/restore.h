/* From a checkpoint to a running hierarchy, on any number of ranks. */
#ifndef TMK_IO_RESTORE_H
#define TMK_IO_RESTORE_H

#include "amr/tasks/job.h"
#include "io/checkpoint.h"

extern const tmk_codelet tmk_restore_codelet;

/* Collective. Reads a checkpoint file, or the newest whole one in a directory, and returns its
 * path for the caller to free. The reasons for passing over newer ones are added to `skipped`. */
char *tmk_restore_find(const char *path, const tmk_ranks *ranks, tmk_checkpoint *checkpoint,
                       tmk_text *skipped, tmk_error *error);

/* Collective. Takes over the checkpoint's boxes. The hierarchy is the caller's to release either
 * way. */
bool tmk_restore(tmk_engine *engine, const tmk_system *system, const char *path,
                 tmk_checkpoint *checkpoint, tmk_hierarchy *hierarchy, tmk_error *error);

#endif
