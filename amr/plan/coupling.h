/* The plan for correcting a coarse bundle from the level above it: which cells that level covers,
 * and on which faces, the seams, its fluxes must replace the coarse ones.
 *
 * A coarse bundle keeps its own fluxes on its seams in one register. A fine bundle keeps its fluxes
 * in its skin, which has room for every outer face of every patch (see tmk_side_offset). */
#ifndef TMK_AMR_PLAN_COUPLING_H
#define TMK_AMR_PLAN_COUPLING_H

#include "amr/plan/gather.h"

typedef struct {
    int patch, dir;
    int side; /* which of their faces, low (0) or high (1), the cells share with the fine level */
    tmk_box cells;  /* one layer of uncovered coarse cells */
    int64_t offset; /* in the register */
} tmk_seam;

/* Lists are in the order of the coarse patches. */
typedef struct {
    tmk_gather average; /* from the fine state into the coarse one; owned by coarse patches */
    tmk_boxes covered;  /* the destination of each of those pieces */
    tmk_gather fluxes;  /* from fine skins into an array laid out like the register */
    TMK_LIST(tmk_seam) seams;
    int64_t doubles; /* in the register */
} tmk_coupling;

/* Of a state's components, only the first, its variables, are averaged or have fluxes.
 * Leaves the zeroed plan empty if the bundle does not concern this rank. */
void tmk_coupling_plan(const tmk_layout *coarse, int bundle, const tmk_layout *fine, int ratio,
                       int components, int variables, tmk_coupling *coupling);
void tmk_coupling_destroy(tmk_coupling *coupling);

#endif
