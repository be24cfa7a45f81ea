/* What the environment and the parent processes tell of the launcher that started this one. */
#ifndef TMK_RUNTIME_LAUNCHER_H
#define TMK_RUNTIME_LAUNCHER_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    bool wants_mpi;
    const char *several; /* a variable which shows that it started other processes too, or NULL */
} tmk_launcher;

/* Starting MPI takes longer than a small case does, so it is wanted only under a launcher.
 * TAMARACK_MPI=1 asks for it regardless, and TAMARACK_MPI=0 hides the launcher. */
tmk_launcher tmk_launcher_find(void);

/* Unasked, Open MPI ties a rank to one core or socket, which suits programs without threads.
 * If it is known to have done so, this is its own process, whose cores the ranks may share.
 * Otherwise it is zero. */
pid_t tmk_launcher_that_bound_unasked(void);

#endif
