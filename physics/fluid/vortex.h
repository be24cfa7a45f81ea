/* The stretched-vortex subgrid model (Misra and Pullin 1997; Voelkl et al. 2000; Pullin 2000).
 *
 * Motion below the cut-off D is a vortex along the most extensional direction e of the resolved
 * strain. Its stress is rho K (I - e e), and it mixes with the diffusivity D sqrt(K) (I - e e) / 2.
 * Its energy K is the part beyond the wave number pi / D of the spectrum
 *
 *     E(k) = C k^(-5/3) exp(-2 k^2 nu / (3 |a|)),
 *
 * where a is the strain along e, and C gives the mean square of the resolved velocity's fourth
 * differences over D. Unlike the first differences of Voelkl et al., those all but vanish in smooth
 * flow (after Ducros et al. 1996). */
#ifndef TMK_PHYSICS_FLUID_VORTEX_H
#define TMK_PHYSICS_FLUID_VORTEX_H

#include "base/simd.h"

#include <math.h>

/* Symmetric tensors hold xx, yy, zz, and then yz, zx, xy. */
TMK_INLINE int vortex_entry(int i, int j) {
    return i == j ? i : 6 - i - j;
}

/* Sets `projection` to I - e e, and returns the strain along e.
 *
 * The deviator B, scaled so that tr B^2 = 6, has the largest eigenvalue 2 cos(acos(det B / 2) / 3).
 * For any l just above that, adj(l I - B) is nearly a multiple of e e. Where two eigenvalues meet,
 * it passes smoothly to their mean, and favours no axis. Differences in strain
 * under `blur` are passed over in the same way. */
TMK_INLINE tmk_vec vortex_align(const tmk_vec strain[6], tmk_vec blur, tmk_vec projection[6]) {
    const tmk_vec mean = (strain[0] + strain[1] + strain[2]) * (1.0 / 3);
    tmk_vec b[6], norm2 = v_set(0);
    TMK_UNROLLED (k, 6) {
        b[k] = k < 3 ? strain[k] - mean : strain[k];
        norm2 += (k < 3 ? 1.0 / 6 : 1.0 / 3) * b[k] * b[k];
    }
    const tmk_vec size = v_sqrt(norm2),
                  per_size = v_select(v_gt(size, v_set(1e-140)), 1 / size, v_set(0));
    TMK_UNROLLED (k, 6)
        b[k] *= per_size;
    const tmk_vec det = b[0] * b[1] * b[2] + 2 * b[3] * b[4] * b[5] -
                        (b[0] * b[3] * b[3] + b[1] * b[4] * b[4] + b[2] * b[5] * b[5]);
    /* A fit in the cosine of half the angle, from 0.0004 to 0.0008 too high. */
    const tmk_vec t = v_sqrt(v_max(0.5 + 0.25 * det, v_set(0))),
                  largest = 1.00079 + t * (1.14849 + t * (-0.19024 + t * 0.04168)),
                  above = largest + v_min(blur * per_size, v_set(1e8));
    TMK_UNROLLED (i, 3)
        TMK_UNROLLED (j, i + 1) {
            tmk_vec sum = above * b[vortex_entry(i, j)] + (i == j ? above * above - 3 : v_set(0));
            TMK_UNROLLED (k, 3)
                sum += b[vortex_entry(i, k)] * b[vortex_entry(k, j)];
            projection[vortex_entry(i, j)] = sum;
        }
    const tmk_vec per_trace = 1 / (projection[0] + projection[1] + projection[2]);
    TMK_UNROLLED (k, 6)
        projection[k] = (k < 3 ? 1.0 : 0.0) - projection[k] * per_trace;
    return mean + size * largest;
}

/* The root of the share of K that viscosity leaves: of x^(1/3) Gamma(-1/3, x) / 3, where x is the
 * spectrum's exponent at the cut-off. The fit is within 0.002, and is zero from x = 9.4. */
TMK_INLINE tmk_vec vortex_viscous_factor(tmk_vec x) {
    const tmk_vec y = v_min(v_sqrt(v_sqrt(x)), v_set(1.75));
    return (1.75 - y) * (1 / 1.75) *
           (1 + y * (0.37819 + y * (-1.26383 +
                                    y * (1.95379 + y * (-3.00813 + y * (1.93879 - y * 0.41112))))));
}

/* From the squares of the differences along each axis: their harmonic mean, which is zero in a
 * sheet or in any flow of under three dimensions. For Gaussian turbulence that is 0.654 of the
 * plain one. */
TMK_INLINE tmk_vec vortex_structure(const tmk_vec along[3]) {
    return 3 / 0.654 /
           (1 / (along[0] + 1e-290) + 1 / (along[1] + 1e-290) + 1 / (along[2] + 1e-290));
}

/* sqrt(K) without viscosity, from the mean squared fourth difference in velocity. The constant is
 * 3/2 pi^(-2/3) over twice the integral of s^(-5/3) g(s) from 0 to pi, where g(s) is the mean of
 * (2 sin(s m / 2))^8 for m from 0 to 1. */
TMK_INLINE tmk_vec vortex_inviscid_speed(tmk_vec structure) {
    return v_sqrt(0.699291 / 18.02285 * structure);
}

/* What the kinematic viscosity leaves of it. Where the resolved flow does not stretch the vortex,
 * its own motion still does a little. */
TMK_INLINE tmk_vec vortex_speed(tmk_vec inviscid, tmk_vec stretching, tmk_vec viscosity,
                                double cutoff) {
    const tmk_vec strain = v_max(v_abs(stretching), 0.1 / cutoff * inviscid);
    return inviscid * vortex_viscous_factor(2 * M_PI * M_PI / (3 * cutoff * cutoff) * viscosity /
                                            (strain + 1e-290));
}

#endif
