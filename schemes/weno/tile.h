/* What the WENO method keeps of a tile, and how its fluxes see a face.
 *
 * Arrays cover the tile with its ghost cells and lie a constant distance apart, an odd number of
 * cache lines. Fluxes are kept for one plane, and along z for two. */
#ifndef TMK_SCHEMES_WENO_TILE_H
#define TMK_SCHEMES_WENO_TILE_H

#include "physics/fluid/fluid.h"
#include "schemes/gravity.h"
#include "schemes/weno/options.h"

static const int weno_tile_size[3] = {TMK_DIM == 3   ? 64
                                      : TMK_DIM == 2 ? 128
                                                     : 2048,
                                      TMK_DIM == 3 ? 16 : 32, 32};

enum {
    WENO_GHOST = 3,
    WENO_STRIDE = TMK_DIM == 3   ? 58552
                  : TMK_DIM == 2 ? 5112
                                 : 2072,
    WENO_PLANE = TMK_DIM == 3 ? 1560 : WENO_STRIDE
};

enum {
    WENO_DENSITY,
    WENO_VELOCITY,
    WENO_PRESSURE = WENO_VELOCITY + TMK_DIM,
    WENO_RHO_E,
    WENO_SOUND,
    WENO_TEMPERATURE,
    WENO_WALL,     /* one behind a no-slip wall */
    WENO_CALM,     /* with gravity: positive where the gas is all but at rest */
    WENO_ENTHALPY, /* this and the next serve the subgrid model */
    WENO_STRUCTURE,
    WENO_CARRIED,
    WENO_ARRAYS = WENO_CARRIED + TMK_MAX_CARRIED
};

typedef struct {
    const tmk_weno_options *options;
    const tmk_transport *transport;
    const tmk_patch *patch;
    tmk_gases gases;
    tmk_tile tile;
    double *work;
    int components;
    bool diffusive, subgrid;
    double per_dx[3];
    double cutoff, reach[3]; /* the subgrid model's; (cutoff / dx)^(2/3) */
} weno_job;

static inline double *weno_array(const weno_job *job, int array) {
    return job->work + (ptrdiff_t)array * WENO_STRIDE;
}

/* On the low faces of plane z's cells. */
static inline double *weno_fluxes(const weno_job *job, int dir, int z) {
    return weno_array(job, WENO_ARRAYS) +
           (ptrdiff_t)(dir + (dir == 2 && z & 1)) * TMK_MAX_COMPONENTS * WENO_PLANE;
}

/* A vector of faces. Its directions start with the normal. Its stencil has six cells, of which
 * numbers 2 and 3 touch it. */
typedef struct {
    const weno_job *job;
    const double *at;
    int axis[TMK_DIM];
    ptrdiff_t step[TMK_DIM];
    double per_dx[TMK_DIM];
    /* With gravity along the normal: what each cell's pressure would gain if it were brought to the
     * face, through gas at rest. Otherwise NULL. */
    const tmk_vec *gains;
} weno_face;

/* In the face's frame. What the mass flux does not carry at the face's mean share is in `carried`.
 */
typedef struct {
    tmk_state core;
    tmk_vec carried[TMK_MAX_CARRIED];
} weno_flux;

TMK_INLINE const double *weno_place(const weno_face *f, int array, int cell) {
    return f->at + (ptrdiff_t)array * WENO_STRIDE + (cell - 3) * f->step[0];
}

TMK_INLINE tmk_vec weno_at(const weno_face *f, int array, int cell) {
    return v_load(weno_place(f, array, cell));
}

TMK_INLINE int weno_velocity(const weno_face *f, int d) {
    return WENO_VELOCITY + f->axis[d];
}

TMK_INLINE tmk_vec weno_mean(const weno_face *f, int array) {
    return 0.5 * (weno_at(f, array, 2) + weno_at(f, array, 3));
}

/* `place` is that of the stencil's cell 3 in the line. */
TMK_INLINE void weno_find_gains(const weno_face *f, gravity_line g, ptrdiff_t place,
                                tmk_vec gains[6]) {
    gravity_pair own[6];
    TMK_UNROLLED (m, 6)
        own[m] = gravity_gains(g, place + (m - 3) * g.step, weno_at(f, WENO_DENSITY, m),
                               weno_at(f, WENO_PRESSURE, m),
                               gravity_speed2(weno_place(f, WENO_VELOCITY, m), WENO_STRIDE));
    gains[2] = own[2].high;
    gains[3] = own[3].low;
    TMK_UNROLLED (k, 2) {
        gains[1 - k] = gains[2 - k] + (own[1 - k].high - own[2 - k].low);
        gains[4 + k] = gains[3 + k] + (own[4 + k].low - own[3 + k].high);
    }
}

/* Zero on a no-slip wall, and otherwise one. */
TMK_INLINE tmk_vec weno_openness(const weno_face *f) {
    return f->job->patch->no_slip ? 1 - v_max(weno_at(f, WENO_WALL, 2), weno_at(f, WENO_WALL, 3))
                                  : v_set(1);
}

/* At the face, to second order. */
TMK_INLINE tmk_vec weno_gradient(const weno_face *f, int array, int d) {
    const double *low = weno_place(f, array, 2), *high = weno_place(f, array, 3);
    if (d == 0)
        return f->per_dx[0] * (v_load(high) - v_load(low));
    return 0.25 * f->per_dx[d] *
           ((v_load(low + f->step[d]) - v_load(low - f->step[d])) +
            (v_load(high + f->step[d]) - v_load(high - f->step[d])));
}

TMK_INLINE tmk_vec weno_exchange_energy(const weno_face *f, int species) {
    return eos_exchange_energy(&f->job->gases, species, weno_mean(f, WENO_TEMPERATURE),
                               weno_mean(f, WENO_PRESSURE), weno_mean(f, WENO_RHO_E));
}

/* Makes the species' fluxes add up to zero. */
TMK_INLINE void weno_balance(const weno_face *f, tmk_vec *fluxes) {
    tmk_vec sum = v_set(0);
    for (int s = 0; s < f->job->gases.species; s++)
        sum += fluxes[s];
    for (int s = 0; s < f->job->gases.species; s++)
        fluxes[s] -= sum * weno_mean(f, WENO_CARRIED + s);
}

#endif
