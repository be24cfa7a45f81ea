/* The remap of Pember and Anderson (2001): advection from the moved grid back to the fixed one, by
 * corner transport upwind (Colella 1990). Face i is the low one of cell i, or of node i's own
 * volume. */
#ifndef TMK_SCHEMES_REMAP_TRANSPORT_H
#define TMK_SCHEMES_REMAP_TRANSPORT_H

#include "schemes/limiter.h"
#include "schemes/remap/grid.h"

enum {
    /* By direction: what crosses a face toward higher indices. */
    REMAP_SWEPT = REMAP_SCRATCH,
    REMAP_MASS_FLUX = REMAP_SWEPT + 2,
    REMAP_NODE_FLUX = REMAP_MASS_FLUX + 2,
    REMAP_FLUX = REMAP_NODE_FLUX + 2,
    REMAP_EDGE = REMAP_FLUX + 2,         /* a value on a face, without transverse terms */
    REMAP_CENTRE_SHIFT = REMAP_EDGE + 2, /* the shift of a cell's centre */
    REMAP_DENSITY = REMAP_CENTRE_SHIFT + 2
};

/* What carries a quantity: volume, the mass of cells, or that of nodes. */
typedef struct {
    int content, flux, shift;
    int first, end; /* the directions of this sweep */
} remap_carrier;

/* Step 1, the transport volumes: the quadrilaterals between each face's two places. */
static void remap_find_volumes(const remap_job *given) {
    const remap_job job = *given;
    REMAP_EACH (i, &job)
        TMK_UNROLLED (d, TMK_DIM) {
            const ptrdiff_t other = i + job.step[1 - d];
            const tmk_vec near = remap_get(&job, REMAP_SHIFT + d, i),
                          far = remap_get(&job, REMAP_SHIFT + d, other);

            const tmk_vec skew =
                near * (TMK_DIM > 1 ? remap_get(&job, REMAP_SHIFT + 1 - d, other) : v_set(0)) -
                far * (TMK_DIM > 1 ? remap_get(&job, REMAP_SHIFT + 1 - d, i) : v_set(0));
            remap_put(&job, REMAP_SWEPT + d, i, 0.5 * ((near + far) + skew));
            remap_put(&job, REMAP_CENTRE_SHIFT + d, i, remap_mean(&job, REMAP_SHIFT + d, i));
        }
}

/* Writes the fluxes of an array into `to`. */
static void remap_find_fluxes(const remap_job *given, remap_carrier by, int array, int to) {
    const remap_job job = *given;
    const int limiter = job.options->limiter;
    const bool corners = by.end - by.first == 2;
    for (int d = by.first; d < by.end; d++)
        REMAP_EACH (i, &job) {
            const ptrdiff_t step = job.step[d];
            const tmk_vec flux = remap_get(&job, by.flux + d, i),
                          low = remap_get(&job, array, i - step), high = remap_get(&job, array, i);
            const tmk_mask up = v_positive(flux);
            const tmk_vec donor = v_select(up, low, high), ahead = v_select(up, high, low) - donor,
                          behind = donor - v_select(up, remap_get(&job, array, i - 2 * step),
                                                    remap_get(&job, array, i + step)),
                          part = v_abs(flux) / v_select(up, remap_get(&job, by.content, i - step),
                                                        remap_get(&job, by.content, i));
            const tmk_vec slope = limiter == TMK_NO_LIMITER ? 0.5 * (ahead + behind)
                                                            : limiter_apply(limiter, ahead, behind),
                          edge = donor + 0.5 * v_max(1 - part, v_set(0)) * slope;
            remap_put(&job, (corners ? REMAP_EDGE : to) + d, i, corners ? edge : flux * edge);
        }
    for (int d = 0; d < 2 && corners; d++)
        REMAP_EACH (i, &job) {
            const int t = 1 - d;
            tmk_vec change[2];
            TMK_UNROLLED (side, 2) {
                const ptrdiff_t cell = side ? i : i - job.step[d];
                change[side] = remap_get(&job, by.shift + t, cell) *
                               (remap_get(&job, REMAP_EDGE + t, cell + job.step[t]) -
                                remap_get(&job, REMAP_EDGE + t, cell));
            }
            const tmk_vec flux = remap_get(&job, by.flux + d, i);
            remap_put(&job, to + d, i,
                      flux * (remap_get(&job, REMAP_EDGE + d, i) -
                              0.5 * v_select(v_positive(flux), change[0], change[1])));
        }
}

TMK_INLINE tmk_vec remap_gain(const remap_job *job, remap_carrier by, int fluxes, ptrdiff_t i) {
    tmk_vec gain = v_set(0);
    TMK_UNROLLED (d, TMK_DIM)
        if (d >= by.first && d < by.end)
            gain += remap_get(job, fluxes + d, i) - remap_get(job, fluxes + d, i + job->step[d]);
    return gain;
}

/* Steps 5 and 6, for an amount for each unit of mass. */
static void remap_advect(const remap_job *given, remap_carrier by, int array) {
    const remap_job job = *given;
    remap_find_fluxes(given, by, array, REMAP_FLUX);
    REMAP_EACH (i, &job) {
        const tmk_vec w = remap_get(&job, array, i), gained = remap_gain(&job, by, by.flux, i);
        remap_put(&job, array, i,
                  w + (remap_gain(&job, by, REMAP_FLUX, i) - w * gained) /
                          (remap_get(&job, by.content, i) + gained));
    }
}

static void remap_update_content(const remap_job *given, remap_carrier by) {
    const remap_job job = *given;
    REMAP_EACH (i, &job)
        remap_put(&job, by.content, i,
                  remap_get(&job, by.content, i) + remap_gain(&job, by, by.flux, i));
}

/* Equations (9) and (10). A node's faces take the mean of the four cell faces around them, so its
 * mass stays the mean of its cells', and a uniform velocity stays uniform. */
static void remap_sweep(const remap_job *job, int first, int end) {
    const remap_carrier volume = {REMAP_VOLUME, REMAP_SWEPT, REMAP_CENTRE_SHIFT, first, end},
                        cells = {REMAP_MASS, REMAP_MASS_FLUX, REMAP_CENTRE_SHIFT, first, end},
                        nodes = {REMAP_NODE_MASS, REMAP_NODE_FLUX, REMAP_SHIFT, first, end};
    REMAP_EACH (i, job)
        remap_put(job, REMAP_DENSITY, i,
                  remap_get(job, REMAP_MASS, i) / remap_get(job, REMAP_VOLUME, i));
    remap_find_fluxes(job, volume, REMAP_DENSITY, REMAP_MASS_FLUX);
    for (int d = first; d < end; d++)
        REMAP_EACH (i, job)
            remap_put(job, REMAP_NODE_FLUX + d, i,
                      remap_mean(job, REMAP_MASS_FLUX + d, i - remap_corner(job, 3)));
    for (int d = 0; d < TMK_DIM; d++)
        remap_advect(job, nodes, REMAP_VELOCITY + d);
    remap_advect(job, cells, REMAP_ENERGY);
    if (job->options->energy == TMK_SEPARATE_ENERGIES)
        remap_advect(job, cells, REMAP_KINETIC);
    remap_update_content(job, cells);
    if (end - first < TMK_DIM) {
        remap_update_content(job, volume);
        remap_update_content(job, nodes);
    }
}

static void remap_transport(const remap_job *job) {
    remap_find_volumes(job);
    if (job->options->energy == TMK_TOTAL_ENERGY)
        REMAP_EACH (i, job) {
            remap_put(job, REMAP_ENERGY, i,
                      remap_get(job, REMAP_ENERGY, i) + remap_get(job, REMAP_KINETIC, i));
            remap_put(job, REMAP_KINETIC, i, v_set(0));
        }
    if (job->options->remap == TMK_UNSPLIT_REMAP) {
        remap_sweep(job, 0, TMK_DIM);
        return;
    }
    for (int k = 0; k < TMK_DIM; k++) {
        const int dir = job->patch->odd ? TMK_DIM - 1 - k : k;
        remap_sweep(job, dir, dir + 1);
    }
}

#endif
