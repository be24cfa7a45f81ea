/* From tags to properly nested levels. */
#ifndef TMK_AMR_MESH_GRIDDING_H
#define TMK_AMR_MESH_GRIDDING_H

#include "amr/mesh/layout.h"

/* Indices are ints, so no level may span more cells than this, which also bounds the depth. */
enum { TMK_MAX_EXTENT = 1 << 29, TMK_MAX_LEVELS = 30 };

/* Arrays are by level. */
typedef struct {
    int max_level;
    tmk_domain domain[TMK_MAX_LEVELS];
    int ratio[TMK_MAX_LEVELS];  /* to the next finer level; even */
    int buffer[TMK_MAX_LEVELS]; /* cells refined around a tag */
    int block[TMK_MAX_LEVELS];
    int max_patch[3]; /* by direction */
    double efficiency;
    int ghost;
} tmk_gridding;

/* The side, in cells of `level`, of the blocks in which the next finer level is laid out. */
int tmk_gridding_block(const tmk_gridding *gridding, int level);

/* Cells of `level` that must surround the next finer one, for its ghosts' stencils. */
int tmk_gridding_margin(const tmk_gridding *gridding, int level);

/* Level 0's patches, in curve order. */
tmk_boxes tmk_gridding_base(const tmk_gridding *gridding);

/* Lays out the levels above `base`, whose own layout stays. tags[l], for base <= l <= top, holds
 * boxes of tagged cells in any order, and gives boxes[l + 1], in curve order. A tag is dropped only
 * where nesting inside `base` forbids it. Levels that are not needed come back empty. */
void tmk_gridding_refine(const tmk_gridding *gridding, int base, const tmk_layout *base_layout,
                         int top, const tmk_boxes tags[], tmk_boxes boxes[]);

/* Whether nesting inside `base` lets a cell of `level`, which is `base` or finer, be refined. */
bool tmk_gridding_may_refine(const tmk_gridding *gridding, int base, const tmk_layout *base_layout,
                             int level, const int cell[3]);

/* Whether `fine`, on `level`, is aligned with its parent's cells and properly nested in them. */
bool tmk_gridding_is_nested(const tmk_gridding *gridding, int level, const tmk_layout *fine,
                            const tmk_layout *coarse);

#endif
