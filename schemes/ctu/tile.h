/* How the unsplit method divides a patch, and what it stores.
 *
 * A patch is cut in x and y into tiles whose working planes fit the L2 cache, and each tile is
 * swept along z. A plane has one halo cell on each side and no other padding, so that the Riemann
 * stages can treat it as one flat run of vectors. The lanes that straddle two rows compute
 * meaningless values that nothing reads. */
#ifndef TMK_SCHEMES_CTU_TILE_H
#define TMK_SCHEMES_CTU_TILE_H

#include "base/memory.h"
#include "schemes/scheme.h"

enum {
    CTU_GHOST = 4,
    CTU_TILE_CELLS = TMK_DIM == 3 ? 512 : 2048,
    CTU_TILE_WIDTH = TMK_DIM == 3   ? 48
                     : TMK_DIM == 2 ? 128
                                    : CTU_TILE_CELLS,
    CTU_HALO_Y = TMK_DIM > 1,
    CTU_HALO_Z = TMK_DIM > 2,
    CTU_REACH = 3, /* of the predictor's stencil */
    CTU_RING = TMK_DIM == 3 ? 2 * CTU_REACH + 1 : 1,

    /* The predictor's record of a plane, in arrays of one component: the low and high face states
     * for each direction, the viscosity on low faces, the cells themselves, any coefficients. */
    CTU_FACES = 0,
    CTU_VISCOSITY = 2 * TMK_DIM * SYS_COMPONENTS,
    CTU_CELLS = CTU_VISCOSITY + TMK_DIM,
    CTU_COEFFICIENTS = CTU_CELLS + SYS_COMPONENTS
};

typedef struct {
    int lo[3], n[3];
    ptrdiff_t row, cells, stride;    /* of a plane with its halo */
    ptrdiff_t wide_row, wide_stride; /* of a plane of primitives, with all its ghosts */
    int rows, coefficients;
    ptrdiff_t record; /* doubles in the predictor's record of a plane */
} ctu_tile;

/* An odd number of cache lines, so that components do not compete for cache sets. */
static inline ptrdiff_t ctu_stride(ptrdiff_t cells) {
    return ((cells + 15) / 8 | 1) * 8;
}

static inline ctu_tile ctu_tile_shape(int nx, int ny, int nz, int coefficients) {
    ctu_tile tile = {.n = {nx, ny, nz},
                     .row = nx + 2,
                     .rows = ny + 2 * CTU_HALO_Y,
                     .wide_row = nx + 2 * CTU_GHOST,
                     .coefficients = coefficients};
    tile.cells = tile.row * tile.rows;
    tile.stride = ctu_stride(tile.cells);
    tile.wide_stride = ctu_stride(tile.wide_row * (ny + 2 * CTU_GHOST * CTU_HALO_Y));
    tile.record = (CTU_COEFFICIENTS + coefficients) * tile.stride;
    return tile;
}

/* The extent in x and y of a patch's largest tile. */
static inline void ctu_tile_extent(const int n[3], int extent[2]) {
    const int across = (n[0] + CTU_TILE_WIDTH - 1) / CTU_TILE_WIDTH;
    extent[0] = (n[0] + across - 1) / across;
    const int rows = CTU_TILE_CELLS / extent[0], along = (n[1] + rows - 1) / rows;
    extent[1] = (n[1] + along - 1) / along;
}

/* Steps through the tiles of a patch, starting from a zeroed one. */
static inline bool ctu_next_tile(const tmk_options *options, const int n[3], ctu_tile *tile) {
    int extent[2], x = tile->lo[0] + tile->n[0], y = tile->lo[1];
    ctu_tile_extent(n, extent);
    if (x == n[0]) {
        x = 0;
        y += tile->n[1];
    }
    if (y == n[1])
        return false;
    *tile = ctu_tile_shape(TMK_MIN(extent[0], n[0] - x), TMK_MIN(extent[1], n[1] - y), n[2],
                           sys_coefficients(&options->physics).count);
    tile->lo[0] = x;
    tile->lo[1] = y;
    return true;
}

/* Offsets that present the components as if `dir` were x. */
TMK_INLINE tmk_offsets ctu_offsets(int dir, ptrdiff_t stride) {
    tmk_offsets offsets;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        offsets.at[c] = sys_rotate(dir, c) * stride;
    return offsets;
}

/* Where a record holds the states on cells' low (side 0) or high (side 1) faces. */
static inline ptrdiff_t ctu_face(const ctu_tile *tile, int dir, int side) {
    return (CTU_FACES + (2 * dir + side) * SYS_COMPONENTS) * tile->stride;
}

#endif
