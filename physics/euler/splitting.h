/* Flux vector splittings for the Euler equations of an ideal gas. A sense of 1 gives the part of a
 * cell's flux that moves right, and -1 the part that moves left. */
#ifndef TMK_PHYSICS_EULER_SPLITTING_H
#define TMK_PHYSICS_EULER_SPLITTING_H

#include "physics/euler/roe.h"

TMK_INLINE tmk_vec euler_part(tmk_vec speed, double sense) {
    return 0.5 * (speed + sense * v_abs(speed));
}

/* Steger and Warming (1981): the state is itself a sum of three waves, with the
 * strengths rho / (2 gamma), (gamma - 1) rho / gamma and rho / (2 gamma). Each is carried at
 * (lambda +- |lambda|) / 2. */
TMK_INLINE tmk_state euler_steger_warming(sys_constants k, tmk_cell cell, double sense) {
    const tmk_vec u = cell.q.q[SYS_VELOCITY], c = cell.extra[EULER_SOUND],
                  rho_per_gamma = k.eos.per_gamma * cell.q.q[SYS_DENSITY];
    tmk_basis basis = cell;
    basis.q.q[0] = c;
    basis.q.q[SYS_ENERGY] = cell.extra[EULER_ENTHALPY];
    tmk_state a = {0};
    a.q[0] = 0.5 * rho_per_gamma * euler_part(u - c, sense);
    a.q[1] = k.eos.gm1 * rho_per_gamma * euler_part(u, sense);
    a.q[SYS_COMPONENTS - 1] = 0.5 * rho_per_gamma * euler_part(u + c, sense);
    return sys_sum_waves(k, basis, a);
}

/* Van Leer (1982). In subsonic flow the mass flux is +-rho (c +- u)^2 / (4 c). With
 * w = (gamma - 1) u +- 2 c, it carries the velocity w / gamma and the energy
 * (w^2 / (gamma^2 - 1) + v.v) / 2. */
TMK_INLINE tmk_state euler_van_leer(sys_constants k, tmk_cell cell, double sense) {
    const tmk_vec u = cell.q.q[SYS_VELOCITY], c = cell.extra[EULER_SOUND];
    const tmk_vec c_plus_u = v_max(c + sense * u, v_set(0)),
                  mass = (0.25 * sense) * cell.q.q[SYS_DENSITY] * (c_plus_u * c_plus_u) / c,
                  w = k.eos.gm1 * u + (2 * sense) * c;
    tmk_state per_mass = cell.q; /* what a unit of mass carries */
    per_mass.q[SYS_VELOCITY] = v_set(0);
    per_mass.q[SYS_ENERGY] =
        0.5 * (w * w * (1 / (k.eos.gamma * k.eos.gamma - 1)) + euler_dot(per_mass, per_mass));
    per_mass.q[SYS_VELOCITY] = k.eos.per_gamma * w;
    per_mass.q[SYS_DENSITY] = v_set(1);
    return state_select(v_ge(sense * u, c), sys_flux(k, cell.q), state_scale(mass, per_mass));
}

typedef struct {
    tmk_vec mass, pressure;
    tmk_state per_mass; /* what a unit of mass carries: 1, the velocity and the enthalpy */
} euler_ausm_part;

/* With M = +-u / c_m, the split velocity is +-c_m (alpha (M + 1)^2 / 4 + (1 - alpha) max(M, 0)) and
 * the split pressure is p (M + 1)^2 (2 - M) / 4, where |M| < 1. */
TMK_INLINE euler_ausm_part euler_ausm_split(tmk_cell cell, tmk_vec sound, tmk_vec alpha,
                                            double sense) {
    const tmk_vec mach = sense * cell.q.q[SYS_VELOCITY] / sound, bounded = v_within(mach, v_set(1)),
                  square = 0.25 * (bounded + 1) * (bounded + 1);
    const tmk_vec speed = v_max(mach, v_set(0)) + alpha * (square - v_max(bounded, v_set(0)));
    euler_ausm_part part = {sense * (sound * speed) * cell.q.q[SYS_DENSITY],
                            cell.q.q[SYS_PRESSURE] * square * (2 - bounded), cell.q};
    part.per_mass.q[SYS_DENSITY] = v_set(1);
    part.per_mass.q[SYS_ENERGY] = cell.extra[EULER_ENTHALPY];
    return part;
}

/* AUSMDV of Wada and Liou (1997), with their entropy fix and without their shock fix. The
 * normal momentum blends that of AUSMV with that of AUSMD by (1 + s) / 2, where
 * s = min(1, 10 |p_R - p_L| / min(p_L, p_R)). */
TMK_INLINE tmk_state euler_ausm(tmk_cell l, tmk_cell r) {
    const tmk_vec cl = l.extra[EULER_SOUND], cr = r.extra[EULER_SOUND], ul = l.q.q[SYS_VELOCITY],
                  ur = r.q.q[SYS_VELOCITY], pl = l.q.q[SYS_PRESSURE], pr = r.q.q[SYS_PRESSURE];
    const tmk_vec sound = v_max(cl, cr), per_mean = 2 / (cl * cl + cr * cr), zero = v_set(0);
    const euler_ausm_part a = euler_ausm_split(l, sound, cl * cl * per_mean, 1),
                          b = euler_ausm_split(r, sound, cr * cr * per_mean, -1);
    const tmk_vec mass = a.mass + b.mass,
                  blend = 0.5 + 0.5 * v_min(10 * v_abs(pr - pl) / v_min(pl, pr), v_set(1));
    tmk_state flux = state_scale(mass, state_select(v_positive(mass), a.per_mass, b.per_mass));
    flux.q[SYS_VELOCITY] = blend * (a.mass * ul + b.mass * ur) +
                           (1 - blend) * flux.q[SYS_VELOCITY] + (a.pressure + b.pressure);

    const tmk_vec slow = v_select(v_gt(cl, ul) & v_gt(ur, cr), (ur - cr) - (ul - cl), zero),
                  fast = v_select(v_gt(-cl, ul) & v_gt(ur, -cr), (ur + cr) - (ul + cl), zero);
    const tmk_vec damping = v_select(v_positive(v_min(slow, fast)), zero, 0.125 * (slow + fast));
    return state_sub(flux,
                     state_scale(damping, state_sub(state_scale(r.q.q[SYS_DENSITY], b.per_mass),
                                                    state_scale(l.q.q[SYS_DENSITY], a.per_mass))));
}

#endif
