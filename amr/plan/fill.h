/* The plan for filling a bundle's patches: copy what a level holds, and interpolate the gaps from
 * the level below. With ghost cells it serves ghost_fill; without, from the old mesh, regrid. */
#ifndef TMK_AMR_PLAN_FILL_H
#define TMK_AMR_PLAN_FILL_H

#include "amr/plan/gather.h"

typedef struct {
    int patch;
    tmk_box fine, coarse; /* the parents, with a margin of one */
} tmk_gap;

typedef struct {
    tmk_gather same;   /* owned by patches, into the bundle's buffer */
    tmk_gather coarse; /* owned by gaps, each into an array over its coarse box */
    TMK_LIST(tmk_gap) gaps;
    uint8_t *exposed; /* for each patch, bit 2 * direction + side if that side meets a gap */
    double *medium;   /* of all gaps, one after another, if it has been stored */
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
