/* A level's layout with all the plans that depend on it. Plans are made once, after a regrid.
 * From then on a level never changes, and any thread may read, share or release it. */
#ifndef TMK_AMR_PLAN_LEVEL_H
#define TMK_AMR_PLAN_LEVEL_H

#include "amr/plan/coarse_fine.h"
#include "amr/plan/fill.h"
#include "amr/setup.h"

typedef struct {
    int bundle;
    bool border; /* it has ghost cells in another rank's patches of its level */
    tmk_fill ghosts;
    tmk_fill wide_ghosts; /* for tagging, if that needs more ghost cells */
    tmk_fill transfers;   /* from the mesh that this level replaced */
} tmk_bundle_fills;

typedef struct {
    int bundle; /* of the coarse level */
    tmk_coarse_fine plan;
} tmk_bundle_coarse_fine;

typedef struct {
    atomic_int references;
    const tmk_setup *setup;
    int index;
    tmk_layout *layout;
    tmk_layout *coarse; /* NULL on level 0 */

    /* For this rank's bundles, and then in order for those of other ranks that lie near its data.
     */
    tmk_bundle_fills *fills;
    tmk_bundle_coarse_fine *coarse_fine;
    int fill_count, coarse_fine_count;

    /* For this rank's patches. Both are NULL if no operator makes plans. */
    int first_patch, patches;
    void **plans; /* and then by operator */
    const uint8_t **solid;
} tmk_level;

/* These four are for this rank's bundles and patches. */
static inline const tmk_bundle_fills *tmk_level_fills(const tmk_level *level, int bundle) {
    return &level->fills[bundle - level->layout->first_own];
}

static inline const tmk_coarse_fine *tmk_level_coarse_fine(const tmk_level *level,
                                                           int coarse_bundle) {
    return &level->coarse_fine[coarse_bundle - level->coarse->first_own].plan;
}

static inline void **tmk_level_plans(const tmk_level *level, int patch) {
    return level->plans ? level->plans + (ptrdiff_t)(patch - level->first_patch) *
                                             level->setup->operators.count
                        : NULL;
}

static inline const uint8_t *tmk_level_solid(const tmk_level *level, int patch) {
    return level->solid ? level->solid[patch - level->first_patch] : NULL;
}

/* Shares both layouts. The plans start empty. `replaced` is as for tmk_level_plan(). */
tmk_level *tmk_level_create(const tmk_setup *setup, int index, tmk_layout *layout,
                            tmk_layout *coarse, const tmk_layout *replaced);

/* Both accept NULL. */
tmk_level *tmk_level_share(tmk_level *level);
void tmk_level_release(tmk_level *level);

/* Into how many shares a level's plans are worth dividing. */
static inline int tmk_level_plan_parts(const tmk_layout *layout, const tmk_partition *partition) {
    enum { PATCHES_PER_PART = 8 };
    return TMK_MIN(1 + layout->count / partition->ranks / PATCHES_PER_PART,
                   TMK_MAX(partition->workers / partition->ranks, 1));
}

/* Makes one of `parts` shares of the plans; different shares may be made at the same time.
 * Transfers are planned only on request, from `replaced`, which is NULL for a new level. */
void tmk_level_plan(tmk_level *level, bool transfer, const tmk_layout *replaced, int part,
                    int parts, tmk_worker *worker);

/* Whether the plans hold this field's values in the regions of ghost cells. */
static inline bool tmk_level_stores(const tmk_field *field) {
    return field->saved && field->steady && !field->prolong;
}

#endif
