/* The plan for a solid body in one patch, by the ghost-fluid method (Fedkiw et al. 1999).
 *
 * A solid cell near the surface is an image of the gas at its mirror point. That point is no
 * farther from any cell of gas than the solid cell is, so a patch's own ghost cells hold nearly all
 * that it needs. One beyond them is moved to the last, so patches at the surface are fixed by the
 * case. */
#ifndef TMK_OPERATORS_BODY_IMAGES_H
#define TMK_OPERATORS_BODY_IMAGES_H

#include "amr/operator.h"

#include <stdint.h>

/* Cells are counted in the padded patch. */
typedef struct {
    int cell, sources, from[8];
    double weight[8], normal[3];
    double ratio; /* of its depth to the height of its sources over the surface, at most one */
} tmk_image;

typedef enum { TMK_FLUID, TMK_IMAGE, TMK_DEEP } tmk_cell_type;

typedef struct {
    TMK_LIST(tmk_image) images;
    uint8_t *types; /* of each valid cell; NULL if all are fluid */
    bool failed;    /* the level set is not a number, at `failure` */
    tmk_point failure;
} tmk_body;

/* For the context's patch, the level set in `formula`, and a method that reads `ghost` cells beyond
 * it. */
tmk_body *tmk_body_plan(const tmk_patch_context *context, const tmk_formula *formula, int ghost);
void tmk_body_destroy(void *body);

/* Whether a box of cells may hold both gas and solid. It samples few of them, and errs towards yes
 * if the level set is smooth. */
bool tmk_surface_is_near(const tmk_geometry *geometry, int level, tmk_box box,
                         const tmk_formula *formula, int thread);

#endif
