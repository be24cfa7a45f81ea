/* Frames of a mapped grid in physical space: the cells that no finer level covers, as an
 * unstructured grid in the VTKHDF format, version 1.0, for ParaView. */
#ifndef TMK_IO_MAPPED_H
#define TMK_IO_MAPPED_H

#include "io/snapshot.h"

/* Collective. */
bool tmk_mapped_write(const char *path, const tmk_snapshot *snapshot, const tmk_ranks *ranks,
                      bool durable, tmk_error *error);

#endif
