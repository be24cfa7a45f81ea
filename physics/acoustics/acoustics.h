/* Linear acoustics in a medium of varying density rho and bulk modulus K:
 *
 *     p_t + K div u = 0,      rho u_t + grad p = 0.
 *
 * The capacities are 1/K and rho. Waves carry those of the cell that they enter, which makes their
 * corrections the f-waves of Bale et al. (2002): second order where the medium is smooth. */
#ifndef TMK_PHYSICS_ACOUSTICS_ACOUSTICS_H
#define TMK_PHYSICS_ACOUSTICS_ACOUSTICS_H

#include "physics/acoustics/variables.h"

#include "physics/linear.h"

/* On a mapped grid the capacities hold the cell's area, and so this speed is divided by it. */
TMK_INLINE tmk_cell sys_cell_of(sys_constants k, tmk_state q, const tmk_medium *m) {
    (void)k;
    const tmk_vec speed = 1 / v_sqrt(m->q[0] * m->q[1]);
    return (tmk_cell){q, {speed, m->q[1] * speed}};
}

TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    const tmk_vec sound = sys_cell_of(k, u, m).extra[ACOUSTICS_SPEED];
    TMK_UNROLLED (d, TMK_DIM)
        speed[d] = sound * v_max(medium_side(m, d, 0).length, medium_side(m, d, 1).length);
}

TMK_INLINE tmk_state sys_wave_speeds(tmk_basis b) {
    tmk_state speed = {0};
    speed.q[0] = -b.extra[ACOUSTICS_SPEED];
    speed.q[SYS_COMPONENTS - 1] = b.q.q[ACOUSTICS_SPEED];
    return speed;
}

/* With the impedance Z = rho c, a wave's strength is its jump in velocity:
 * alpha_1 = (Z_R du - dp) / (Z_L + Z_R) and alpha_2 = (Z_L du + dp) / (Z_L + Z_R). */
TMK_INLINE tmk_fan sys_solve_waves(sys_constants k, int solver, tmk_cell l, tmk_cell r,
                                   const tmk_face *face) {
    (void)k, (void)solver, (void)face;
    const tmk_vec zl = l.extra[ACOUSTICS_IMPEDANCE], zr = r.extra[ACOUSTICS_IMPEDANCE],
                  per_z = 1 / (zl + zr);
    const tmk_state jump = state_sub(r.q, l.q);
    tmk_fan fan = {.basis = {.q = {{r.extra[0], zr}}, .extra = {l.extra[0], zl}},
                   .sharp = v_true()};
    fan.strength.q[0] = (zr * jump.q[SYS_VELOCITY] - jump.q[SYS_PRESSURE]) * per_z;
    fan.strength.q[SYS_COMPONENTS - 1] = (zl * jump.q[SYS_VELOCITY] + jump.q[SYS_PRESSURE]) * per_z;
    fan.damping.q[0] = l.extra[ACOUSTICS_SPEED];
    fan.damping.q[SYS_COMPONENTS - 1] = r.extra[ACOUSTICS_SPEED];
    return fan;
}

TMK_INLINE tmk_state sys_sum_waves(sys_constants k, tmk_basis b, tmk_state alpha) {
    (void)k;
    const tmk_vec left = alpha.q[0] / b.extra[ACOUSTICS_SPEED],
                  right = alpha.q[SYS_COMPONENTS - 1] / b.q.q[ACOUSTICS_SPEED];
    return (tmk_state){
        {right - left, left * b.extra[ACOUSTICS_IMPEDANCE] + right * b.q.q[ACOUSTICS_IMPEDANCE]}};
}

TMK_INLINE tmk_state sys_transverse_flux(sys_constants k, tmk_basis b, tmk_state l, tmk_state r) {
    (void)k;
    const tmk_vec zl = b.extra[ACOUSTICS_IMPEDANCE], zr = b.q.q[ACOUSTICS_IMPEDANCE],
                  per_z = 1 / (zl + zr);
    const tmk_vec rightward = l.q[SYS_PRESSURE] + zl * l.q[SYS_VELOCITY],
                  leftward = r.q[SYS_PRESSURE] - zr * r.q[SYS_VELOCITY];
    return (tmk_state){{(rightward - leftward) * per_z, (zr * rightward + zl * leftward) * per_z}};
}

#endif
