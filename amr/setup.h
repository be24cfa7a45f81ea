/* All that the engine knows of a run: the mesh, the clock, the fields and the operators. It does
 * not change once it is complete. */
#ifndef TMK_AMR_SETUP_H
#define TMK_AMR_SETUP_H

#include "amr/operator.h"

enum { TMK_MAX_STAGES = 8 };

typedef struct {
    double end;    /* INFINITY for none */
    int max_steps; /* negative for none */
    double cfl, initial_cfl;
    double cfl_limit;                            /* beyond which a step is redone */
    double fixed_dt, frame_interval, wall_limit; /* zero for none */
} tmk_timing;

/* Something that is allowed, but that the user should know of. A run tells of it once operators
 * have found more than `tolerated` instances, in steps that were accepted. */
typedef struct {
    const void *owner;
    /* Adds one line. `place` is the worst instance's, in words. */
    void (*describe)(const void *owner, const tmk_finding *, const char *place, tmk_text *text);
    int64_t tolerated;
    bool running; /* it is a tally, so the run tells of it again at its end */
    const char *count_name, *amount_name; /* in the summary, or NULL */
} tmk_warning;

typedef struct tmk_setup {
    tmk_geometry geometry;
    tmk_gridding gridding;
    tmk_timing time;
    int regrid_interval[TMK_MAX_LEVELS];
    bool subcycle, reflux;

    /* Whether the totals include the volume that they are over; and the field whose first array has
     * the cells' relative volumes, or NULL if they are all one. */
    bool sums_volume;
    const tmk_field *volumes;

    bool fuse, barriers;
    int bundle_cells;
    double memory; /* the gigabytes that the mesh may take, over all ranks */

    TMK_LIST(tmk_field *) fields; /* in the order of their arrays, once complete */
    TMK_LIST(tmk_operator) operators;
    tmk_warning warnings[TMK_MAX_WARNINGS];
    int warning_count;
    int stages;
    double stage_time[TMK_MAX_STAGES]; /* of each stage's input, as a fraction of the step */

    /* What follows from those. A patch's arrays are counted from the first. */
    struct {
        int conserved; /* have flux registers */
        int averaged;  /* up to the last that is averaged down */
        int saved;     /* make up a level's state */
        int filled;    /* also those that are evaluated in each padded patch */
        int padded;    /* also those that are only prolonged */
    } arrays;
    int ghost, tagging_ghost;
    const tmk_operator *exchanger; /* the one that has exchange(), or NULL */
    const tmk_operator *divided;   /* runs as two tasks, predictor and riemann; or NULL */
} tmk_setup;

#define TMK_EACH_FIELD(field, setup)                                                               \
    for (int field##_index = 0; field##_index < (setup)->fields.count; field##_index++)            \
        for (const tmk_field *(field) = (setup)->fields.at[field##_index]; (field); (field) = NULL)

#define TMK_EACH_OPERATOR(op, setup)                                                               \
    for (const tmk_operator *(op) = (setup)->operators.at;                                         \
         (op) - (setup)->operators.at < (setup)->operators.count; (op)++)

/* The field must outlive the set-up. The operator is copied. */
void tmk_setup_add_field(tmk_setup *setup, tmk_field *field);
void tmk_setup_add_operator(tmk_setup *setup, tmk_operator op);

/* Returns its number, for tmk_report_finding(). */
int tmk_setup_add_warning(tmk_setup *setup, tmk_warning warning);

/* Appends a stage, and returns its bit for tmk_operator.stages. */
unsigned tmk_setup_add_stage(tmk_setup *setup, double time);

/* Lays out the levels' domains and the fields' arrays. The set-up must not move afterwards. A
 * declaration that makes no sense is a fault of the program, and ends it. */
void tmk_setup_complete(tmk_setup *setup);
void tmk_setup_destroy(tmk_setup *setup);

/* Whether an operator of TMK_ADVANCE writes the field in this stage. */
bool tmk_setup_advances(const tmk_setup *setup, const tmk_field *field, int stage);

#endif
