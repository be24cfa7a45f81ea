/* An existing file into which each rank writes its own stretches of bytes: through MPI-IO, which
 * knows what each kind of file system needs for that, or directly if all ranks are on one machine.
 */
#ifndef TMK_RUNTIME_SHARED_FILE_H
#define TMK_RUNTIME_SHARED_FILE_H

#include "base/memory.h"
#include "runtime/ranks.h"

/* Bytes that are yet to be written. */
typedef struct {
    int64_t offset, bytes, capacity;
    char *data;
} tmk_stretch;

typedef struct {
    const tmk_ranks *ranks;
    const char *name; /* for messages */
    int descriptor;
    MPI_File handle;
    TMK_LIST(tmk_stretch) waiting;
    int64_t waiting_bytes;
} tmk_shared_file;

/* Collective. Fails on all ranks or on none, and also if any rank comes with an error. */
bool tmk_shared_file_open(tmk_shared_file *file, const char *path, const char *name,
                          const tmk_ranks *ranks, tmk_error *error);

/* Not collective. Does nothing after an error. Writes that follow on from each other are joined
 * into large pieces, so an error may show only in a later call. */
void tmk_shared_file_write(tmk_shared_file *file, int64_t offset, int64_t bytes, const void *data,
                           tmk_error *error);

/* Collective. With `durable`, waits for the disk. All ranks then agree on the error. */
bool tmk_shared_file_close(tmk_shared_file *file, bool durable, tmk_error *error);

#endif
