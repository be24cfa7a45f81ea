/* Riemann solvers for the Euler equations: the flux along x between two admissible conserved
 * states. Sums are grouped so that mirrored data gives the mirrored flux to the bit, which closes
 * walls. */
#ifndef TMK_PHYSICS_EULER_RIEMANN_H
#define TMK_PHYSICS_EULER_RIEMANN_H

#include "physics/euler/exact.h"
#include "physics/euler/splitting.h"

enum {
    EULER_ACOUSTIC,
    EULER_HLLC,
    EULER_EXACT,
    EULER_ROE_HLL, /* these four are in the order of roe.h */
    EULER_ROE,
    EULER_HLL,
    EULER_RUSANOV,
    EULER_STEGER_WARMING,
    EULER_VAN_LEER,
    EULER_AUSM,
    EULER_SOLVERS,

    SYS_FAST_SOLVERS = 2,          /* the first so many get loops of their own */
    SYS_UPWIND_SOLVERS = EULER_HLL /* the first so many take each small wave from its own side */
};

/* The first is the default. */
static const char *const sys_solver_names[] = {"acoustic", "hllc", "exact",   "roe_hll",
                                               "roe",      "hll",  "rusanov", "steger_warming",
                                               "van_leer", "ausm", NULL};

/* The splittings damp slow flow so much that they are stable only at shorter steps. */
static const double sys_solver_cfl[EULER_SOLVERS] = {
    [EULER_STEGER_WARMING] = 0.6, [EULER_VAN_LEER] = 0.6, [EULER_AUSM] = 0.6};

struct sys_riemann_state {
    tmk_state u;
    tmk_vec volume, z2, z; /* 1 / rho, and the impedance Z = rho c squared and plain */
};

TMK_INLINE sys_riemann_state sys_riemann_state_of(sys_constants k, tmk_state u) {
    const tmk_vec z2 = eos_sound2(k.eos, euler_rho2_e(u));
    return (sys_riemann_state){u, 1 / u.q[SYS_DENSITY], z2, v_sqrt(z2)};
}

TMK_INLINE tmk_mask sys_solvable(sys_riemann_state side) {
    return v_positive(v_min(side.u.q[SYS_DENSITY], side.z2));
}

TMK_INLINE tmk_state euler_primitive(sys_constants k, sys_riemann_state side) {
    tmk_state w = side.u;
    TMK_UNROLLED (d, TMK_DIM)
        w.q[SYS_VELOCITY + d] *= side.volume;
    w.q[SYS_PRESSURE] = eos_pressure_of_impedance(k.eos, side.z2, side.volume);
    return w;
}

/* HLLC (Toro, Spruce and Speares 1994), with the wave speeds S_L and S_R of Davis (1988).
 * With the mass fluxes m_L = rho_L (u_L - S_L) and m_R = rho_R (S_R - u_R) through those waves,
 *
 *     S* = (m_L u_L + m_R u_R + p_L - p_R) / (m_L + m_R),
 *     p* = (m_R p_L + m_L p_R + m_L m_R (u_L - u_R)) / (m_L + m_R),
 *     F* = (S* (S U - F) + S p* (0, 1, 0, S*)) / (S - S*)
 *
 * on the side of the contact where the face lies. */
TMK_INLINE tmk_state euler_hllc(sys_constants k, sys_riemann_state left, sys_riemann_state right) {
    const tmk_state l = euler_primitive(k, left), r = euler_primitive(k, right);
    const tmk_vec ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec pl = l.q[SYS_PRESSURE], pr = r.q[SYS_PRESSURE];
    const tmk_vec cl = left.z * left.volume, cr = right.z * right.volume;
    const tmk_vec sl = v_min(ul - cl, ur - cr), sr = v_max(ul + cl, ur + cr);
    const tmk_vec ml = l.q[SYS_DENSITY] * (ul - sl), mr = r.q[SYS_DENSITY] * (sr - ur);
    const tmk_vec per_mass = 1 / (ml + mr);
    const tmk_vec u_star = ((ml * ul + mr * ur) + (pl - pr)) * per_mass;
    const tmk_vec p_star = ((mr * pl + ml * pr) + ml * mr * (ul - ur)) * per_mass;

    const tmk_mask from_left = v_positive(u_star);
    const tmk_state w = state_select(from_left, l, r);
    const tmk_vec s = v_select(from_left, sl, sr);
    const tmk_state u = sys_conserved(k, w), outer = sys_flux(k, w);
    const tmk_vec per_distance = 1 / (s - u_star), pressure_term = s * p_star * per_distance;
    tmk_state star = state_scale(u_star * per_distance, state_sub(state_scale(s, u), outer));
    star.q[SYS_VELOCITY] += pressure_term;
    star.q[SYS_ENERGY] += pressure_term * u_star;
    return state_select(v_ge(sl, v_set(0)) | v_ge(v_set(0), sr), outer, star);
}

/* The state on the face where the acoustic wave between `outer` and `star` may not have passed
 * it. `z` is the outer impedance, and the mask marks lanes already known to see the star state. */
TMK_INLINE tmk_state euler_sample(sys_constants k, tmk_state outer, tmk_state star, tmk_vec z,
                                  tmk_mask from_left, tmk_mask subsonic) {
    const tmk_vec rho = outer.q[SYS_DENSITY], rho_star = star.q[SYS_DENSITY];
    const tmk_vec z_star = v_sqrt(eos_bulk_modulus(k.eos, star.q[SYS_PRESSURE]) * rho_star);
    const tmk_vec m_star = rho_star * v_abs(star.q[SYS_VELOCITY]);
    const tmk_mask shock = v_gt(star.q[SYS_PRESSURE], outer.q[SYS_PRESSURE]);
    /* The upstream speeds of the wave's inner and outer edges, each times its density. */
    const tmk_vec in = v_select(shock, 0.5 * (z_star + z), z_star) - m_star;
    const tmk_vec out =
        z - rho * v_select(from_left, outer.q[SYS_VELOCITY], -outer.q[SYS_VELOCITY]);
    const tmk_mask inside = subsonic | v_positive(in);
    const tmk_mask outside_fan = inside | shock | v_ge(v_set(0), out);
    const tmk_state face = state_select(inside, star, outer);
    if (TMK_LIKELY(v_all(outside_fan)))
        return face;
    const tmk_vec fraction = out * rho_star / (out * rho_star - in * rho);
    return state_select(outside_fan, face,
                        state_add(outer, state_scale(fraction, state_sub(star, outer))));
}

/* The linearised solver of Chombo's polytropic gas (Colella et al. 2008):
 *
 *     u* = (Z_L u_L + Z_R u_R + p_L - p_R) / (Z_L + Z_R),
 *     p* = (Z_R p_L + Z_L p_R + Z_L Z_R (u_L - u_R)) / (Z_L + Z_R),
 *     rho* = rho + (p* - p) / c^2
 *
 * on the upwind side. It fails in a strong rarefaction, where p* goes negative. It also
 * misjudges a strong shock that runs against the flow, which then jumps from cell to cell. */
TMK_INLINE sys_riemann_flux euler_acoustic(sys_constants k, sys_riemann_state left,
                                           sys_riemann_state right) {
    const tmk_state l = euler_primitive(k, left), r = euler_primitive(k, right);
    const tmk_vec ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec pl = l.q[SYS_PRESSURE], pr = r.q[SYS_PRESSURE];
    const tmk_vec zl = left.z, zr = right.z;
    const tmk_vec per_z = 1 / (zl + zr), z_u_star = (zl * ul + zr * ur) + (pl - pr);
    const tmk_vec u_star = z_u_star * per_z;
    const tmk_vec p_star = ((zr * pl + zl * pr) + zl * zr * (ul - ur)) * per_z;

    const tmk_mask from_left = v_positive(z_u_star);
    const tmk_state outer = state_select(from_left, l, r);
    const tmk_vec z = v_select(from_left, zl, zr);
    const tmk_vec per_c2 = outer.q[SYS_DENSITY] / eos_bulk_modulus(k.eos, outer.q[SYS_PRESSURE]);
    tmk_state star = outer;
    star.q[SYS_DENSITY] += (p_star - outer.q[SYS_PRESSURE]) * per_c2;
    star.q[SYS_VELOCITY] = u_star;
    star.q[SYS_PRESSURE] = p_star;

    const tmk_vec doubt =
        star.q[SYS_DENSITY] * v_select(from_left, left.volume, right.volume) - 1.2;

    /* A test that needs no further root, and passes on most faces. */
    const tmk_vec mass_flux = star.q[SYS_DENSITY] * u_star;
    const tmk_mask subsonic = v_gt(eos_bulk_modulus(k.eos, p_star), v_abs(mass_flux * u_star)) &
                              v_gt(z, v_abs(mass_flux));
    if (TMK_LIKELY(v_all(subsonic)))
        return (sys_riemann_flux){sys_flux(k, star), v_true(), doubt};
    return (sys_riemann_flux){sys_flux(k, euler_sample(k, outer, star, z, from_left, subsonic)),
                              v_positive(p_star), doubt};
}

TMK_INLINE tmk_state sys_fallback_flux(sys_constants k, sys_riemann_state left,
                                       sys_riemann_state right) {
    return euler_hllc(k, left, right);
}

/* The solvers of roe.h, as F = (F_L + F_R - sum of d_p alpha_p r_p) / 2. */
TMK_INLINE tmk_state euler_damped(sys_constants k, int solver, tmk_cell l, tmk_cell r) {
    tmk_fan fan = sys_solve_waves(k, solver, l, r, NULL);
    TMK_UNROLLED (c, SYS_COMPONENTS)
        fan.strength.q[c] *= fan.damping.q[c];
    return state_scale(v_set(0.5), state_sub(state_add(sys_flux(k, l.q), sys_flux(k, r.q)),
                                             sys_sum_waves(k, fan.basis, fan.strength)));
}

TMK_INLINE tmk_state euler_other_flux(sys_constants k, int solver, sys_riemann_state left,
                                      sys_riemann_state right) {
    const tmk_cell l = euler_cell(k, euler_primitive(k, left), left.z * left.volume),
                   r = euler_cell(k, euler_primitive(k, right), right.z * right.volume);
    switch (solver) {
    case EULER_EXACT:
        return sys_flux(k, euler_exact(k, l.q, r.q));
    case EULER_STEGER_WARMING:
        return state_add(euler_steger_warming(k, l, 1), euler_steger_warming(k, r, -1));
    case EULER_VAN_LEER:
        return state_add(euler_van_leer(k, l, 1), euler_van_leer(k, r, -1));
    case EULER_AUSM:
        return euler_ausm(l, r);
    default:
        return euler_damped(k, solver - EULER_ROE_HLL, l, r);
    }
}

TMK_INLINE sys_riemann_flux sys_riemann(sys_constants k, int solver, sys_riemann_state left,
                                        sys_riemann_state right) {
    if (solver == EULER_ACOUSTIC)
        return euler_acoustic(k, left, right);
    return (sys_riemann_flux){solver == EULER_HLLC ? euler_hllc(k, left, right)
                                                   : euler_other_flux(k, solver, left, right),
                              v_true()};
}

#endif
