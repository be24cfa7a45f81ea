/* StarPU calibrates a host at its first start there, and keeps the result in files that are not
 * safe to write from two processes at once. This guards them while StarPU starts. */
#ifndef TMK_RUNTIME_CALIBRATION_H
#define TMK_RUNTIME_CALIBRATION_H

#include "base/error.h"
#include "base/text.h"

#include <stdatomic.h>

typedef struct {
    char *directory;
    char *stamp; /* what the calibration depends on */
    int lock;    /* -1 if the directory is a temporary one of this process's own */
    bool first;  /* StarPU may write the files, so the lock is exclusive */
} tmk_calibration;

/* Starts on a calibrated host run side by side. A first one waits for the others on its host, but
 * only for a few seconds, which adds a line to `notes`, or until `interrupted`. After that, or if
 * the usual directory cannot be written, StarPU is sent to a temporary one. Takes over the stamp.
 */
bool tmk_calibration_begin(tmk_calibration *calibration, char *stamp,
                           const atomic_bool *interrupted, tmk_text *notes, tmk_error *error);

/* Once StarPU has started or failed to, and also if beginning failed. */
void tmk_calibration_end(tmk_calibration *calibration, bool started);

#endif
