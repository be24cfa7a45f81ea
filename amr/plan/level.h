/* A level's layout with all the plans that depend on it. Plans are made once, after a regrid.
 * From then on a level never changes, and any thread may read, share or release it. */
#ifndef TMK_AMR_PLAN_LEVEL_H
#define TMK_AMR_PLAN_LEVEL_H

#include "amr/plan/body.h"
#include "amr/plan/coarse_fine.h"
#include "amr/plan/fill.h"
#include "amr/setup.h"

typedef struct {
    atomic_int references;
    int index;
    tmk_layout *layout;
    tmk_layout *coarse;           /* NULL on level 0 */
    tmk_fill *ghosts;             /* by bundle */
    tmk_fill *wide_ghosts;        /* by bundle: for tagging, if that needs more ghost cells */
    tmk_fill *transfers;          /* by bundle: from the mesh that this level replaced */
    tmk_coarse_fine *coarse_fine; /* by bundle of the coarse level */
    tmk_body *bodies;             /* by patch, for this rank's; NULL if the case has no body */
} tmk_level;

/* The tmk_matter of a patch's cells, or NULL if all are gas. */
static inline const uint8_t *tmk_level_matter(const tmk_level *level, int patch) {
    return level->bodies ? level->bodies[patch].matter : NULL;
}

/* Shares both layouts. The plans start empty. */
tmk_level *tmk_level_create(const tmk_setup *setup, int index, tmk_layout *layout,
                            tmk_layout *coarse);

/* Both accept NULL. */
tmk_level *tmk_level_share(tmk_level *level);
void tmk_level_release(tmk_level *level);

/* Makes one of `parts` shares of the plans; different shares may be made at the same time.
 * Transfers are planned only on request, from `replaced`, which is NULL for a new level. */
void tmk_level_plan(tmk_level *level, const tmk_setup *setup, bool transfer,
                    const tmk_layout *replaced, int part, int parts, int worker);

/* Arrays in a padded patch: the state, the coefficients, the anchors. */
int tmk_padded_arrays(const tmk_setup *setup);

#endif
