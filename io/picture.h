/* A frame as a PNG picture of one field: a profile in 1D, and otherwise a plane, with the patches.
 */
#ifndef TMK_IO_PICTURE_H
#define TMK_IO_PICTURE_H

#include "io/snapshot.h"

typedef struct {
    const char *field; /* NULL for no pictures */
    int normal;        /* of the plane; 2 in fewer than three dimensions */
    double position;
    double least, most; /* NAN to follow the values */
    int logarithmic;
    bool patches;
} tmk_picture_options;

/* Collective. Rank 0 gathers the plane's uncovered cells and draws them. */
bool tmk_picture_write(const char *path, const tmk_snapshot *snapshot,
                       const tmk_picture_options *options, const tmk_ranks *ranks,
                       tmk_error *error);

#endif
