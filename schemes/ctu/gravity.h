/* Gravity in the unsplit method, for a gas. `gravity` points at the acceleration along x. */
#ifndef TMK_SCHEMES_CTU_GRAVITY_H
#define TMK_SCHEMES_CTU_GRAVITY_H

#include "physics/chosen.h"

#ifdef SYS_GAS
/* S' of equation (1.2) of Colella et al. (2008), rotated for `dir`. */
TMK_INLINE tmk_state ctu_source(int dir, const double *gravity, ptrdiff_t stride) {
    tmk_state source = {0};
    TMK_UNROLLED (d, TMK_DIM)
        source.q[SYS_VELOCITY + d] = v_load(gravity + (d + dir) % TMK_DIM * stride);
    return source;
}

/* Adds the source over a step, by the trapezoidal rule, to a state updated by fluxes alone. */
TMK_INLINE tmk_state ctu_add_source(const double *gravity, ptrdiff_t stride, double dt,
                                    tmk_state before, tmk_state after) {
    const tmk_vec rho_sum = before.q[SYS_DENSITY] + after.q[SYS_DENSITY];
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec du = 0.5 * dt * v_load(gravity + d * stride);
        after.q[SYS_VELOCITY + d] += du * rho_sum;
        after.q[SYS_ENERGY] += du * (before.q[SYS_VELOCITY + d] + after.q[SYS_VELOCITY + d]);
    }
    return after;
}
#else
#define ctu_source(dir, gravity, stride) ((tmk_state){0})
#define ctu_add_source(gravity, stride, dt, before, after) (after)
#endif

#endif
