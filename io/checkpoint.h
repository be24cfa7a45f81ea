/* The checkpoint format, which docs/files.md describes. Every later release must read what an
 * earlier one wrote: add optional items freely, and change the rest only with a new format number.
 */
#ifndef TMK_IO_CHECKPOINT_H
#define TMK_IO_CHECKPOINT_H

#include "io/h5.h"
#include "io/snapshot.h"

enum { TMK_CHECKPOINT_FORMAT = 1 };

/* All that a checkpoint holds but the cells' values. */
typedef struct {
    char *case_text;
    tmk_doubles tables;  /* of [table], as input/tabulated.h packs them */
    tmk_doubles history; /* the rows of history.csv, one after another */
    tmk_progress progress;
    int components, count;
    tmk_boxes boxes[TMK_MAX_LEVELS];
    uint64_t checksum; /* of the mesh and state */
} tmk_checkpoint;

/* Collective. `c` gives the case, the tables and the history, and is otherwise zero. */
bool tmk_checkpoint_write(const char *path, const tmk_snapshot *snapshot, tmk_checkpoint c,
                          const tmk_ranks *ranks, tmk_error *error);

/* Collective. Refuses a file that is damaged anywhere, or newer than this program; `newer` says
 * which. The checkpoint must be destroyed either way. */
bool tmk_checkpoint_read(const char *path, const tmk_ranks *ranks, tmk_checkpoint *checkpoint,
                         bool *newer, tmk_error *error);
void tmk_checkpoint_destroy(tmk_checkpoint *checkpoint);

/* Whether the file is a checkpoint of the run that has this history, from its last step or before.
 * Not collective. */
bool tmk_checkpoint_is_ancestor(const char *path, const tmk_doubles *history);

/* Reads a run of one level's values, which are in the order of its boxes. */
bool tmk_checkpoint_values(tmk_h5 *h5, int level, int64_t first, int64_t count, double *values);

#endif
