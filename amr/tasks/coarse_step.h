/* What the tasks of one coarse step share: the terms on which it was submitted, and its report. */
#ifndef TMK_AMR_TASKS_COARSE_STEP_H
#define TMK_AMR_TASKS_COARSE_STEP_H

#include "amr/setup.h"
#include "base/sum.h"

#include <pthread.h>

typedef struct {
    const tmk_setup *setup;
    bool subcycle;
    bool exchanges; /* repairs may cross cuts, as amr/tasks/repair.h describes */
    bool floors;    /* whether they are allowed, relative to this scale */
    double floor_scale[TMK_MAX_COMPONENTS];
    double rate; /* the wave speed, as in a report, from which the step's length was chosen */
    const atomic_bool *interrupted;
    atomic_bool abandoned;
    int64_t outgrown; /* the cells of a mesh that would not fit in memory, if the step needed one */
    tmk_group group;

    pthread_mutex_t lock;
    tmk_report report;
    tmk_sum *sums; /* tmk_totals_count() for each of this rank's bundles of level 0 */
    int sum_count;

    /* For amr/tasks/debug.h, by level, since its last regrid. */
    tmk_boxes tagged[TMK_MAX_LEVELS];
    int64_t examined[TMK_MAX_LEVELS];
} tmk_coarse_step;

/* The conserved components, and then the volume if it is wanted. */
static inline int tmk_totals_count(const tmk_setup *setup) {
    return setup->arrays.conserved + setup->sums_volume;
}

tmk_coarse_step *tmk_coarse_step_create(const tmk_setup *setup, const tmk_layout *base,
                                        const atomic_bool *interrupted);
void tmk_coarse_step_destroy(tmk_coarse_step *step);
void tmk_coarse_step_allow_floors(tmk_coarse_step *step, const double scale[TMK_MAX_COMPONENTS]);

/* From any thread. */
void tmk_coarse_step_add(tmk_coarse_step *step, const tmk_report *report);

/* What the history and the console get of a step. */
typedef struct {
    double integrals[TMK_MAX_COMPONENTS]; /* of the conserved components */
    double volume;                        /* zero unless the set-up sums it */
    double diagnostic;                    /* its mean over the cells of all levels */
    tmk_finding findings[TMK_MAX_WARNINGS];
} tmk_totals;

/* Collective. Waits for the step's tasks, then gives every rank the same report and totals, by one
 * reduction. The workers go on meanwhile with any later step. */
tmk_report tmk_coarse_step_close(tmk_coarse_step *step, tmk_runtime *runtime, tmk_totals *totals);

#endif
