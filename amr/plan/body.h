/* The plan for a solid body in one patch, by the ghost-fluid method (Fedkiw et al. 1999).
 *
 * A solid cell near the surface is an image of the gas at its mirror point. That point is no
 * farther from any cell of gas than the solid cell is, so a patch's own ghost cells hold all that
 * it needs. */
#ifndef TMK_AMR_PLAN_BODY_H
#define TMK_AMR_PLAN_BODY_H

#include "amr/setup.h"

#include <stdint.h>

/* Cells are counted in the padded patch. */
typedef struct {
    int cell, sources, from[8];
    double weight[8], normal[3];
    double ratio; /* of its depth to the height of its sources over the surface, at most one */
} tmk_image;

typedef enum { TMK_GAS, TMK_IMAGE, TMK_DEEP } tmk_matter;

typedef struct {
    TMK_LIST(tmk_image) images;
    uint8_t *matter; /* of each valid cell; NULL if all are gas */
    bool failure;    /* the level set is not a number, at `fault` */
    tmk_point fault;
} tmk_body;

/* The plan must be zeroed. */
void tmk_body_plan(const tmk_setup *setup, int worker, int level, tmk_box valid, tmk_body *body);
void tmk_body_destroy(tmk_body *body);

#endif
