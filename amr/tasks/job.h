/* A job is the argument of a task on one bundle, and each type of job is a codelet. Its file states
 * its buffers beside the function that carries it out. */
#ifndef TMK_AMR_TASKS_JOB_H
#define TMK_AMR_TASKS_JOB_H

#include "amr/hierarchy.h"
#include "amr/tasks/coarse_step.h"

/* Whatever frees a temporary or feeds another rank goes first, so the graph runs depth first. Among
 * the tasks of a step, coarser levels go first: their tags and ghost values are needed soonest.
 * Within a level, bundles that border another rank's do, so that the rest hide the messages. */
enum {
    TMK_PRIORITY_FILL =
        91, /* these three are less six for each level, and three more at a border */
    TMK_PRIORITY_PREDICT = 92,
    TMK_PRIORITY_CORRECT = 93,
    TMK_PRIORITY_REGRID = 100,
    TMK_PRIORITY_SYNCHRONISE = 104,
    TMK_PRIORITY_TAG = 108,
    TMK_PRIORITY_OUTPUT = 112,
    TMK_PRIORITY_PACK = 116,
    TMK_PRIORITY_PLAN = 120
};

typedef struct tmk_engine {
    const tmk_setup *setup;
    tmk_runtime *runtime;
    const tmk_ranks *ranks;
    tmk_partition partition;
    const atomic_bool *interrupted;
    int64_t step, phase; /* labels for the record */
} tmk_engine;

/* The work is cut for `cores` in all, or with zero for the workers that there are. */
tmk_engine tmk_engine_create(const tmk_setup *setup, tmk_runtime *runtime, const tmk_ranks *ranks,
                             int cores, const atomic_bool *interrupted);

/* On many cores or several ranks, gets the memory for steps on this mesh ahead of need. */
void tmk_engine_reserve(tmk_engine *engine, const tmk_hierarchy *hierarchy);

/* Ends a phase: where a code without a task graph would wait, and runtime.barriers does. */
void tmk_engine_end_phase(tmk_engine *engine);

typedef struct tmk_job tmk_job;

typedef struct {
    tmk_codelet codelet; /* whose function is tmk_job_run */
    /* The context has all that does not depend on the patch. */
    void (*apply)(const tmk_job *job, double *const *data, tmk_patch_context *context);
    int priority;
    enum { TMK_OUTSIDE_STAGE, TMK_WITHIN_STAGE, TMK_ENDS_STAGE } place; /* for measured costs */
} tmk_job_type;

struct tmk_job {
    const tmk_job_type *type;
    tmk_coarse_step *step;
    tmk_level *level, *finer; /* `finer` is NULL on the finest level */
    tmk_level *successor;     /* for regrid_coarsen: what takes the place of `level`, if any */
    int bundle, stage;
    bool wide;                 /* a ghost fill for tagging alone */
    bool diagnose;             /* a ghost fill that also runs TMK_DIAGNOSE */
    bool last_round, refluxed; /* of a repair; and whether it follows reflux, not an update */
    bool odd;                  /* every other step of a level is */
    bool first_substep;        /* within the coarser level's step */
    double time, dt;           /* of this level's step */
    double alpha;              /* how far through the coarser level's step this stage lies */
    union {
        const tmk_copier *copier; /* pack */
        tmk_marks *marks;         /* regrid_tag */
    };
};

extern const tmk_job_type tmk_ghost_fill, tmk_predictor, tmk_riemann, tmk_predictor_riemann,
    tmk_reflux, tmk_average_down, tmk_regrid, tmk_regrid_tag, tmk_regrid_copy, tmk_regrid_coarsen,
    tmk_pack, tmk_initial_data, tmk_repair_copy, tmk_repair;

/* Skips the work if the step has been abandoned, and releases the job's levels. */
void tmk_job_run(const void *argument, double *const *data, tmk_worker *worker);

/* A task of this type on `job.bundle`, in the step's group unless given another. */
tmk_task *tmk_job_task(tmk_engine *engine, const tmk_job_type *type, tmk_job job, tmk_group *group);

/* A new buffer for the state of one of this rank's bundles. */
tmk_buffer *tmk_state_buffer(tmk_engine *engine, const tmk_layout *layout, int bundle);

/* Submits a task, outside any step, that only reads the state of one of this rank's bundles. */
void tmk_submit_reader(tmk_engine *engine, const tmk_codelet *codelet, tmk_group *group,
                       const tmk_hierarchy *hierarchy, int level, int bundle, const void *argument,
                       size_t size);

/* Points a context at one of the job's patches. */
void tmk_job_enter(const tmk_job *job, int patch, tmk_patch_context *context);

/* The parts of the job's bundle that the finer level covers, or NULL. */
static inline const tmk_boxes *tmk_job_covered(const tmk_job *job) {
    return job->finer ? &tmk_level_coarse_fine(job->finer, job->bundle)->covered : NULL;
}

static inline const tmk_bundle *tmk_job_bundle(const tmk_job *job) {
    return &job->level->layout->bundles[job->bundle];
}

/* A patch's part of its bundle's state. */
static inline double *tmk_job_state(const tmk_job *job, double *state, int patch) {
    return state + tmk_patch_offset(job->level->layout, patch) * job->level->setup->arrays.saved;
}

static inline double tmk_job_stage_time(const tmk_job *job) {
    return job->time + job->dt * job->level->setup->stage_time[job->stage];
}

#endif
