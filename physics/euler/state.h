/* The Euler equations at one point: conversions, the flux, and wave speeds. */
#ifndef TMK_PHYSICS_EULER_STATE_H
#define TMK_PHYSICS_EULER_STATE_H

#include "physics/euler/variables.h"

#include "physics/contracts/flux.h"
#include "physics/gas.h"

/* The scalar product of two states' velocities or momenta. */
TMK_INLINE tmk_vec euler_dot(tmk_state a, tmk_state b) {
    tmk_vec sum = a.q[TMK_DIM] * b.q[TMK_DIM];
    TMK_UNROLLED (d, TMK_DIM - 1)
        sum += a.q[TMK_DIM - 1 - d] * b.q[TMK_DIM - 1 - d];
    return sum;
}

/* rho^2 e = rho E - m.m / 2, which takes no division. */
TMK_INLINE tmk_vec euler_rho2_e(tmk_state u) {
    return u.q[SYS_DENSITY] * u.q[SYS_ENERGY] - 0.5 * euler_dot(u, u);
}

TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u) {
    const tmk_vec volume = 1 / u.q[SYS_DENSITY];
    tmk_state w = u;
    TMK_UNROLLED (d, TMK_DIM)
        w.q[SYS_VELOCITY + d] *= volume;
    w.q[SYS_PRESSURE] = eos_pressure(k.eos, u.q[SYS_ENERGY] - 0.5 * euler_dot(u, w));
    return w;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    tmk_state u = w;
    TMK_UNROLLED (d, TMK_DIM)
        u.q[SYS_VELOCITY + d] *= w.q[SYS_DENSITY];
    u.q[SYS_ENERGY] = eos_internal_energy(k.eos, w.q[SYS_PRESSURE]) + 0.5 * euler_dot(u, w);
    return u;
}

TMK_INLINE tmk_state sys_flux(sys_constants k, tmk_state w) {
    tmk_state f = sys_conserved(k, w);
    f.q[SYS_DENSITY] = f.q[SYS_VELOCITY];
    f.q[SYS_ENERGY] += w.q[SYS_PRESSURE];
    TMK_UNROLLED (c, TMK_DIM + 1)
        f.q[SYS_VELOCITY + c] *= w.q[SYS_VELOCITY];
    f.q[SYS_VELOCITY] += w.q[SYS_PRESSURE];
    return f;
}

/* The margin keeps the pressure positive however it is rounded. */
TMK_INLINE tmk_mask sys_admissible(tmk_state u) {
    return v_positive(u.q[SYS_DENSITY]) &
           v_gt(u.q[SYS_DENSITY] * u.q[SYS_ENERGY], (0.5 + 2e-15) * euler_dot(u, u));
}

TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    const tmk_state w = sys_primitive(k, u);
    const tmk_vec sound = eos_sound_speed(k.eos, w.q[SYS_DENSITY], w.q[SYS_PRESSURE]);
    TMK_UNROLLED (d, TMK_DIM) {
        speed[d] = v_set(0);
        TMK_UNROLLED (side, 1 + TMK_MAPPED) {
            const tmk_face face = medium_side(m, d, side);
            const tmk_vec across = v_abs(face_rotate(&face, d, 1, w).q[SYS_VELOCITY]) + sound;
            speed[d] = v_max(speed[d], TMK_MAPPED ? across * face.length / m->q[0] : across);
        }
    }
}

#endif
