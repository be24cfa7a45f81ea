/* From tags to the regions of properly nested levels. A region depends on the case and the tags
 * alone, and has every symmetry of the domain that they have. */
#ifndef TMK_AMR_MESH_GRIDDING_H
#define TMK_AMR_MESH_GRIDDING_H

#include "amr/mesh/layout.h"
#include "amr/mesh/marks.h"

/* Indices are ints, so no level may span more cells than this, which also bounds the depth. */
enum { TMK_MAX_EXTENT = 1 << 29, TMK_MAX_LEVELS = 30 };

/* Whether cutting a box of a level's cells, or joining it to another, could change a result.
 * `thread` is as in tmk_worker. */
typedef bool tmk_cut_test(const void *owner, int thread, int level, tmk_box box);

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
    tmk_cut_test *sees_cuts; /* NULL if nothing does */
    const void *owner;       /* of that test */
} tmk_gridding;

/* Whatever a case asks, a patch's arrays must be addressable with ints. */
static inline int tmk_longest_patch(int dim) {
    return dim == 1 ? 1 << 22 : dim == 2 ? 1 << 11 : 1 << 7;
}

tmk_lattice tmk_gridding_lattice(const tmk_gridding *gridding, int level);

/* The parts of a box that lie in each of its level's bricks, for the caller to free. */
tmk_boxes tmk_gridding_bricks(const tmk_gridding *gridding, int level, tmk_box box);

/* Cells of `level` that must surround the next finer one, for its ghosts' stencils. */
int tmk_gridding_margin(const tmk_gridding *gridding, int level);

/* Collects the blocks that the level above `level` must have. The caller frees the marks. */
typedef struct {
    const tmk_gridding *gridding;
    int level;
    tmk_lattice lattice; /* of the finer level */
    tmk_box last;        /* the blocks that were marked last */
    tmk_marks marks;
} tmk_marker;

tmk_marker tmk_marker_create(const tmk_gridding *gridding, int level);

/* Marks tagged cells of the marker's level, and their buffer. */
void tmk_mark_tags(tmk_marker *marker, tmk_box cells);

/* Marks what a box must nest in, which lies two levels above the marker's. */
void tmk_mark_support(tmk_marker *marker, tmk_box box);

/* Boxes of `level` that cover one of its chunks' marks. A mark is dropped only where nesting inside
 * `base` forbids it. Levels are laid out from the finest down, each with the support of the last.
 */
tmk_boxes tmk_gridding_cover(const tmk_gridding *gridding, int base, const tmk_layout *base_layout,
                             int level, const tmk_chunk *chunk);

/* Whether nesting inside `base` lets a cell of `level`, which is `base` or finer, be refined. */
bool tmk_gridding_may_refine(const tmk_gridding *gridding, int base, const tmk_layout *base_layout,
                             int level, const int cell[3]);

/* Whether `fine`, on `level`, is aligned with its parent's cells and properly nested in them. */
bool tmk_gridding_is_nested(const tmk_gridding *gridding, int level, const tmk_layout *fine,
                            const tmk_layout *coarse);

#endif
