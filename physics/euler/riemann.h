/* Riemann solvers for the Euler equations: the flux along x between two physical primitive states.
 * Sums are grouped so that mirrored data gives the mirrored flux to the bit, which closes walls. */
#ifndef TMK_PHYSICS_EULER_RIEMANN_H
#define TMK_PHYSICS_EULER_RIEMANN_H

enum { EULER_ACOUSTIC, EULER_HLLC, SYS_SOLVERS };

/* The first is the default. */
static const char *const sys_solver_names[] = {"acoustic", "hllc", NULL};

/* HLLC (Toro, Spruce and Speares 1994), with the wave speed bounds of Davis (1988). */
TMK_INLINE tmk_state euler_hllc(sys_constants k, tmk_state l, tmk_state r) {
    const tmk_vec ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec pl = l.q[SYS_PRESSURE], pr = r.q[SYS_PRESSURE];
    const tmk_vec cl = v_sqrt(k.gamma * pl / l.q[SYS_DENSITY]);
    const tmk_vec cr = v_sqrt(k.gamma * pr / r.q[SYS_DENSITY]);
    const tmk_vec sl = v_min(ul - cl, ur - cr), sr = v_max(ul + cl, ur + cr);
    const tmk_vec ml = l.q[SYS_DENSITY] * (ul - sl), mr = r.q[SYS_DENSITY] * (sr - ur);
    const tmk_vec per_mass = 1 / (ml + mr);
    const tmk_vec u_star = ((ml * ul + mr * ur) + (pl - pr)) * per_mass;
    const tmk_vec p_star = ((mr * pl + ml * pr) + ml * mr * (ul - ur)) * per_mass;

    const tmk_mask from_left = v_positive(u_star);
    const tmk_state w = state_select(from_left, l, r);
    const tmk_vec s = v_select(from_left, sl, sr);
    const tmk_state u = sys_conserved(k, w), outer = sys_flux(k, w);
    const tmk_vec per_gap = 1 / (s - u_star), push = s * p_star * per_gap;
    tmk_state star = state_scale(u_star * per_gap, state_sub(state_scale(s, u), outer));
    star.q[SYS_VELOCITY] += push;
    star.q[SYS_ENERGY] += push * u_star;
    return state_select(v_ge(sl, v_set(0)) | v_ge(v_set(0), sr), outer, star);
}

/* The state on the face where the acoustic wave between `outer` and `star` may not have passed
 * it. `z` is the outer impedance, and the mask marks lanes already known to see the star state. */
TMK_INLINE tmk_state euler_sample(sys_constants k, tmk_state outer, tmk_state star, tmk_vec z,
                                  tmk_mask from_left, tmk_mask subsonic) {
    const tmk_vec rho = outer.q[SYS_DENSITY], rho_star = star.q[SYS_DENSITY];
    const tmk_vec z_star = v_sqrt(k.gamma * star.q[SYS_PRESSURE] * rho_star);
    const tmk_vec drift = rho_star * v_abs(star.q[SYS_VELOCITY]);
    const tmk_mask shock = v_gt(star.q[SYS_PRESSURE], outer.q[SYS_PRESSURE]);
    /* The upstream speeds of the wave's inner and outer edges, each times its density. */
    const tmk_vec in = v_select(shock, 0.5 * (z_star + z), z_star) - drift;
    const tmk_vec out =
        z - rho * v_select(from_left, outer.q[SYS_VELOCITY], -outer.q[SYS_VELOCITY]);
    const tmk_mask inside = subsonic | v_positive(in);
    const tmk_mask sharp = inside | shock | v_ge(v_set(0), out);
    const tmk_state face = state_select(inside, star, outer);
    if (TMK_LIKELY(v_all(sharp)))
        return face;
    const tmk_vec fraction = out * rho_star / (out * rho_star - in * rho);
    return state_select(sharp, face,
                        state_add(outer, state_scale(fraction, state_sub(star, outer))));
}

/* The linearised solver of Chombo's polytropic gas (Colella et al. 2008). Its middle pressure
 * goes negative in a strong rarefaction; such faces take the HLLC flux. */
TMK_INLINE tmk_state euler_acoustic(sys_constants k, tmk_state l, tmk_state r) {
    const tmk_vec ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec pl = l.q[SYS_PRESSURE], pr = r.q[SYS_PRESSURE];
    const tmk_vec zl = v_sqrt(k.gamma * l.q[SYS_DENSITY] * pl);
    const tmk_vec zr = v_sqrt(k.gamma * r.q[SYS_DENSITY] * pr);
    const tmk_vec per_z = 1 / (zl + zr), push = (zl * ul + zr * ur) + (pl - pr);
    const tmk_vec u_star = push * per_z;
    const tmk_vec p_star = ((zr * pl + zl * pr) + zl * zr * (ul - ur)) * per_z;

    const tmk_mask from_left = v_positive(push);
    const tmk_state outer = state_select(from_left, l, r);
    const tmk_vec z = v_select(from_left, zl, zr);
    const tmk_vec per_sound2 = outer.q[SYS_DENSITY] / (k.gamma * outer.q[SYS_PRESSURE]);
    tmk_state star = outer;
    star.q[SYS_DENSITY] += (p_star - outer.q[SYS_PRESSURE]) * per_sound2;
    star.q[SYS_VELOCITY] = u_star;
    star.q[SYS_PRESSURE] = p_star;

    /* A test that needs no further root, and passes on most faces. */
    const tmk_vec mass_flux = star.q[SYS_DENSITY] * u_star;
    const tmk_mask subsonic =
        v_gt(k.gamma * p_star, v_abs(mass_flux * u_star)) & v_gt(z, v_abs(mass_flux));
    if (TMK_LIKELY(v_all(subsonic)))
        return sys_flux(k, star);

    const tmk_state flux = sys_flux(k, euler_sample(k, outer, star, z, from_left, subsonic));
    const tmk_mask valid = v_positive(p_star);
    if (TMK_LIKELY(v_all(valid)))
        return flux;
    return state_select(valid, flux, euler_hllc(k, l, r));
}

/* `solver` is a constant wherever this is inlined. */
TMK_INLINE tmk_state sys_riemann(sys_constants k, int solver, tmk_state l, tmk_state r) {
    return solver == EULER_ACOUSTIC ? euler_acoustic(k, l, r) : euler_hllc(k, l, r);
}

#endif
