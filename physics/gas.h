/* What all compressible gases share. The state holds the density, the
 * momentum, any magnetic field and the energy, in that order. */
#ifndef TMK_PHYSICS_GAS_H
#define TMK_PHYSICS_GAS_H

#ifndef SYS_NAME
#include "physics/euler/variables.h"
#endif

#include "physics/medium.h"

#define SYS_GAS
#define SYS_INADMISSIBLE "the density or the pressure is not positive"
#define SYS_FLOOR sys_floor

TMK_INLINE tmk_mask sys_solvable(tmk_state w) {
    return v_positive(v_min(w.q[SYS_DENSITY], w.q[SYS_PRESSURE]));
}

/* The density and the internal energy are raised to 1e-12 of their scales. */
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
    double kinetic_and_magnetic = 0;
    for (int c = SYS_VELOCITY; c < SYS_ENERGY; c++)
        kinetic_and_magnetic +=
            0.5 * u[c * stride] * u[c * stride] / (c < SYS_VELOCITY + SYS_VECTOR_SIZE ? u[0] : 1);
    const double rho_e =
        fraction * fmax(kinetic_and_magnetic, scale[SYS_ENERGY] * u[0] / scale[SYS_DENSITY]);
    u[SYS_ENERGY * stride] = fmax(u[SYS_ENERGY * stride], kinetic_and_magnetic + rho_e);
}

#endif
