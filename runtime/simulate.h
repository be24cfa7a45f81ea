/* Replays a record on a machine of another size, event by event.
 *
 * Tasks take the time they took. Each rank's submitter spends the processor time it spent, on a
 * core of its own, and waits where it waited for a group or for other ranks. Free workers take
 * their rank's ready task of highest priority. Caches and memory bandwidth are not modelled. */
#ifndef TMK_RUNTIME_SIMULATE_H
#define TMK_RUNTIME_SIMULATE_H

#include "runtime/record.h"

typedef struct {
    int workers;   /* for each rank */
    bool barriers; /* no task starts until all of earlier phases have finished */
    bool free_submitter;
    double latency, bandwidth; /* seconds, and bytes a second */
} tmk_machine;

/* The time at which the last event ends. */
double tmk_simulate(const tmk_record *record, const tmk_machine *machine);

#endif
