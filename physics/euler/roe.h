/* Roe's (1981) linearisation of the Euler equations of an ideal gas, as waves. With u and H
 * averaged with the weights sqrt(rho), and c^2 = (gamma - 1) (H - u.u / 2), the waves are
 *
 *     u -+ c   alpha = (dp / c^2 -+ rho du / c) / 2,   r = (1, u -+ c, v, H -+ u c)
 *     u        alpha = drho - dp / c^2,                r = (1, u, v, u.u / 2)
 *     u        alpha = rho dv,                         r = (0, 0, 1, v)
 *
 * Solvers differ only in how much they damp each wave. Roe's has the entropy fix of Harten and
 * Hyman (1983). HLL, with Einfeldt's (1988) speeds, keeps density and pressure positive, and the
 * hybrid turns to it where a state between Roe's waves would not be physical. */
#ifndef TMK_PHYSICS_EULER_ROE_H
#define TMK_PHYSICS_EULER_ROE_H

#include "physics/euler/state.h"

#include "physics/fan.h"

enum { EULER_WAVES_ROE_HLL, EULER_WAVES_ROE, EULER_WAVES_HLL, EULER_WAVES_RUSANOV };
static const char *const sys_wave_solver_names[] = {"roe_hll", "roe", "hll", "rusanov", NULL};

/* A cell holds primitive variables and these. A basis holds the mean sound speed in the density's
 * place, the velocity, the enthalpy in the pressure's place, and first among its extras 1 / c. */
enum { EULER_ROOT_DENSITY, EULER_ENTHALPY, EULER_SOUND };

TMK_INLINE tmk_cell euler_cell(sys_constants k, tmk_state w, tmk_vec sound) {
    const tmk_vec enthalpy = eos_enthalpy(k.eos, sound) + 0.5 * euler_dot(w, w);
    return (tmk_cell){w, {v_sqrt(w.q[SYS_DENSITY]), enthalpy, sound}};
}

TMK_INLINE tmk_cell sys_cell_of(sys_constants k, tmk_state u, const tmk_medium *m) {
    (void)m;
    const tmk_state w = sys_primitive(k, u);
    return euler_cell(k, w, eos_sound_speed(k.eos, w.q[SYS_DENSITY], w.q[SYS_PRESSURE]));
}

TMK_INLINE tmk_state sys_wave_speeds(tmk_basis b) {
    tmk_state speed;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        speed.q[c] = b.q.q[SYS_VELOCITY];
    speed.q[0] -= b.q.q[0];
    speed.q[SYS_COMPONENTS - 1] += b.q.q[0];
    return speed;
}

TMK_INLINE tmk_state sys_sum_waves(sys_constants k, tmk_basis b, tmk_state alpha) {
    (void)k;
    const tmk_vec acoustic = alpha.q[0] + alpha.q[SYS_COMPONENTS - 1],
                  momentum = b.q.q[0] * (alpha.q[SYS_COMPONENTS - 1] - alpha.q[0]);
    tmk_state sum = alpha; /* for now, only the momenta beyond those that the mass carries */
    sum.q[SYS_VELOCITY] = momentum;
    sum.q[SYS_ENERGY] = (acoustic * b.q.q[SYS_ENERGY] + alpha.q[1] * (0.5 * euler_dot(b.q, b.q))) +
                        euler_dot(b.q, sum);
    sum.q[SYS_DENSITY] = acoustic + alpha.q[1];
    TMK_UNROLLED (d, TMK_DIM)
        sum.q[SYS_VELOCITY + d] += sum.q[SYS_DENSITY] * b.q.q[SYS_VELOCITY + d];
    return sum;
}

/* From the jumps in density and pressure, and the density times the jumps in velocity. */
TMK_INLINE tmk_state euler_strengths(tmk_basis b, tmk_state jump) {
    const tmk_vec per_c = b.extra[0], of_dp = jump.q[SYS_PRESSURE] * (per_c * per_c);
    const tmk_vec of_du = jump.q[SYS_VELOCITY] * per_c;
    tmk_state alpha = jump;
    alpha.q[0] = 0.5 * (of_dp - of_du);
    alpha.q[1] = jump.q[SYS_DENSITY] - of_dp;
    alpha.q[SYS_COMPONENTS - 1] = 0.5 * (of_dp + of_du);
    return alpha;
}

TMK_INLINE tmk_state euler_decompose(sys_constants k, tmk_basis b, tmk_state du) {
    tmk_state jump = du;
    jump.q[SYS_PRESSURE] = k.eos.gm1 * ((du.q[SYS_ENERGY] - euler_dot(b.q, du)) +
                                        du.q[SYS_DENSITY] * (0.5 * euler_dot(b.q, b.q)));
    TMK_UNROLLED (d, TMK_DIM)
        jump.q[SYS_VELOCITY + d] -= du.q[SYS_DENSITY] * b.q.q[SYS_VELOCITY + d];
    return euler_strengths(b, jump);
}

TMK_INLINE tmk_state sys_transverse_flux(sys_constants k, tmk_basis b, tmk_state left,
                                         tmk_state right) {
    const tmk_state l = euler_decompose(k, b, left), r = euler_decompose(k, b, right);
    tmk_state alpha = sys_wave_speeds(b);
    TMK_UNROLLED (c, SYS_COMPONENTS)
        alpha.q[c] *= v_select(v_positive(alpha.q[c]), l.q[c], r.q[c]);
    return sys_sum_waves(k, b, alpha);
}

/* Whether the state behind the acoustic wave that runs into a cell is physical. The sense is
 * positive for the left cell. This is worked out in the frame of the mean flow. */
TMK_INLINE tmk_mask euler_stays_physical(sys_constants k, tmk_basis b, tmk_cell cell,
                                         tmk_vec strength, double sense) {
    tmk_state w = cell.q;
    TMK_UNROLLED (d, TMK_DIM)
        w.q[SYS_VELOCITY + d] -= b.q.q[SYS_VELOCITY + d];
    tmk_state u = sys_conserved(k, w);
    u.q[SYS_DENSITY] += sense * strength;
    u.q[SYS_VELOCITY] -= strength * b.q.q[0];
    u.q[SYS_ENERGY] += sense * strength * k.eos.per_gm1 * (b.q.q[0] * b.q.q[0]);
    return sys_admissible(u);
}

/* HLL's flux in this form: d_p = ((S_R + S_L) s_p - 2 S_L S_R) / (S_R - S_L). */
TMK_INLINE tmk_state euler_hll_damping(tmk_state speed, tmk_vec left, tmk_vec right) {
    const tmk_vec sl = v_min(v_min(left, speed.q[0]), v_set(0)),
                  sr = v_max(v_max(right, speed.q[SYS_COMPONENTS - 1]), v_set(0));
    const tmk_vec per_width = 1 / (sr - sl);
    TMK_UNROLLED (c, SYS_COMPONENTS)
        speed.q[c] = ((sr + sl) * speed.q[c] - 2 * (sl * sr)) * per_width;
    return speed;
}

TMK_INLINE tmk_fan sys_solve_waves(sys_constants k, int solver, tmk_cell l, tmk_cell r,
                                   const tmk_face *face) {
    (void)face;
    enum { LAST = SYS_COMPONENTS - 1 };
    const tmk_vec per_sum = 1 / (l.extra[EULER_ROOT_DENSITY] + r.extra[EULER_ROOT_DENSITY]);
    const tmk_vec wl = l.extra[EULER_ROOT_DENSITY] * per_sum,
                  wr = r.extra[EULER_ROOT_DENSITY] * per_sum;
    const tmk_vec cl = l.extra[EULER_SOUND], cr = r.extra[EULER_SOUND], ul = l.q.q[SYS_VELOCITY],
                  ur = r.q.q[SYS_VELOCITY];
    tmk_state jump = state_sub(r.q, l.q);
    tmk_fan fan = {.basis.q = state_add(state_scale(wl, l.q), state_scale(wr, r.q)),
                   .sharp = v_true()};
    /* This form of the mean sound speed cannot cancel at a high Mach number. */
    fan.basis.q.q[0] = v_sqrt((wl * (cl * cl) + wr * (cr * cr)) +
                              0.5 * k.eos.gm1 * (wl * wr) * euler_dot(jump, jump));
    fan.basis.q.q[SYS_ENERGY] = wl * l.extra[EULER_ENTHALPY] + wr * r.extra[EULER_ENTHALPY];
    fan.basis.extra[0] = 1 / fan.basis.q.q[0];
    TMK_UNROLLED (d, TMK_DIM)
        jump.q[SYS_VELOCITY + d] *= l.extra[EULER_ROOT_DENSITY] * r.extra[EULER_ROOT_DENSITY];
    fan.strength = euler_strengths(fan.basis, jump);

    const tmk_state speed = sys_wave_speeds(fan.basis);
    TMK_UNROLLED (c, SYS_COMPONENTS)
        fan.damping.q[c] = solver == EULER_WAVES_RUSANOV ? v_max(v_abs(ul) + cl, v_abs(ur) + cr)
                                                         : v_abs(speed.q[c]);
    if (solver == EULER_WAVES_RUSANOV)
        return fan;
    fan.damping.q[0] =
        v_max(fan.damping.q[0], v_max(speed.q[0] - (ul - cl), (ur - cr) - speed.q[0]));
    fan.damping.q[LAST] =
        v_max(fan.damping.q[LAST], v_max(speed.q[LAST] - (ul + cl), (ur + cr) - speed.q[LAST]));
    if (solver == EULER_WAVES_ROE)
        return fan;
    fan.sharp = euler_stays_physical(k, fan.basis, l, fan.strength.q[0], 1) &
                euler_stays_physical(k, fan.basis, r, fan.strength.q[LAST], -1);
    if (solver == EULER_WAVES_HLL)
        fan.damping = euler_hll_damping(speed, ul - cl, ur + cr);
    else if (!TMK_LIKELY(v_all(fan.sharp)))
        fan.damping =
            state_select(fan.sharp, fan.damping, euler_hll_damping(speed, ul - cl, ur + cr));
    return fan;
}

#endif
