/* The files of an output directory, and what becomes of those that are there already. */
#ifndef TMK_IO_DIRECTORY_H
#define TMK_IO_DIRECTORY_H

#include "base/error.h"
#include "base/memory.h"

#include <stdint.h>

/* Numbered files. */
typedef struct {
    const char *prefix, *suffix;
    int digits;
} tmk_series;

extern const tmk_series tmk_plot_files, tmk_vtkhdf_files, tmk_mapped_files, tmk_picture_files,
    tmk_checkpoint_files;

/* Both are the caller's to free. The numbers are in rising order. */
char *tmk_directory_path(const char *directory, const tmk_series *series, int64_t number);
tmk_ints tmk_directory_list(const char *directory, const tmk_series *series);

/* Whether a run may write a file of this name, apart from its case. */
bool tmk_directory_owns(const char *name);

/* Makes the directory, and keeps other runs out of it until `lock` is closed. That is -1 where the
 * file system has no locks. */
bool tmk_directory_claim(const char *directory, int *lock, tmk_error *error);

/* In the next two, `case_file` names the earlier run's case, or is NULL. Both return the path of
 * the subdirectory that they have made, for the caller to free, or NULL. */

/* For a new run. If an earlier run left checkpoints, all its files move to a new subdirectory.
 * Otherwise they are removed. */
char *tmk_directory_clear(const char *directory, const char *case_file, tmk_error *error);

/* For a restart. Frames and checkpoints from these numbers on belong to a future that is about to
 * be redone, and move to a new subdirectory, with the summary and a copy of the case and tables. */
char *tmk_directory_rewind(const char *directory, const char *case_file, int64_t first_frame,
                           int64_t first_checkpoint, tmk_error *error);

/* The tables that only the directory holds, as no checkpoint does. NULL-terminated. */
extern const char *const tmk_table_files[];

#endif
