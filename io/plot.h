/* Plot files in Chombo's HDF5 layout, which docs/files.md describes. */
#ifndef TMK_IO_PLOT_H
#define TMK_IO_PLOT_H

#include "io/h5.h"
#include "io/snapshot.h"

/* Collective. */
bool tmk_plot_write(const char *path, const tmk_snapshot *snapshot, const tmk_ranks *ranks,
                    bool durable, tmk_error *error);

/* The layout's compound of ints: each prefix with each of i, j and k. The caller closes it. */
hid_t tmk_plot_index_type(int dim, const char *const prefixes[], int count);

/* Why yt would misread this run's plot files though its grid is Cartesian, or NULL. */
const char *tmk_plot_caveat(const tmk_setup *setup);

#endif
