/* Cutting a level's region into patches, to suit the machine. Cuts lie between bricks, and so
 * change no result, unless amr.max_patch is smaller than a brick. Where an operator would see even
 * those, the patches are fixed by the case alone. */
#ifndef TMK_AMR_MESH_PATCHES_H
#define TMK_AMR_MESH_PATCHES_H

#include "amr/mesh/gridding.h"

typedef struct {
    const tmk_gridding *gridding;
    int level;
    tmk_lattice lattice;
    int longest[3], fixed[3]; /* the sides of a patch, and of one that is fixed by the case */
} tmk_cutter;

/* For a level of about so many cells, and so many cores in all. */
tmk_cutter tmk_cutter_create(const tmk_gridding *gridding, int level, double cells, int cores);

/* The patches of disjoint boxes, in curve order. `thread` is the caller's, as in tmk_worker. */
tmk_boxes tmk_cut(const tmk_cutter *cutter, const tmk_boxes *boxes, int thread);

/* Level 0's. */
tmk_boxes tmk_cut_base(const tmk_gridding *gridding, int cores, int thread);

#endif
