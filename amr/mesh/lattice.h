/* The fixed divisions of a level's index space, which depend on the case alone:
 *
 *   block   the unit of refinement, amr.block cells a side;
 *   brick   the fewest blocks that are eight cells a side. Patches are cut between bricks, and what
 *           could see a cut, such as a repair or a sum, works on one brick at a time;
 *   chunk   up to 4,096 blocks, which are clustered together.
 *
 * Each is its own mirror image. Where a size does not divide the domain, the pieces are counted
 * from both ends, and three smaller ones lie in the middle. */
#ifndef TMK_AMR_MESH_LATTICE_H
#define TMK_AMR_MESH_LATTICE_H

#include "amr/mesh/box.h"

/* `n` units in `count` pieces of at most `size`. */
typedef struct {
    int n, size, count;
    int outer, third; /* the whole pieces at each end, and the size of the next one */
} tmk_division;

tmk_division tmk_divide(int n, int size);

/* The first unit of a piece, or `n` for the piece after the last. */
static inline int tmk_division_edge(const tmk_division *v, int piece) {
    if (piece <= v->outer)
        return TMK_MIN(piece * v->size, v->n);
    if (piece >= v->count - v->outer)
        return v->n - (v->count - piece) * v->size;
    const int edge = v->outer * v->size + v->third;
    return piece == v->outer + 1 ? edge : v->n - edge;
}

static inline int tmk_division_piece(const tmk_division *v, int unit) {
    const int whole = v->outer * v->size, beyond = v->n - 1 - unit;
    if (unit < whole)
        return unit / v->size;
    if (beyond < whole)
        return v->count - 1 - beyond / v->size;
    return v->outer + (unit >= whole + v->third) + (beyond < whole + v->third);
}

/* Each tier divides the one before. A parent is a cell of the coarser level, or on level 0 a cell.
 */
typedef enum { TMK_CELLS, TMK_PARENTS, TMK_BLOCKS, TMK_BRICKS, TMK_CHUNKS, TMK_TIERS } tmk_tier;

enum { TMK_CHUNK_BLOCKS = 4096 };

typedef struct {
    int dim;
    int chunk_side;                       /* the most blocks along a chunk */
    tmk_division tiers[TMK_TIERS - 1][3]; /* of each tier into the next, by direction */
} tmk_lattice;

/* Blocks are as many whole parents as fit in `block` cells, and at least one. */
tmk_lattice tmk_lattice_create(const tmk_domain *domain, int ratio, int block);

/* A box inside the domain, in the units of another tier: a larger tier's that touch it, or the
 * smaller tier's that make it up. */
tmk_box tmk_lattice_convert(const tmk_lattice *lattice, tmk_box box, tmk_tier from, tmk_tier to);

/* The first cell of a tier's piece along one direction. */
static inline int tmk_lattice_edge(const tmk_lattice *lattice, int dir, int tier, int piece) {
    while (tier-- > 0)
        piece = tmk_division_edge(&lattice->tiers[tier][dir], piece);
    return piece;
}

/* The most cells along a brick. */
static inline int tmk_lattice_brick_side(const tmk_lattice *lattice, int dir) {
    return lattice->tiers[TMK_CELLS][dir].size * lattice->tiers[TMK_PARENTS][dir].size *
           lattice->tiers[TMK_BLOCKS][dir].size;
}

/* The parts of a box of cells that lie in each brick, for the caller to free. */
tmk_boxes tmk_lattice_bricks(const tmk_lattice *lattice, tmk_box cells);

#endif
