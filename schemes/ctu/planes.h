/* The predictor's scratch, and the planes of primitive variables that it keeps. */
#ifndef TMK_SCHEMES_CTU_PLANES_H
#define TMK_SCHEMES_CTU_PLANES_H

#include "schemes/ctu/tile.h"

typedef struct {
    const tmk_scheme *scheme;
    const tmk_patch *patch;
    const ctu_tile *tile;
    ptrdiff_t row, plane, component; /* of the padded patch */
    const double *origin;            /* the tile's first valid cell in it */
    double *primitives, *zeta;
    /* The shock fix's K in cells: along x and y, and along z for two planes. The flags say whether
     * each of those planes has any. */
    double *diffusion;
    bool shocked[2];
} ctu_predictor;

enum {
    CTU_RING = TMK_DIM == 3 ? 2 * CTU_REACH + 1 : 1, /* planes of primitive variables */
    CTU_PREDICTOR_WORK = 5 * CTU_STRIDE + CTU_RING * SYS_COMPONENTS * CTU_WIDE_STRIDE
};

static inline const tmk_godunov_options *ctu_options(const ctu_predictor *p) {
    return &((const tmk_ctu_options *)p->scheme->options)->godunov;
}

static inline double *ctu_primitives(const ctu_predictor *p, int z) {
    return p->primitives +
           (ptrdiff_t)CTU_WIDE_STRIDE * SYS_COMPONENTS * ((z + CTU_GHOST) % CTU_RING);
}

/* The halo's first cell in plane z of the padded patch. */
static inline const double *ctu_padded(const ctu_predictor *p, int z) {
    return p->origin + z * p->plane - CTU_HALO_Y * p->row - 1;
}

static void ctu_convert_plane(const ctu_predictor *p, int z) {
    const ctu_tile tile = *p->tile;
    const sys_constants k = sys_prepare(p->scheme->system, p->patch->signal_speed);
    const tmk_offsets from = state_offsets(p->component), to = state_offsets(CTU_WIDE_STRIDE);
    /* Beyond the halo in z, stencils reach only the rows of the halo. */
    const int ghost_rows = CTU_GHOST * CTU_HALO_Y;
    const int reach = z < -1 || z > tile.n[2] ? CTU_HALO_Y : ghost_rows;
    for (int y = -reach; y < tile.n[1] + reach; y++) {
        const double *u = p->origin + z * p->plane + y * p->row - CTU_GHOST;
        double *w = ctu_primitives(p, z) + (y + ghost_rows) * tile.wide_row;
        TMK_EACH_VECTOR (x, 0, tile.wide_row)
            state_store(w + x, to, sys_primitive(k, state_load(u + x, from)));
    }
}

static ctu_predictor ctu_predictor_start(const tmk_scheme *scheme, const tmk_patch *patch,
                                         const ctu_tile *tile, double *work) {
    const int ghost[3] = {CTU_GHOST, CTU_GHOST * CTU_HALO_Y, CTU_GHOST * CTU_HALO_Z};
    ctu_predictor p = {.scheme = scheme, .patch = patch, .tile = tile};
    p.zeta = work;
    p.diffusion = work + CTU_STRIDE;
    p.primitives = work + 5L * CTU_STRIDE;
    p.row = patch->n[0] + 2 * ghost[0];
    p.plane = p.row * (patch->n[1] + 2 * ghost[1]);
    p.component = p.plane * (patch->n[2] + 2 * ghost[2]);
    p.origin = patch->padded + (ghost[2] + tile->lo[2]) * p.plane +
               (ghost[1] + tile->lo[1]) * p.row + ghost[0] + tile->lo[0];
    for (int z = -ghost[2]; z < (CTU_REACH - 1) * CTU_HALO_Z; z++)
        ctu_convert_plane(&p, z);
    return p;
}

#endif
