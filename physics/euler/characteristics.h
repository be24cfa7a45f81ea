/* The eigensystem of the Euler equations in primitive variables. The waves are, from the slowest:
 *
 *     u - c, u + c   alpha = (dp / c^2 -+ rho du / c) / 2,   r = (1, -+c / rho, 0, c^2)
 *     u (entropy)    alpha = drho - dp / c^2,                r = (1, 0, 0, 0)
 *
 * and between those, each tangential velocity is a wave of its own. */
#ifndef TMK_PHYSICS_EULER_CHARACTERISTICS_H
#define TMK_PHYSICS_EULER_CHARACTERISTICS_H

#include "physics/contracts/characteristics.h"
#include "physics/euler/state.h"

struct sys_eigensystem {
    tmk_state speed;
    tmk_vec c2, per_c2, half_rho_per_c, c_per_rho;
};

TMK_INLINE sys_eigensystem sys_eigensystem_at(sys_constants k, tmk_state w) {
    const tmk_vec rho = w.q[SYS_DENSITY], modulus = eos_bulk_modulus(k.eos, w.q[SYS_PRESSURE]);
    const tmk_vec volume = 1 / rho;
    sys_eigensystem e = {.c2 = modulus * volume, .per_c2 = rho / modulus};
    const tmk_vec c = v_sqrt(e.c2);
    e.half_rho_per_c = (0.5 * rho * e.per_c2) * c;
    e.c_per_rho = c * volume;
    TMK_UNROLLED (p, SYS_COMPONENTS)
        e.speed.q[p] = w.q[SYS_VELOCITY];
    e.speed.q[0] -= c;
    e.speed.q[SYS_COMPONENTS - 1] += c;
    return e;
}

TMK_INLINE tmk_state sys_to_characteristic(const sys_eigensystem *e, tmk_state dw) {
    const tmk_vec of_dp = dw.q[SYS_PRESSURE] * e->per_c2,
                  of_du = dw.q[SYS_VELOCITY] * e->half_rho_per_c;
    tmk_state alpha = dw;
    alpha.q[0] = 0.5 * of_dp - of_du;
    alpha.q[1] = dw.q[SYS_DENSITY] - of_dp;
    alpha.q[SYS_COMPONENTS - 1] = 0.5 * of_dp + of_du;
    return alpha;
}

TMK_INLINE tmk_state sys_from_characteristic(const sys_eigensystem *e, tmk_state alpha) {
    const tmk_vec acoustic = alpha.q[0] + alpha.q[SYS_COMPONENTS - 1];
    tmk_state dw = alpha;
    dw.q[SYS_DENSITY] = acoustic + alpha.q[1];
    dw.q[SYS_VELOCITY] = (alpha.q[SYS_COMPONENTS - 1] - alpha.q[0]) * e->c_per_rho;
    dw.q[SYS_PRESSURE] = acoustic * e->c2;
    return dw;
}

#endif
