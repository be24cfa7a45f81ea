/* Frames for ParaView: VTKHDF 1.0 files of the type OverlappingAMR, which docs/files.md describes.
 */
#ifndef TMK_IO_VTKHDF_H
#define TMK_IO_VTKHDF_H

#include "io/snapshot.h"

/* Collective. */
bool tmk_vtkhdf_write(const char *path, const tmk_snapshot *snapshot, const tmk_ranks *ranks,
                      bool durable, tmk_error *error);

#endif
