/* A level's layout with all the plans that depend on it. Plans are made once, after a regrid.
 * From then on a level never changes, and any thread may read, share or release it. */
#ifndef TMK_AMR_PLAN_LEVEL_H
#define TMK_AMR_PLAN_LEVEL_H

#include "amr/plan/coarse_fine.h"
#include "amr/plan/fill.h"
#include "amr/setup.h"

typedef struct {
    atomic_int references;
    const tmk_setup *setup;
    int index;
    tmk_layout *layout;
    tmk_layout *coarse;           /* NULL on level 0 */
    tmk_fill *ghosts;             /* by bundle */
    tmk_fill *wide_ghosts;        /* by bundle: for tagging, if that needs more ghost cells */
    tmk_fill *transfers;          /* by bundle: from the mesh that this level replaced */
    tmk_coarse_fine *coarse_fine; /* by bundle of the coarse level */

    /* By patch, for this rank's. Both are NULL if no operator makes plans. */
    void **plans; /* and then by operator */
    const uint8_t **solid;
} tmk_level;

static inline void **tmk_level_plans(const tmk_level *level, int patch) {
    return level->plans ? level->plans + (ptrdiff_t)patch * level->setup->operators.count : NULL;
}

/* As in a tmk_patch_context. */
static inline const uint8_t *tmk_level_solid(const tmk_level *level, int patch) {
    return level->solid ? level->solid[patch] : NULL;
}

/* Shares both layouts. The plans start empty. */
tmk_level *tmk_level_create(const tmk_setup *setup, int index, tmk_layout *layout,
                            tmk_layout *coarse);

/* Both accept NULL. */
tmk_level *tmk_level_share(tmk_level *level);
void tmk_level_release(tmk_level *level);

/* Makes one of `parts` shares of the plans; different shares may be made at the same time.
 * Transfers are planned only on request, from `replaced`, which is NULL for a new level. */
void tmk_level_plan(tmk_level *level, bool transfer, const tmk_layout *replaced, int part,
                    int parts, tmk_worker *worker);

/* Whether the plans hold this field's values in the regions of ghost cells. */
static inline bool tmk_level_stores(const tmk_field *field) {
    return field->saved && field->steady && !field->prolong;
}

#endif
