/* What all compressible gases share: uniform gravity, and floors. The state holds the density, the
 * momentum, any magnetic field and the energy, in that order. */
#ifndef TMK_PHYSICS_GAS_H
#define TMK_PHYSICS_GAS_H

#include "physics/medium.h"

#define SYS_INADMISSIBLE "the density or the pressure is not positive"
#define SYS_COEFFICIENTS sys_coefficients
#define SYS_FORCE sys_force
#define SYS_FLOOR sys_floor

/* What a Riemann solver gives. */
typedef struct {
    tmk_state flux;
    tmk_mask valid;
} sys_riemann_flux;

/* Gravity is a coefficient field so that walls mirror it. Otherwise the predictor would push the
 * states on both sides of a floor the same way, and mass would leak through. */
static inline tmk_coefficients sys_coefficients(const tmk_physics *physics) {
    tmk_coefficients gravity = {0};
    for (int d = 0; d < TMK_DIM; d++) {
        gravity.kind[d] = (tmk_variable_kind)(TMK_VECTOR_X + d);
        gravity.value[d] = physics->gravity[d];
        if (physics->gravity[d] != 0)
            gravity.count = TMK_DIM;
    }
    return gravity;
}

/* The source in primitive variables, rotated for `dir`. */
TMK_INLINE tmk_state sys_source(int dir, const double *coefficients, ptrdiff_t stride) {
    tmk_state source = {0};
    TMK_UNROLLED (d, TMK_DIM)
        source.q[SYS_VELOCITY + d] = v_load(coefficients + (d + dir) % TMK_DIM * stride);
    return source;
}

/* Adds the source over a step, by the trapezoidal rule, to a state updated by fluxes alone. */
TMK_INLINE tmk_state sys_add_source(const double *coefficients, ptrdiff_t stride, double dt,
                                    tmk_state before, tmk_state after) {
    const tmk_vec mass = before.q[SYS_DENSITY] + after.q[SYS_DENSITY];
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec kick = 0.5 * dt * v_load(coefficients + d * stride);
        after.q[SYS_VELOCITY + d] += kick * mass;
        after.q[SYS_ENERGY] += kick * (before.q[SYS_VELOCITY + d] + after.q[SYS_VELOCITY + d]);
    }
    return after;
}

static inline void sys_force(const tmk_physics *physics, const double *u, double *rate) {
    for (int d = 0; d < TMK_DIM; d++) {
        rate[SYS_VELOCITY + d] += physics->gravity[d] * u[SYS_DENSITY];
        rate[SYS_ENERGY] += physics->gravity[d] * u[SYS_VELOCITY + d];
    }
}

static inline void sys_floor(const tmk_physics *physics, const double *scale, double *u,
                             ptrdiff_t stride) {
    (void)physics;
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
