/* An operator: a function on one patch, with a declaration of what it needs.
 *
 * A level's step is a list of stages. Each stage fills ghost cells once, and then updates the
 * patch. Operators hang on the phases of those two tasks, and within a phase they run in the order
 * of their declaration. So any number of them share a ghost fill, and a task.
 *
 * Workers call an operator on different patches at the same time. It may write only to its context.
 */
#ifndef TMK_AMR_OPERATOR_H
#define TMK_AMR_OPERATOR_H

#include "amr/field.h"
#include "amr/plan/coarse_fine.h"
#include "amr/report.h"
#include "runtime/runtime.h"

typedef enum {
    /* In ghost_fill, on `padded`. */
    TMK_PREPARE,  /* changes cells inside the domain, valid or ghost */
    TMK_BOUNDARY, /* fills the cells outside it; also for prolongation, so it may use no scratch */
    TMK_DIAGNOSE, /* only reads, once in a step */

    /* In the update. Saved fields that no TMK_ADVANCE operator writes are copied to `next`. */
    TMK_ADVANCE, /* writes `next` from `padded` */
    TMK_UNSPLIT, /* adds to `next` a term of `padded` */
    TMK_SPLIT,   /* then advances `next` in place, with no ghost cells */

    /* Changes `next` after whatever has written it: the unsplit operators, each split one, initial
     * data, reflux, and on level 0 average_down. */
    TMK_CHECK,

    TMK_INITIAL, /* writes `next` at the start of a run, once fields have been evaluated */
    TMK_TAG,     /* changes `tags` from `padded` */
    TMK_ON_LEVEL /* submits tasks of its own after a level's last stage, as for an elliptic solve */
} tmk_phase;

/* Why a patch is being padded. */
typedef enum { TMK_FOR_STEP, TMK_FOR_TAGS, TMK_FOR_PROLONGATION } tmk_purpose;

struct tmk_patch_context {
    const struct tmk_setup *setup;
    const tmk_geometry *geometry;
    tmk_worker *worker;
    tmk_report *report; /* the task's own */

    int level, stage;
    double time, dt;           /* of the level's step */
    bool odd;                  /* every other step of a level is */
    bool subcycled;            /* finer levels take shorter steps */
    double rate;               /* from which dt was chosen, as in a report; alike on all ranks */
    const double *floor_scale; /* of each conserved component; NULL unless floors are allowed */

    tmk_box valid;
    const tmk_boxes *covered; /* by the finer level, here or in other patches; may be NULL */
    const uint8_t *solid;     /* not zero in valid cells that take no part; may be NULL */
    void *const *plans;       /* by operator */

    /* Which of these are set depends on the phase. */
    tmk_purpose purpose;
    tmk_array padded; /* the stage's input, with ghost cells */
    const double
        *base;    /* the valid cells at the start of the step; a check has them only in an update */
    double *next; /* the valid cells after the stage */
    const tmk_flux_register *registers; /* to which every operator adds its fluxes */
    int register_count;
    double *tags; /* over the padded box; positive in valid cells that are to be refined */
};

typedef struct tmk_operator tmk_operator;
struct tmk_engine;
struct tmk_job;
struct tmk_level_data;

enum { TMK_MAX_USES = 8 };

/* All but the name and the phase are optional. */
struct tmk_operator {
    const char *name;
    tmk_phase phase;
    unsigned stages; /* a bit for each that it runs in; zero for all */
    const tmk_field *reads[TMK_MAX_USES], *writes[TMK_MAX_USES];
    int ghost;     /* cells that it reads beyond the valid ones */
    bool at_start; /* it wants the first state's ghost cells filled, before any step */
    const void *owner;

    void (*apply)(const tmk_operator *, const tmk_patch_context *);

    /* Reports what a run of states, `stride` apart, demands of the step. It sees each patch that
     * has been checked, and the states that boundaries impose. It may read only the conserved
     * fields. */
    void (*limit_step)(const tmk_operator *, const tmk_patch_context *, const double *u,
                       ptrdiff_t stride, ptrdiff_t count);

    /* For TMK_ADVANCE: the same work as two tasks, which pass face_size() doubles. correct() may
     * not read `padded`. */
    size_t (*face_size)(const tmk_operator *, tmk_box valid);
    void (*predict)(const tmk_operator *, const tmk_patch_context *, double *faces);
    void (*correct)(const tmk_operator *, const tmk_patch_context *, const double *faces);

    /* For TMK_CHECK, in a step that is being redone: cures what it can of `next` by exchanges that
     * may cross any cut. `padded` is a copy of `next` with two or more ghost cells, and has NaN in
     * cells that take no part. Checks and split operators wait until this has run a few times. */
    void (*exchange)(const tmk_operator *, const tmk_patch_context *);

    /* Before reflux on the coarse level: changes the fine fluxes. Both are arrays over the faces.
     */
    void (*adjust_reflux)(const tmk_operator *, const tmk_patch_context *,
                          const tmk_boundary_faces *, const double *coarse, double *fine);

    /* Before prolongation: changes the parents in `padded`, which lie `alpha` of the way from their
     * `early` states to later ones. Neither array has values outside the domain yet. */
    void (*adjust_parents)(const tmk_operator *, const tmk_patch_context *, const tmk_array *early,
                           double alpha);

    /* At a regrid: changes `next` in a part, of whole parents, that is about to be averaged down
     * for the last time. */
    void (*coarsen)(const tmk_operator *, const tmk_patch_context *, tmk_box part);

    /* What it keeps for a patch from one regrid to the next. That may mark cells as solid. */
    void *(*plan)(const tmk_operator *, const tmk_patch_context *, const uint8_t **solid);
    void (*destroy_plan)(void *plan);

    /* Where its results depend on the patches, as for tmk_gridding. One operator may have it. */
    tmk_cut_test *sees_cuts;

    /* For TMK_ON_LEVEL, in place of apply(). Collective. Its tasks update `state` in place. */
    void (*submit)(const tmk_operator *, struct tmk_engine *, const struct tmk_job *,
                   struct tmk_level_data *state);

    int index; /* in the set-up, which sets it */
};

static inline bool tmk_operator_runs(const tmk_operator *op, tmk_phase phase, int stage) {
    return op->phase == phase && (!op->stages || op->stages >> stage & 1);
}

/* The set-up's operators of one phase, in the context's stage. */
void tmk_operators_apply(const tmk_patch_context *context, tmk_phase phase);

/* Every limit_step(). */
void tmk_operators_limit_step(const tmk_patch_context *context, const double *u, ptrdiff_t stride,
                              ptrdiff_t count);

/* The operators of TMK_CHECK on `next`, and then its limits on the step. */
void tmk_operators_check(const tmk_patch_context *context);

/* What ends a stage: the checks, and each operator of TMK_SPLIT with its own. */
void tmk_operators_finish(const tmk_patch_context *context);

/* What turns the fine fluxes' excess over the coarse ones into the change in the faces' cells. */
static inline double tmk_reflux_factor(const tmk_patch_context *context,
                                       const tmk_boundary_faces *faces) {
    return (faces->side ? -1 : 1) / context->geometry->dx[context->level][faces->dir];
}

/* A register's faces, each named by the cell above it, and counted from the patch's first. */
static inline tmk_box tmk_register_faces(const tmk_flux_register *reg) {
    return (tmk_box){{reg->lo[0], reg->lo[1], reg->lo[2]},
                     {reg->lo[0] + reg->n[0], reg->lo[1] + reg->n[1], reg->lo[2] + reg->n[2]}};
}

/* The context's `next`, at the end of the step. */
tmk_array tmk_next_state(const tmk_patch_context *context);

/* For each cell of `valid`, whether it is covered or solid. The caller frees it. */
bool *tmk_inactive_cells(tmk_box valid, const tmk_boxes *covered, const uint8_t *solid);

#endif
