/* Cold, fast gas, whose velocity changes from cell to cell by a fair part of its speed of sound.
 *
 * Such a change du counts as two sound waves of strength rho du / (2 c), whose densities cancel.
 * Limited one by one they no longer do, and the gas breaks up into clumps. Its pressure is also
 * mostly the error of its kinetic energy, and so tells nothing of shocks. With scheme.shock_fix the
 * methods treat it apart. It is known by
 *
 *     |v| |du| > c^2   and   |v| > 5 c,
 *
 * where v is the velocity across the line of cells. So a flow along one axis has none of it. */
#ifndef TMK_SCHEMES_HYPERSONIC_H
#define TMK_SCHEMES_HYPERSONIC_H

#include "physics/chosen.h"

/* Times du, the diffusion with which a method that has no artificial viscosity keeps the pressure
 * of such gas positive. */
static const double hypersonic_viscosity = 0.1;

/* |v|, from the velocity's components, which start with the one along the line. */
TMK_INLINE tmk_vec hypersonic_across(const tmk_vec *velocity) {
    tmk_vec sum = v_abs(velocity[TMK_DIM - 1]);
    if (TMK_DIM > 2)
        sum += v_abs(velocity[1]);
    return sum;
}

/* |du| at a face, from the velocities of the four cells around it. */
TMK_INLINE tmk_vec hypersonic_variation(const tmk_vec u[4]) {
    return (v_abs(u[1] - u[0]) + v_abs(u[3] - u[2])) + v_abs(u[2] - u[1]);
}

/* What is to exceed c^2. */
TMK_INLINE tmk_vec hypersonic_measure(tmk_vec across, tmk_vec du) {
    return across * v_min(du, 0.04 * across);
}

/* The share of the special treatment, from that over c^2: none up to one, and whole from two. */
TMK_INLINE tmk_vec hypersonic_share(tmk_vec ratio) {
    return v_min(v_max(ratio - 1, v_set(0)), v_set(1));
}

/* Leaves the bits of `usual` where the share is zero. */
TMK_INLINE tmk_state hypersonic_blend(tmk_vec share, tmk_state usual, tmk_state special) {
    return state_select(v_positive(share),
                        state_add(usual, state_scale(share, state_sub(special, usual))), usual);
}

#endif
