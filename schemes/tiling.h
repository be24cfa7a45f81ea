/* Cutting a patch into tiles, for schemes that copy a tile with its ghost cells into scratch and
 * then treat it as one flat run of vectors. */
#ifndef TMK_SCHEMES_TILING_H
#define TMK_SCHEMES_TILING_H

#include "base/memory.h"
#include "schemes/scheme.h"

#include <math.h>

typedef struct {
    int lo[3], n[3], ghost[3];
    ptrdiff_t step[3], cells; /* with the ghost cells */
    ptrdiff_t padded_step[3], padded_cells, patch_cells;
} tmk_tile;

/* The size of the fewest equal parts of `n` that are no larger than `most`. */
static inline int tile_part(int n, int most) {
    const int parts = (n + most - 1) / most;
    return (n + parts - 1) / parts;
}

/* Steps through the tiles of a patch, starting from a zeroed one. */
static inline bool tile_next(const tmk_patch *patch, int ghost, const int most[3], tmk_tile *t) {
    int d = 0;
    for (; d < 3 && t->lo[d] + t->n[d] == patch->n[d]; d++)
        t->lo[d] = 0;
    if (d == 3)
        return false;
    t->lo[d] += t->n[d];
    t->cells = t->padded_cells = t->patch_cells = 1;
    for (d = 0; d < 3; d++) {
        t->ghost[d] = d < TMK_DIM ? ghost : 0;
        t->n[d] = TMK_MIN(tile_part(patch->n[d], most[d]), patch->n[d] - t->lo[d]);
        t->step[d] = t->cells;
        t->padded_step[d] = t->padded_cells;
        t->cells *= t->n[d] + 2 * t->ghost[d];
        t->padded_cells *= patch->n[d] + 2 * t->ghost[d];
        t->patch_cells *= patch->n[d];
    }
    return true;
}

/* Where a cell, counted from the patch's first valid one, lies in the tile and in its arrays. */
static inline ptrdiff_t tile_index(const tmk_tile *t, int x, int y, int z) {
    return (x - t->lo[0] + t->ghost[0]) + (y - t->lo[1] + t->ghost[1]) * t->step[1] +
           (z - t->lo[2] + t->ghost[2]) * t->step[2];
}

static inline ptrdiff_t tile_padded_index(const tmk_tile *t, int x, int y, int z) {
    return (x + t->ghost[0]) + (y + t->ghost[1]) * t->padded_step[1] +
           (z + t->ghost[2]) * t->padded_step[2];
}

static inline ptrdiff_t patch_index(const tmk_patch *patch, int x, int y, int z) {
    return x + (y + (ptrdiff_t)z * patch->n[1]) * patch->n[0];
}

/* The step over the shortest side of a cell. */
static inline double patch_largest_nu(const tmk_patch *patch) {
    double nu = 0;
    for (int d = 0; d < TMK_DIM; d++)
        nu = fmax(nu, patch->dt / patch->dx[d]);
    return nu;
}

/* The tile's share of a tap's faces. A face between two tiles belongs to the higher one. */
static inline bool tile_meets_tap(const tmk_tile *t, const tmk_patch *patch, const tmk_tap *tap,
                                  int lo[3], int hi[3]) {
    bool meets = true;
    for (int d = 0; d < 3; d++) {
        const int end = t->lo[d] + t->n[d];
        lo[d] = TMK_MAX(tap->lo[d], t->lo[d]);
        hi[d] = TMK_MIN(tap->lo[d] + tap->n[d], end + (end == patch->n[d]));
        meets = meets && lo[d] < hi[d];
    }
    return meets;
}

static inline void tap_feed(const tmk_tap *tap, int x, int y, int z, int component, double amount) {
    const ptrdiff_t plane = (ptrdiff_t)component * tap->n[2] + z - tap->lo[2];
    double *sum = &tap->data[(plane * tap->n[1] + y - tap->lo[1]) * tap->n[0] + x - tap->lo[0]];
    *sum = (tap->add ? *sum : 0) + amount;
}

#endif
