/* Plot files in Chombo's HDF5 layout, which docs/files.md describes. */
#ifndef TMK_AMR_IO_PLOT_H
#define TMK_AMR_IO_PLOT_H

#include "amr/io/snapshot.h"

/* Collective. */
bool tmk_plot_write(const char *path, const tmk_snapshot *snapshot, const tmk_ranks *ranks,
                    bool durable, tmk_error *error);

/* Why yt would misread this run's plot files, or NULL. */
const char *tmk_plot_caveat(const tmk_setup *setup);

#endif
