/* Riemann solvers for the Euler equations: the flux along x between two physical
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

/* The extra value is the speed of sound. */
TMK_INLINE sys_riemann_state sys_riemann_state_of(sys_constants k, tmk_state w) {
    const tmk_vec volume = 1 / w.q[SYS_DENSITY];
    return (sys_riemann_state){w, v_sqrt(eos_bulk_modulus(k.eos, w.q[SYS_PRESSURE]) * volume)};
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
    const tmk_state l = left.w, r = right.w;
    const tmk_vec ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec pl = l.q[SYS_PRESSURE], pr = r.q[SYS_PRESSURE];
    const tmk_vec cl = left.extra, cr = right.extra;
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

/* The state on a face that lies inside a rarefaction. `in` and `out` are the upstream speeds of its
 * inner and outer edges, each times its density. */
TMK_INLINE tmk_state euler_sample_fan(tmk_state outer, tmk_state star, tmk_vec in, tmk_vec out) {
    const tmk_vec part = out * star.q[SYS_DENSITY];
    return state_add(
        outer, state_scale(part / (part - in * outer.q[SYS_DENSITY]), state_sub(star, outer)));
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
    const tmk_state l = left.w, r = right.w;
    const tmk_vec ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec pl = l.q[SYS_PRESSURE], pr = r.q[SYS_PRESSURE];
    const tmk_vec zl = l.q[SYS_DENSITY] * left.extra, zr = r.q[SYS_DENSITY] * right.extra;
    const tmk_vec per_z = 1 / (zl + zr), z_u_star = (zl * ul + zr * ur) + (pl - pr);
    const tmk_vec u_star = z_u_star * per_z;
    const tmk_vec p_star = ((zr * pl + zl * pr) + zl * zr * (ul - ur)) * per_z;

    const tmk_mask from_left = v_positive(z_u_star);
    const tmk_state outer = state_select(from_left, l, r);
    const tmk_vec z = v_select(from_left, zl, zr), rise = p_star - outer.q[SYS_PRESSURE],
                  strain = rise * (1 / eos_bulk_modulus(k.eos, outer.q[SYS_PRESSURE]));
    tmk_state star = outer;
    star.q[SYS_DENSITY] += strain * outer.q[SYS_DENSITY];
    star.q[SYS_VELOCITY] = u_star;
    star.q[SYS_PRESSURE] = p_star;

    /* The face sees the star state if the wave outruns the mass flux. A shock has the mean of the
     * two impedances, and a rarefaction's inner edge that of the star state. Squares spare a root.
     */
    const tmk_vec m_star = star.q[SYS_DENSITY] * v_abs(u_star),
                  z2_star = eos_bulk_modulus(k.eos, p_star) * star.q[SYS_DENSITY],
                  m_outer = outer.q[SYS_DENSITY] * v_select(from_left, ul, -ur);
    const tmk_mask shock = v_positive(rise);
    const tmk_vec needed = v_select(shock, v_max((m_star + m_star) - z, v_set(0)), m_star);
    const tmk_mask inside = v_gt(z2_star, needed * needed),
                   outside_fan = inside | shock | v_ge(m_outer, z);
    tmk_state face = outer;
    face.q[SYS_DENSITY] = v_select(inside, star.q[SYS_DENSITY], outer.q[SYS_DENSITY]);
    face.q[SYS_VELOCITY] = v_select(inside, u_star, outer.q[SYS_VELOCITY]);
    face.q[SYS_PRESSURE] = v_select(inside, p_star, outer.q[SYS_PRESSURE]);
    if (!TMK_LIKELY(v_all(outside_fan)))
        face = state_select(outside_fan, face,
                            euler_sample_fan(outer, star, v_sqrt(z2_star) - m_star, z - m_outer));
    return (sys_riemann_flux){sys_flux(k, face), v_positive(p_star), strain - 0.2};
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
    const tmk_cell l = euler_cell(k, left.w, left.extra), r = euler_cell(k, right.w, right.extra);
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
