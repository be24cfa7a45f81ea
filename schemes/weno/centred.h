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

/* The pairs of cells that straddle a face. */
static const int tcd_pairs[6][2] = {{2, 3}, {1, 3}, {2, 4}, {0, 3}, {2, 5}, {1, 4}};

TMK_INLINE void tcd_flux(const weno_face *f, weno_flux *flux) {
    const double *weights = tcd_weights[f->job->options->order == 5];
    tmk_state sum = {0};
    tmk_vec mass[6];
    TMK_UNROLLED (pair, 6) {
        const int a = tcd_pairs[pair][0], b = tcd_pairs[pair][1];
        const double weight = weights[b - a - 1];
        const tmk_vec ua = weno_at(f, weno_velocity(f, 0), a),
                      ub = weno_at(f, weno_velocity(f, 0), b), pa = weno_at(f, WENO_PRESSURE, a),
                      pb = weno_at(f, WENO_PRESSURE, b), flow = 0.25 * weight * (ua + ub);
        /* Half the pair's part of the mass flux. */
        mass[pair] = flow * (weno_at(f, WENO_DENSITY, a) + weno_at(f, WENO_DENSITY, b));
        tmk_vec product = v_set(0);
        TMK_UNROLLED (d, TMK_DIM) {
            const tmk_vec va = weno_at(f, weno_velocity(f, d), a),
                          vb = weno_at(f, weno_velocity(f, d), b);
            sum.q[SYS_VELOCITY + d] += mass[pair] * (va + vb);
            product += va * vb;
        }
        sum.q[SYS_DENSITY] += 2 * mass[pair];
        sum.q[SYS_VELOCITY] += weight * (pa + pb);
        sum.q[SYS_ENERGY] += mass[pair] * product +
                             2 * flow * (weno_at(f, WENO_RHO_E, a) + weno_at(f, WENO_RHO_E, b)) +
                             weight * (pa * ub + pb * ua);
    }
    if (f->gains)
        TMK_UNROLLED (pair, 6) {
            const int a = tcd_pairs[pair][0], b = tcd_pairs[pair][1];
            sum.q[SYS_VELOCITY] += weights[b - a - 1] * (f->gains[a] + f->gains[b]);
        }
    flux->core = sum;
    for (int s = 0; s < f->job->gases.carried; s++) {
        const tmk_vec twice = 2 * weno_mean(f, WENO_CARRIED + s);
        tmk_vec rest = v_set(0);
        TMK_UNROLLED (pair, 6)
            rest += mass[pair] * ((weno_at(f, WENO_CARRIED + s, tcd_pairs[pair][0]) +
                                   weno_at(f, WENO_CARRIED + s, tcd_pairs[pair][1])) -
                                  twice);
        flux->carried[s] = rest;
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
