/* HDF5 files, written by all ranks together. Rank 0 alone makes the file's structure through HDF5,
 * and every rank then writes its values straight to where a dataset lies. HDF5's own MPI driver is
 * not used, because it hangs when a write fails on one rank.
 *
 * The first failure is kept in `error` and later calls go through the motions, so that ranks stay
 * in step and the caller checks once, on closing. HDF5 is not thread-safe: only one thread of a
 * rank may be in here at a time. */
#ifndef TMK_IO_H5_H
#define TMK_IO_H5_H

#include "runtime/shared_file.h"

#include <hdf5.h>

typedef struct {
    hid_t file;
    const char *path;
    const tmk_ranks *ranks; /* NULL when reading */
    tmk_error *error;
    tmk_shared_file values;
} tmk_h5;

/* Where a dataset lies in its file. */
typedef struct {
    int64_t offset, row_bytes;
} tmk_h5_array;

/* Comes before MPI starts, or HDF5 would shut down with it, and crash then after a failed write. */
void tmk_h5_start(void);

/* Collective. Starts the file under another name, if the disk has room for `bytes`. A `guarded`
 * file has checksums on HDF5's own structures. */
bool tmk_h5_create(tmk_h5 *h5, const char *path, const tmk_ranks *ranks, int64_t bytes,
                   bool guarded, tmk_error *error);

/* Collective. Closes the file and, if no rank failed, gives it its name. */
bool tmk_h5_commit(tmk_h5 *h5, bool durable);

/* Collective, with the same values on every rank. Groups go to tmk_h5_end(). */
hid_t tmk_h5_group(tmk_h5 *h5, hid_t parent, const char *name);
tmk_h5_array tmk_h5_dataset(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t count);
/* Two-dimensional; it is written by whole rows. */
tmk_h5_array tmk_h5_table(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t rows,
                          int columns);
void tmk_h5_end(tmk_h5 *h5, hid_t group);

/* Collective attributes. A count of zero makes a scalar. */
void tmk_h5_set(tmk_h5 *h5, hid_t object, const char *name, hid_t type, int count,
                const void *values);
void tmk_h5_set_int(tmk_h5 *h5, hid_t object, const char *name, int value);
void tmk_h5_set_double(tmk_h5 *h5, hid_t object, const char *name, double value);
void tmk_h5_set_text(tmk_h5 *h5, hid_t object, const char *name, const char *text);

/* Rows of a dataset, in its own type, from one rank. */
void tmk_h5_write(tmk_h5 *h5, tmk_h5_array array, int64_t first, int64_t count, const void *values);

/* Collective. A whole dataset, with rank 0's values. */
void tmk_h5_store(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t count,
                  const void *values);

/* Reading is by each rank on its own, and its failures are refusals. */
bool tmk_h5_open(tmk_h5 *h5, const char *path, tmk_error *error);
void tmk_h5_close(tmk_h5 *h5);
hid_t tmk_h5_find(tmk_h5 *h5, hid_t parent, const char *name);

/* An attribute that must have exactly `count` values. */
bool tmk_h5_get(tmk_h5 *h5, hid_t object, const char *name, hid_t type, int count, void *values);
/* A text attribute, cut to fit. */
bool tmk_h5_get_text(tmk_h5 *h5, hid_t object, const char *name, char *text, size_t size);
bool tmk_h5_read(tmk_h5 *h5, hid_t dataset, hid_t type, int64_t first, int64_t count, void *values);

/* A whole dataset and one zeroed value more, for the caller to free; NULL on failure. */
void *tmk_h5_load(tmk_h5 *h5, hid_t parent, const char *name, hid_t type, int64_t *count);

#endif
