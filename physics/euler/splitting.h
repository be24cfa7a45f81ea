/* Flux vector splittings for the Euler equations. A sense of 1 gives the part of a cell's flux that
 * moves right, and -1 the part that moves left. */
#ifndef TMK_PHYSICS_EULER_SPLITTING_H
#define TMK_PHYSICS_EULER_SPLITTING_H

TMK_INLINE tmk_vec euler_part(tmk_vec speed, double sense) {
    return 0.5 * (speed + sense * v_abs(speed));
}

/* Steger and Warming (1981): the state is itself a sum of three waves. */
TMK_INLINE tmk_state euler_steger_warming(sys_constants k, tmk_cell cell, double sense) {
    const tmk_vec u = cell.q.q[SYS_VELOCITY], c = cell.extra[EULER_SOUND],
                  share = k.per_gamma * cell.q.q[SYS_DENSITY];
    tmk_basis basis = cell;
    basis.q.q[0] = c;
    basis.q.q[SYS_ENERGY] = cell.extra[EULER_ENTHALPY];
    tmk_state a = {0};
    a.q[0] = 0.5 * share * euler_part(u - c, sense);
    a.q[1] = k.gamma_less_1 * share * euler_part(u, sense);
    a.q[SYS_COMPONENTS - 1] = 0.5 * share * euler_part(u + c, sense);
    return sys_sum_waves(k, basis, a);
}

/* Van Leer (1982). */
TMK_INLINE tmk_state euler_van_leer(sys_constants k, tmk_cell cell, double sense) {
    const tmk_vec u = cell.q.q[SYS_VELOCITY], c = cell.extra[EULER_SOUND];
    const tmk_vec lead = v_max(c + sense * u, v_set(0)),
                  mass = (0.25 * sense) * cell.q.q[SYS_DENSITY] * (lead * lead) / c,
                  carried = k.gamma_less_1 * u + (2 * sense) * c;
    tmk_state each = cell.q; /* what a unit of mass carries */
    each.q[SYS_VELOCITY] = v_set(0);
    each.q[SYS_ENERGY] =
        0.5 * (carried * carried * (1 / (k.gamma * k.gamma - 1)) + euler_dot(each, each));
    each.q[SYS_VELOCITY] = k.per_gamma * carried;
    each.q[SYS_DENSITY] = v_set(1);
    return state_select(v_ge(sense * u, c), sys_flux(k, cell.q), state_scale(mass, each));
}

typedef struct {
    tmk_vec mass, pressure;
    tmk_state each; /* what a unit of mass carries: 1, the velocity and the enthalpy */
} euler_ausm_part;

TMK_INLINE euler_ausm_part euler_ausm_split(tmk_cell cell, tmk_vec sound, tmk_vec weight,
                                            double sense) {
    const tmk_vec mach = sense * cell.q.q[SYS_VELOCITY] / sound, bounded = v_within(mach, v_set(1)),
                  square = 0.25 * (bounded + 1) * (bounded + 1);
    const tmk_vec speed = v_max(mach, v_set(0)) + weight * (square - v_max(bounded, v_set(0)));
    euler_ausm_part part = {sense * (sound * speed) * cell.q.q[SYS_DENSITY],
                            cell.q.q[SYS_PRESSURE] * square * (2 - bounded), cell.q};
    part.each.q[SYS_DENSITY] = v_set(1);
    part.each.q[SYS_ENERGY] = cell.extra[EULER_ENTHALPY];
    return part;
}

/* AUSMDV of Wada and Liou (1997), with their entropy fix and without their shock fix. */
TMK_INLINE tmk_state euler_ausm(tmk_cell l, tmk_cell r) {
    const tmk_vec cl = l.extra[EULER_SOUND], cr = r.extra[EULER_SOUND], ul = l.q.q[SYS_VELOCITY],
                  ur = r.q.q[SYS_VELOCITY], pl = l.q.q[SYS_PRESSURE], pr = r.q.q[SYS_PRESSURE];
    const tmk_vec sound = v_max(cl, cr), per_mean = 2 / (cl * cl + cr * cr), zero = v_set(0);
    const euler_ausm_part a = euler_ausm_split(l, sound, cl * cl * per_mean, 1),
                          b = euler_ausm_split(r, sound, cr * cr * per_mean, -1);
    const tmk_vec mass = a.mass + b.mass,
                  vector = 0.5 + 0.5 * v_min(10 * v_abs(pr - pl) / v_min(pl, pr), v_set(1));
    tmk_state flux = state_scale(mass, state_select(v_positive(mass), a.each, b.each));
    flux.q[SYS_VELOCITY] = vector * (a.mass * ul + b.mass * ur) +
                           (1 - vector) * flux.q[SYS_VELOCITY] + (a.pressure + b.pressure);

    const tmk_vec slow = v_select(v_gt(cl, ul) & v_gt(ur, cr), (ur - cr) - (ul - cl), zero),
                  fast = v_select(v_gt(-cl, ul) & v_gt(ur, -cr), (ur + cr) - (ul + cl), zero);
    const tmk_vec damping = v_select(v_positive(v_min(slow, fast)), zero, 0.125 * (slow + fast));
    return state_sub(flux,
                     state_scale(damping, state_sub(state_scale(r.q.q[SYS_DENSITY], b.each),
                                                    state_scale(l.q.q[SYS_DENSITY], a.each))));
}

#endif
