/* Riemann solvers for MHD along x. Bx and psi are solved for exactly, and then both sides take that
 * Bx for one of HLLD (Miyoshi and Kusano 2005), HLL or Rusanov's flux. */
#ifndef TMK_PHYSICS_MHD_RIEMANN_H
#define TMK_PHYSICS_MHD_RIEMANN_H

#include "physics/mhd/state.h"

enum { MHD_HLLD, MHD_HLL, MHD_RUSANOV, MHD_SOLVERS, SYS_FAST_SOLVERS = 1, SYS_UPWIND_SOLVERS = 0 };

static const char *const sys_solver_names[] = {"hlld", "hll", "rusanov", NULL};
static const double sys_solver_cfl[MHD_SOLVERS] = {0};

/* The extra value is 1 / rho. */
TMK_INLINE sys_riemann_state sys_riemann_state_of(sys_constants k, tmk_state w) {
    (void)k;
    return (sys_riemann_state){w, 1 / w.q[SYS_DENSITY]};
}

/* Equation numbers are those of Miyoshi and Kusano (2005). This is the state U* behind the fast
 * wave of speed S, where the normal velocity is S_M and the total pressure p*_T. */
TMK_INLINE tmk_state mhd_star(tmk_state w, tmk_vec s, tmk_vec sm, tmk_vec pt_star) {
    const tmk_vec bx = w.q[MHD_FIELD], s_less_u = s - w.q[SYS_VELOCITY],
                  m = w.q[SYS_DENSITY] * s_less_u;
    const tmk_vec denominator = m * (s - sm) - bx * bx, per_denominator = 1 / denominator;
    /* The fast wave may be the Alfven wave, and then leaves the transverse parts alone. */
    const tmk_mask distinct = v_gt(v_abs(denominator), 1e-8 * v_abs(pt_star));
    const tmk_vec v_factor =
                      v_select(distinct, bx * (sm - w.q[SYS_VELOCITY]) * per_denominator, v_set(0)),
                  b_factor =
                      v_select(distinct, (m * s_less_u - bx * bx) * per_denominator, v_set(1));
    w.q[SYS_DENSITY] = m / (s - sm); /* (43) */
    w.q[SYS_VELOCITY] = sm;          /* (39) */
    TMK_UNROLLED (d, 2) {
        w.q[SYS_VELOCITY + 1 + d] -= v_factor * w.q[MHD_FIELD + 1 + d]; /* (44), (46) */
        w.q[MHD_FIELD + 1 + d] *= b_factor;                             /* (45), (47) */
    }
    return w;
}

TMK_INLINE tmk_vec mhd_v_dot_b(tmk_state w) {
    return mhd_dot(w.q + SYS_VELOCITY, w.q + MHD_FIELD);
}

/* Every state of the fan obeys the jump conditions, so the flux is that of the one on the face. */
TMK_INLINE tmk_state mhd_hlld(sys_constants k, tmk_state l, tmk_state r, tmk_vec sl, tmk_vec sr) {
    const tmk_vec bx = l.q[MHD_FIELD], ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec ptl = l.q[SYS_PRESSURE] + mhd_magnetic_pressure(l),
                  ptr = r.q[SYS_PRESSURE] + mhd_magnetic_pressure(r);
    const tmk_vec ml = l.q[SYS_DENSITY] * (ul - sl), mr = r.q[SYS_DENSITY] * (sr - ur),
                  per_m = 1 / (ml + mr);
    const tmk_vec sm = ((ml * ul + mr * ur) + (ptl - ptr)) * per_m;                /* (38) */
    const tmk_vec pt_star = ((mr * ptl + ml * ptr) + ml * mr * (ul - ur)) * per_m; /* (41) */
    const tmk_state lstar = mhd_star(l, sl, sm, pt_star), rstar = mhd_star(r, sr, sm, pt_star);

    /* (48), on the side of the contact where the face lies. */
    const tmk_mask from_left = v_positive(sm);
    const tmk_state outer = state_select(from_left, l, r),
                    star = state_select(from_left, lstar, rstar);
    const tmk_vec s = v_select(from_left, sl, sr), pt = v_select(from_left, ptl, ptr),
                  e_outer = sys_conserved(k, outer).q[SYS_ENERGY], u = outer.q[SYS_VELOCITY];
    tmk_vec e = ((s - u) * e_outer + (pt_star * sm - pt * u) +
                 bx * (mhd_v_dot_b(outer) - mhd_v_dot_b(star))) /
                (s - sm);

    /* U**, if the face lies between the Alfven waves of (51): (59) to (62), and then (63). */
    const tmk_vec root_l = v_sqrt(lstar.q[SYS_DENSITY]), root_r = v_sqrt(rstar.q[SYS_DENSITY]),
                  per_roots = 1 / (root_l + root_r), sign_bx = v_signed(v_set(1), bx),
                  root = v_select(from_left, -root_l, root_r);
    const tmk_mask between = v_gt(v_abs(bx), v_abs(sm * root));
    tmk_state face = star;
    TMK_UNROLLED (d, 2) {
        const int v = SYS_VELOCITY + 1 + d, b = MHD_FIELD + 1 + d;
        const tmk_vec v_sum = (root_l * lstar.q[v] + root_r * rstar.q[v]) +
                              sign_bx * (rstar.q[b] - lstar.q[b]),
                      b_sum = (root_l * rstar.q[b] + root_r * lstar.q[b]) +
                              sign_bx * (root_l * root_r) * (rstar.q[v] - lstar.q[v]);
        face.q[v] = v_select(between, v_sum * per_roots, star.q[v]);
        face.q[b] = v_select(between, b_sum * per_roots, star.q[b]);
    }
    e += root * sign_bx * (mhd_v_dot_b(star) - mhd_v_dot_b(face));

    const tmk_mask supersonic = v_ge(sl, v_set(0)) | v_ge(v_set(0), sr);
    return mhd_flux(k, state_select(supersonic, outer, face), v_select(supersonic, e_outer, e),
                    v_select(supersonic, pt, pt_star));
}

/* F = (S_R F_L - S_L F_R + S_L S_R (U_R - U_L)) / (S_R - S_L), with S_L <= 0 <= S_R. */
TMK_INLINE tmk_state mhd_hll(sys_constants k, tmk_state l, tmk_state r, tmk_vec sl, tmk_vec sr) {
    const tmk_vec low = v_min(sl, v_set(0)), high = v_max(sr, v_set(0));
    const tmk_state mean = state_sub(state_scale(high, sys_flux(k, l)),
                                     state_scale(low, sys_flux(k, r))),
                    jump = state_sub(sys_conserved(k, r), sys_conserved(k, l));
    return state_scale(1 / (high - low), state_add(mean, state_scale(low * high, jump)));
}

TMK_INLINE sys_riemann_flux sys_riemann(sys_constants k, int solver, sys_riemann_state left,
                                        sys_riemann_state right) {
    tmk_state l = left.w, r = right.w;
    /* Bx and psi form a linear system of their own, with the speeds -+ch (Dedner et al. 2002). */
    const tmk_vec bx = 0.5 * ((l.q[MHD_FIELD] + r.q[MHD_FIELD]) -
                              k.per_ch * (r.q[MHD_PSI] - l.q[MHD_PSI])),
                  psi = 0.5 *
                        ((l.q[MHD_PSI] + r.q[MHD_PSI]) - k.ch * (r.q[MHD_FIELD] - l.q[MHD_FIELD]));
    l.q[MHD_FIELD] = r.q[MHD_FIELD] = bx;
    l.q[MHD_PSI] = r.q[MHD_PSI] = psi;
    const tmk_vec cl = mhd_fast(k, l, left.extra, 0), cr = mhd_fast(k, r, right.extra, 0);
    const tmk_vec sl = v_min(l.q[SYS_VELOCITY] - cl, r.q[SYS_VELOCITY] - cr),
                  sr = v_max(l.q[SYS_VELOCITY] + cl, r.q[SYS_VELOCITY] + cr), most = v_max(-sl, sr);
    if (solver == MHD_HLLD)
        return (sys_riemann_flux){mhd_hlld(k, l, r, sl, sr), v_true()};
    return (sys_riemann_flux){
        mhd_hll(k, l, r, solver == MHD_HLL ? sl : -most, solver == MHD_HLL ? sr : most), v_true()};
}

TMK_INLINE tmk_state sys_fallback_flux(sys_constants k, sys_riemann_state left,
                                       sys_riemann_state right) {
    return sys_riemann(k, MHD_HLL, left, right).flux;
}

#endif
