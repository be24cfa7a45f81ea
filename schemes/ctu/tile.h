/* How the unsplit method divides a patch, and what it stores.
 *
 * A patch is cut in x and y into tiles whose working planes stay in cache, and each tile is
 * swept along z. A plane has one halo cell on each side and no other padding, so that the Riemann
 * stages can treat it as one flat run of vectors. The lanes that straddle two rows compute
 * meaningless values that nothing reads.
 *
 * Arrays lie a constant distance apart, which lets one register address all of a state. The
 * distance is an odd number of cache lines, so that they do not compete for cache sets. */
#ifndef TMK_SCHEMES_CTU_TILE_H
#define TMK_SCHEMES_CTU_TILE_H

#include "physics/chosen.h"
#include "schemes/ctu/options.h"
#include "schemes/tiling.h"

enum {
    CTU_GHOST = 4,
    CTU_TILE_WIDTH = TMK_DIM > 1 ? 64 : 1024,
    CTU_STRIDE = TMK_DIM == 3 ? 1208 : 2264,      /* holds a plane with its halo, and slack */
    CTU_WIDE_STRIDE = TMK_DIM == 3 ? 1752 : 2904, /* holds one with all its ghost cells */
    CTU_STATE = SYS_COMPONENTS * CTU_STRIDE,
    CTU_HALO_Y = TMK_DIM > 1,
    CTU_HALO_Z = TMK_DIM > 2,
    CTU_REACH = 3, /* of the predictor's stencil */

    /* The predictor's record of a plane: the conserved states on low and high faces, rotated for
     * each direction; the viscosity on low faces; the cells themselves; and with gravity, for each
     * direction, the momentum and the energy that it takes from a cell in a step, times dx / dt. */
    CTU_FACES = 0,
    CTU_VISCOSITY = 2 * TMK_DIM * CTU_STATE,
    CTU_CELLS = CTU_VISCOSITY + TMK_DIM * CTU_STRIDE,
    CTU_GRAVITY = CTU_CELLS + CTU_STATE,
    CTU_RECORD = CTU_GRAVITY + 2 * TMK_DIM * CTU_STRIDE
};

typedef struct {
    int lo[3], n[3];
    ptrdiff_t row, cells; /* of a plane with its halo */
    ptrdiff_t wide_row;
    int rows, gravity; /* the second is its number of arrays */
} ctu_tile;

/* Steps through the tiles of a patch, starting from a zeroed one. */
static inline bool ctu_next_tile(const int n[3], bool gravity, ctu_tile *tile) {
    const bool wrap = tile->lo[0] + tile->n[0] == n[0];
    const int x = wrap ? 0 : tile->lo[0] + tile->n[0], y = tile->lo[1] + (wrap ? tile->n[1] : 0);
    if (y == n[1])
        return false;
    const int width = tile_part(n[0], CTU_TILE_WIDTH);
    const int rows = (CTU_STRIDE - TMK_SLACK) / (width + 2) - 2 * CTU_HALO_Y;
    const int wide_rows =
        (CTU_WIDE_STRIDE - TMK_SLACK) / (width + 2 * CTU_GHOST) - 2 * CTU_GHOST * CTU_HALO_Y;
    const int nx = TMK_MIN(width, n[0] - x),
              ny = TMK_MIN(tile_part(n[1], TMK_MIN(rows, wide_rows)), n[1] - y);
    *tile = (ctu_tile){.lo = {x, y},
                       .n = {nx, ny, n[2]},
                       .row = nx + 2,
                       .rows = ny + 2 * CTU_HALO_Y,
                       .wide_row = nx + 2 * CTU_GHOST,
                       .gravity = gravity ? 2 * TMK_DIM : 0};
    tile->cells = tile->row * tile->rows;
    return true;
}

/* Where the padded patch has the start of row y of the tile with its halo, in its plane z. */
static inline ptrdiff_t ctu_padded_index(const tmk_patch *patch, const ctu_tile *tile, int y,
                                         int z) {
    const ptrdiff_t row = patch->n[0] + 2 * CTU_GHOST,
                    rows = patch->n[1] + 2L * CTU_GHOST * CTU_HALO_Y;
    return ((tile->lo[2] + z + CTU_GHOST * CTU_HALO_Z) * rows + tile->lo[1] + y +
            (CTU_GHOST - 1L) * CTU_HALO_Y) *
               row +
           tile->lo[0] + CTU_GHOST - 1;
}

/* Where a record holds the states on cells' low (side 0) or high (side 1) faces. */
static inline ptrdiff_t ctu_face(int dir, int side) {
    return CTU_FACES + (2L * dir + side) * CTU_STATE;
}

#endif
