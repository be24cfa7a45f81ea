/* What the tasks of one coarse step have to report. Entries combine by maximum, by integer sum or
 * in slots of their own, so the order in which tasks finish changes nothing. */
#ifndef TMK_AMR_TASKS_COARSE_STEP_H
#define TMK_AMR_TASKS_COARSE_STEP_H

#include "amr/setup.h"
#include "base/text.h"
#include "runtime/runtime.h"

#include <pthread.h>

/* A smaller step may cure an unphysical update, or a source that is not finite for a state which
 * the step has overshot. It will not cure any other formula. */
typedef enum { TMK_NO_FAILURE, TMK_BAD_UPDATE, TMK_BAD_SOURCE, TMK_BAD_FORMULA } tmk_failure_kind;

typedef struct {
    tmk_failure_kind kind;
    tmk_formula formula;
    tmk_point where;
    double values[TMK_MAX_COMPONENTS]; /* what the formula gave, the conserved state, or which
                                          weight */
    int variable;                      /* whose source it is */
} tmk_failure;

enum { TMK_MEASURE_BITS = 20 };

typedef struct {
    double rate;       /* the largest wave speed over level 0's spacing */
    tmk_point fastest; /* the centre of the patch that has it */
    double diffusion;  /* the largest such rate of diffusion; closing adds it to `rate` */
    int64_t repaired, floored;
    int64_t measure, measured_cells; /* the system's measure, summed in fixed point */
    tmk_failure failure;             /* the earliest */
    bool incomplete;                 /* tasks were skipped */
    bool stop;                       /* some rank wants the run to end */
} tmk_report;

typedef struct {
    const tmk_setup *setup;
    bool subcycle;
    bool floors; /* whether they are allowed, relative to this scale */
    double floor_scale[TMK_MAX_COMPONENTS];
    double rate; /* the wave speed, as in a report, from which the step's length was chosen */
    const atomic_bool *interrupted;
    atomic_bool abandoned;
    int64_t outgrown; /* the cells of a mesh that would not fit in memory, if the step needed one */
    tmk_group group;

    pthread_mutex_t lock;
    tmk_report report;
    double *sums; /* of each component over each patch of level 0 */
    int sum_count;

    /* For amr/tasks/debug.h, by level, since its last regrid. */
    tmk_boxes tagged[TMK_MAX_LEVELS];
    int64_t examined[TMK_MAX_LEVELS];
} tmk_coarse_step;

tmk_coarse_step *tmk_coarse_step_create(const tmk_setup *setup, int base_patches,
                                        const atomic_bool *interrupted);
void tmk_coarse_step_destroy(tmk_coarse_step *step);
void tmk_coarse_step_allow_floors(tmk_coarse_step *step, const double scale[TMK_MAX_COMPONENTS]);

/* From any thread. */
void tmk_coarse_step_add(tmk_coarse_step *step, const tmk_report *report);
void tmk_coarse_step_note_speeds(tmk_coarse_step *step, const tmk_speeds *speeds,
                                 const tmk_point *where);

/* Collective. Waits for the step's tasks, then gives every rank the same report and the integrals
 * of the conserved variables. The mean of the system's measure follows them. */
tmk_report tmk_coarse_step_close(tmk_coarse_step *step, tmk_runtime *runtime,
                                 const tmk_ranks *ranks, double totals[]);

/* Both add to a text: "x = ..., t = ... on level ...", and where, when and why. */
void tmk_point_describe(const tmk_setup *setup, const tmk_point *point, tmk_text *text);
void tmk_failure_describe(const tmk_setup *setup, const tmk_failure *failure, tmk_text *text);

#endif
