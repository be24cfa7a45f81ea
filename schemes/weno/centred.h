/* The tuned centred difference of Hill and Pullin (2004), and the sensor that says where it is
 * safe.
 *
 * The derivative is the sum of d_k (f[i + k] - f[i - k]) / dx. It gives up two orders of accuracy
 * for a smaller error on short waves. It is written as a flux of two-point means (Pirozzoli 2010),
 * those of Kuya et al. (2018). That is the skew-symmetric form, in which convection keeps kinetic
 * energy. */
#ifndef TMK_SCHEMES_WENO_CENTRED_H
#define TMK_SCHEMES_WENO_CENTRED_H

#include "schemes/weno/tile.h"

/* On five points, of second order, and on seven, of fourth. */
static const double tcd_weights[2][3] = {{0.5 + 2 * 0.197, -0.197, 0},
                                         {2.0 / 3 + 5 * 0.0605, -1.0 / 12 - 4 * 0.0605, 0.0605}};

/* The pairs of cells that straddle a face. Mirror images follow each other. */
static const int tcd_pairs[6][2] = {{1, 3}, {2, 4}, {0, 3}, {2, 5}, {2, 3}, {1, 4}};

/* Of a term for each pair, in an order that gives a mirrored flow the same bits. */
TMK_INLINE tmk_vec tcd_sum(const double *weights, const tmk_vec term[6]) {
    return (weights[0] * term[4] + weights[1] * (term[0] + term[1])) +
           weights[2] * ((term[2] + term[3]) + term[5]);
}

TMK_INLINE tmk_vec tcd_both(const weno_face *f, int array, int pair) {
    return weno_at(f, array, tcd_pairs[pair][0]) + weno_at(f, array, tcd_pairs[pair][1]);
}

/* One array in a pair's first cell, times another in its second. */
TMK_INLINE tmk_vec tcd_product(const weno_face *f, int first, int second, int pair) {
    return weno_at(f, first, tcd_pairs[pair][0]) * weno_at(f, second, tcd_pairs[pair][1]);
}

TMK_INLINE void tcd_flux(const weno_face *f, weno_flux *flux) {
    const double *weights = tcd_weights[f->job->options->order == 5];
    const int normal = weno_velocity(f, 0);
    tmk_vec mass[6], terms[TMK_DIM + 1][6]; /* the first is half of each pair's mass flux */
    TMK_UNROLLED (pair, 6) {
        const tmk_vec flow = 0.25 * tcd_both(f, normal, pair);
        mass[pair] = flow * tcd_both(f, WENO_DENSITY, pair);
        tmk_vec product = tcd_product(f, normal, normal, pair);
        TMK_UNROLLED (d, TMK_DIM) {
            terms[d][pair] = mass[pair] * tcd_both(f, weno_velocity(f, d), pair);
            if (d > 0)
                product += tcd_product(f, weno_velocity(f, d), weno_velocity(f, d), pair);
        }
        terms[0][pair] += tcd_both(f, WENO_PRESSURE, pair);
        if (f->gains)
            terms[0][pair] += f->gains[tcd_pairs[pair][0]] + f->gains[tcd_pairs[pair][1]];
        terms[TMK_DIM][pair] = mass[pair] * product + 2 * flow * tcd_both(f, WENO_RHO_E, pair) +
                               (tcd_product(f, WENO_PRESSURE, normal, pair) +
                                tcd_product(f, normal, WENO_PRESSURE, pair));
    }
    flux->core.q[SYS_DENSITY] = 2 * tcd_sum(weights, mass);
    TMK_UNROLLED (c, TMK_DIM + 1)
        flux->core.q[SYS_VELOCITY + c] = tcd_sum(weights, terms[c]);
    for (int s = 0; s < f->job->gases.carried; s++) {
        const tmk_vec twice = 2 * weno_mean(f, WENO_CARRIED + s);
        tmk_vec rest[6];
        TMK_UNROLLED (pair, 6)
            rest[pair] = mass[pair] * (tcd_both(f, WENO_CARRIED + s, pair) - twice);
        flux->carried[s] = tcd_sum(weights, rest);
    }
}

/* A quarter of the largest second difference in the stencil. */
TMK_INLINE tmk_vec tcd_curvature(const weno_face *f, int array) {
    tmk_vec most = v_set(0);
    TMK_UNROLLED (m, 4)
        most = v_max(most, v_abs((weno_at(f, array, m) + weno_at(f, array, m + 2)) -
                                 2 * weno_at(f, array, m + 1)));
    return 0.25 * most;
}

/* A jump in velocity alone must reach about the speed of sound, as eddies are full of lesser ones.
 */
TMK_INLINE tmk_mask tcd_flow_needs_weno(const weno_face *f) {
    const double limit = f->job->options->sensor;
    tmk_mask jump =
        v_gt(tcd_curvature(f, WENO_PRESSURE), limit * weno_mean(f, WENO_PRESSURE)) |
        v_gt(tcd_curvature(f, WENO_DENSITY), limit * weno_mean(f, WENO_DENSITY)) |
        v_gt(tcd_curvature(f, weno_velocity(f, 0)), 50 * limit * weno_mean(f, WENO_SOUND));
    for (int s = 0; s < f->job->gases.species; s++)
        jump |= v_gt(tcd_curvature(f, WENO_CARRIED + s), v_set(limit));
    if (gravity_acts(f->job->patch))
        jump |= v_positive(v_min(weno_at(f, WENO_CALM, 2), weno_at(f, WENO_CALM, 3)));
    return jump;
}

/* The largest magnitude in the stencil. */
TMK_INLINE tmk_vec weno_largest(const weno_face *f, int array) {
    tmk_vec most = v_abs(weno_at(f, array, 0));
    TMK_UNROLLED (m, 5)
        most = v_max(most, v_abs(weno_at(f, array, m + 1)));
    return most;
}

/* A passive scalar has a sensor of its own, so that it stays passive. */
TMK_INLINE tmk_mask tcd_scalar_needs_weno(const weno_face *f, int carried) {
    return v_gt(tcd_curvature(f, WENO_CARRIED + carried),
                f->job->options->sensor * weno_largest(f, WENO_CARRIED + carried));
}

#endif
