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

/* A block of faces, each named by the cell above it. */
typedef struct {
    int dir, lo[3], hi[3];
} tmk_faces;

/* The faces along `dir` of a block of cells. One between two blocks belongs to the higher. */
static inline tmk_faces faces_of(const tmk_patch *patch, int dir, const int lo[3], const int n[3]) {
    tmk_faces faces = {dir, {lo[0], lo[1], lo[2]}, {lo[0] + n[0], lo[1] + n[1], lo[2] + n[2]}};
    faces.hi[dir] += faces.hi[dir] == patch->n[dir];
    return faces;
}

static inline tmk_faces faces_in_plane(tmk_faces faces, int z) {
    faces.lo[2] = z;
    faces.hi[2] = z + 1;
    return faces;
}

/* Narrows the faces to the register's, and says whether any are left. */
static inline bool faces_meet_register(tmk_faces *faces, const tmk_flux_register *reg) {
    bool meets = faces->dir == reg->dir;
    for (int d = 0; d < 3; d++) {
        faces->lo[d] = TMK_MAX(reg->lo[d], faces->lo[d]);
        faces->hi[d] = TMK_MIN(reg->lo[d] + reg->n[d], faces->hi[d]);
        meets = meets && faces->lo[d] < faces->hi[d];
    }
    return meets;
}

static inline void register_add(const tmk_flux_register *reg, int x, int y, int z, int component,
                                double amount) {
    const ptrdiff_t plane = (ptrdiff_t)component * reg->n[2] + z - reg->lo[2];
    reg->data[(plane * reg->n[1] + y - reg->lo[1]) * reg->n[0] + x - reg->lo[0]] += amount;
}

/* Gives the patch's flux registers the fluxes on a block of faces, times `dt`. From the first
 * face's, they lie `step` apart in each direction, and each component `offsets` further on. */
static inline void registers_add_fluxes(const tmk_patch *patch, tmk_faces all, const double *flux,
                                        const ptrdiff_t step[3], const ptrdiff_t *offsets,
                                        int components, double dt) {
    for (const tmk_flux_register *reg = patch->registers;
         reg && reg < patch->registers + patch->register_count; reg++) {
        tmk_faces part = all;
        if (!faces_meet_register(&part, reg))
            continue;
        /* Faces normal to x lie one in a row, so the inner loop then runs along y. */
        const int inner = reg->dir == 0, outer = !inner, count = part.hi[inner] - part.lo[inner];
        const ptrdiff_t own[3] = {1, reg->n[0], (ptrdiff_t)reg->n[0] * reg->n[1]},
                        cells = own[2] * reg->n[2], from_step = step[inner], to_step = own[inner];
        for (int z = part.lo[2]; z < part.hi[2]; z++)
            for (int k = part.lo[outer]; k < part.hi[outer]; k++) {
                const double *from = flux + (z - all.lo[2]) * step[2] +
                                     (k - all.lo[outer]) * step[outer] +
                                     (part.lo[inner] - all.lo[inner]) * from_step;
                double *to = reg->data + (z - reg->lo[2]) * own[2] +
                             (k - reg->lo[outer]) * own[outer] +
                             (part.lo[inner] - reg->lo[inner]) * to_step;
                for (int c = 0; c < components; c++, to += cells)
                    for (int i = 0; i < count; i++)
                        to[i * to_step] += dt * from[offsets[c] + i * from_step];
            }
    }
}

#endif
