/* Frames for ParaView: VTKHDF 1.0 files of the type OverlappingAMR, which docs/files.md describes.
 */
#ifndef TMK_IO_VTKHDF_H
#define TMK_IO_VTKHDF_H

#include "io/plot_file.h"
#include "io/snapshot.h"

/* Collective. */
bool tmk_vtkhdf_write(const char *path, const tmk_snapshot *snapshot, const tmk_ranks *ranks,
                      bool durable, tmk_error *error);

/* For tmk_plot_open(): fills in a file that is open and has the group VTKHDF. */
bool tmk_vtkhdf_read_header(tmk_plot_file *file);

#endif
