/* The cure of the carbuncle and of odd-even decoupling (Quirk 1994), for ctu, split and muscl.
 *
 * A solver that keeps contacts sharp does not damp differences in entropy and shear along a shock,
 * and a shock that lies along the grid feeds them. So each face that lies across a strong shock
 * gains the flux
 *
 *     F = -K (U[i] - U[i - 1]),   K = k s,
 *
 * where s is the shock's strength along the other directions, and K is the larger of the face's two
 * cells'. For stability K dt / dx is at most a share of 1 - nu, where nu is the cell's largest
 * Courant number. A flow along one axis has no such flux. */
#ifndef TMK_SCHEMES_SHOCK_DIFFUSION_H
#define TMK_SCHEMES_SHOCK_DIFFUSION_H

#include "physics/chosen.h"
#include "physics/medium.h"
#include "schemes/shock_sensor.h"

#ifdef SYS_GAS
#define SHOCK_DIFFUSION .takes_shock_fix = true
#else
#define SHOCK_DIFFUSION .takes_shock_fix = false
#endif

/* k, and the share of 1 - nu. From 1 / (2 (dim - 1)) on, ctu would amplify differences that
 * alternate in every direction. */
static const double shock_coefficient = 0.3, shock_share = TMK_DIM == 2 ? 0.48 : 0.2;

/* K dt / dx on the faces along each direction, from a cell's U and from s along each. `nu` is
 * dt / dx. A shock that is oblique to the grid needs less, and a face is let off the share
 * `discount` of the strength along its own direction. */
TMK_INLINE void shock_diffusion(sys_constants k, const double nu[3], tmk_state u,
                                const tmk_vec along[3], double discount,
                                tmk_vec diffusion[TMK_DIM]) {
    tmk_vec speed[TMK_DIM], courant = v_set(0);
    sys_speeds(k, u, &(tmk_medium){0}, speed);
    TMK_UNROLLED (d, TMK_DIM)
        courant = v_max(nu[d] * speed[d], courant);
    const tmk_vec room = v_max(shock_share * (1 - courant), v_set(0));
    TMK_UNROLLED (d, TMK_DIM)
        diffusion[d] = v_min(
            shock_coefficient * nu[d] *
                v_max(along[(d + 1) % 3] + along[(d + 2) % 3] - discount * along[d], v_set(0)),
            room);
}

#endif
