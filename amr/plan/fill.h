/* The plan for filling a bundle's patches: copy what a level holds, and prolong the rest from
 * the level below. With ghost cells it serves ghost_fill; without, from the old mesh, regrid. */
#ifndef TMK_AMR_PLAN_FILL_H
#define TMK_AMR_PLAN_FILL_H

#include "amr/plan/copier.h"

/* Cells of a patch that its own level cannot supply. */
typedef struct {
    int patch;
    tmk_box fine, coarse; /* the parents, with a margin of one */
} tmk_fine_region;

typedef struct {
    tmk_copier same;   /* owned by patches, into the bundle's buffer */
    tmk_copier coarse; /* owned by regions, each into an array over its coarse box */
    TMK_LIST(tmk_fine_region) regions;
    uint8_t *exposed; /* for each patch, bit 2 * direction + side if that side meets a region */
    double *stored;   /* the steady fields in all regions, one after another; or NULL */
    int64_t doubles;  /* in the bundle's buffer */
} tmk_fill;

typedef struct {
    const tmk_layout *target;
    const tmk_layout *same, *coarse; /* either may be NULL */
    int ratio, ghost;
    int components;
    int arrays; /* in each filled patch: the components, then any others */
} tmk_fill_request;

/* Leaves the zeroed plan empty if the bundle does not concern this rank. */
void tmk_fill_plan(const tmk_fill_request *request, int bundle, tmk_fill *fill);
void tmk_fill_destroy(tmk_fill *fill);

#endif
