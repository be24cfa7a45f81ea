/* The time loop. It keeps two coarse steps in flight: each is submitted before the one before it
 * has been judged, so workers never run dry. If that one fails, both are dropped and it is redone.
 * The lag is always the same, so timing changes nothing. */
#ifndef TMK_AMR_RUN_H
#define TMK_AMR_RUN_H

#include "amr/tasks/job.h"

typedef struct {
    void *context;
    /* Collective, for each step that is known to be good. It may change the count of frames. */
    void (*accepted)(void *context, tmk_hierarchy *hierarchy, const tmk_totals *totals);
    /* Asked on each rank once for each step; if any says yes, the run ends. */
    bool (*wants_stop)(void *context);
} tmk_observer;

/* Collective. Advances `hierarchy` until the case is finished, a stop is wanted, the engine is
 * interrupted or, with an error, a step cannot be made. It is then the last good state. */
bool tmk_run(tmk_engine *engine, tmk_hierarchy *hierarchy, const tmk_observer *observer,
             tmk_error *error);

#endif
