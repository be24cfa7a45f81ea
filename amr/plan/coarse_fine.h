/* The plan for correcting a coarse bundle from the next finer level: which cells that level covers,
 * and on which faces of the coarse-fine boundary its fluxes must replace the coarse ones.
 *
 * The flux register has two halves. A coarse bundle keeps its own fluxes on those faces. A fine
 * bundle keeps its fluxes in a buffer with room for every outer face of every patch (see
 * tmk_side_offset). */
#ifndef TMK_AMR_PLAN_COARSE_FINE_H
#define TMK_AMR_PLAN_COARSE_FINE_H

#include "amr/plan/copier.h"

/* A rectangle of faces on the coarse-fine boundary. */
typedef struct {
    int patch, dir;
    int side;       /* whether these are the low (0) or the high (1) faces of `cells` */
    tmk_box cells;  /* one layer of uncovered coarse cells */
    int64_t offset; /* in the coarse fluxes */
} tmk_boundary_faces;

/* Lists are in the order of the coarse patches. */
typedef struct {
    tmk_copier average; /* from the fine state into the coarse one; owned by coarse patches */
    tmk_boxes covered;  /* the destination of each of those copies */
    tmk_copier fluxes;  /* from the fine fluxes into an array laid out like the coarse ones */
    TMK_LIST(tmk_boundary_faces) boundaries;
    int64_t doubles; /* in the coarse fluxes */
} tmk_coarse_fine;

typedef struct {
    const tmk_layout *coarse, *fine;
    int ratio;
    int saved, averaged,
        conserved; /* a state's arrays; the first so many are averaged, or have fluxes */
} tmk_coarse_fine_request;

/* Leaves the zeroed plan empty if the coarse bundle does not concern this rank. */
void tmk_coarse_fine_plan(const tmk_coarse_fine_request *request, int bundle,
                          tmk_coarse_fine *plan);
void tmk_coarse_fine_destroy(tmk_coarse_fine *coarse_fine);

#endif
