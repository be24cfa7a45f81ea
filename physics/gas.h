/* What all compressible gases share: uniform gravity, and floors. The state holds the density, the
 * momentum, any magnetic field and the energy, in that order. */
#ifndef TMK_PHYSICS_GAS_H
#define TMK_PHYSICS_GAS_H

#include "physics/medium.h"

#define SYS_INADMISSIBLE "the density or the pressure is not positive"
#define SYS_GAS
#define SYS_FLOOR sys_floor

/* What a Riemann solver gives. */
typedef struct {
    tmk_state flux;
    tmk_mask valid;
} sys_riemann_flux;

/* The source in primitive variables, rotated for `dir`. */
TMK_INLINE tmk_state sys_source(int dir, const double *gravity, ptrdiff_t stride) {
    tmk_state source = {0};
    TMK_UNROLLED (d, TMK_DIM)
        source.q[SYS_VELOCITY + d] = v_load(gravity + (d + dir) % TMK_DIM * stride);
    return source;
}

/* Adds the source over a step, by the trapezoidal rule, to a state updated by fluxes alone. */
TMK_INLINE tmk_state sys_add_source(const double *gravity, ptrdiff_t stride, double dt,
                                    tmk_state before, tmk_state after) {
    const tmk_vec mass = before.q[SYS_DENSITY] + after.q[SYS_DENSITY];
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec kick = 0.5 * dt * v_load(gravity + d * stride);
        after.q[SYS_VELOCITY + d] += kick * mass;
        after.q[SYS_ENERGY] += kick * (before.q[SYS_VELOCITY + d] + after.q[SYS_VELOCITY + d]);
    }
    return after;
}

static inline void sys_floor(const tmk_system *system, const double *scale, double *u,
                             ptrdiff_t stride) {
    (void)system;
    const double fraction = 1e-12;
    if (u[0] < fraction * scale[SYS_DENSITY]) {
        u[0] = fraction * scale[SYS_DENSITY];
        for (int d = 0; d < SYS_VECTOR_SIZE; d++)
            u[(SYS_VELOCITY + d) * stride] = 0;
        u[SYS_ENERGY * stride] = 0;
    }
    double cold = 0; /* the kinetic and magnetic energy */
    for (int c = SYS_VELOCITY; c < SYS_ENERGY; c++)
        cold +=
            0.5 * u[c * stride] * u[c * stride] / (c < SYS_VELOCITY + SYS_VECTOR_SIZE ? u[0] : 1);
    const double heat = fraction * fmax(cold, scale[SYS_ENERGY] * u[0] / scale[SYS_DENSITY]);
    u[SYS_ENERGY * stride] = fmax(u[SYS_ENERGY * stride], cold + heat);
}

#endif
