/* Riemann solvers for MHD along x. Bx and psi are solved for exactly, and then both sides take that
 * Bx for one of HLLD (Miyoshi and Kusano 2005), HLL or Rusanov's flux. */
#ifndef TMK_PHYSICS_MHD_RIEMANN_H
#define TMK_PHYSICS_MHD_RIEMANN_H

enum { MHD_HLLD, MHD_HLL, MHD_RUSANOV, MHD_SOLVERS, SYS_FAST_SOLVERS = 1, SYS_UPWIND_SOLVERS = 0 };

static const char *const sys_solver_names[] = {"hlld", "hll", "rusanov", NULL};
static const double sys_solver_cfl[MHD_SOLVERS] = {0};

typedef struct {
    tmk_state u, w;
} sys_riemann_state;

TMK_INLINE sys_riemann_state sys_riemann_state_of(sys_constants k, tmk_state u) {
    return (sys_riemann_state){u, sys_primitive(k, u)};
}

TMK_INLINE tmk_mask sys_solvable(sys_riemann_state side) {
    return v_positive(v_min(side.w.q[SYS_DENSITY], side.w.q[SYS_PRESSURE]));
}

/* The state behind the fast wave of speed `s`, where the normal velocity is `middle`. */
TMK_INLINE tmk_state mhd_star(tmk_state w, tmk_vec s, tmk_vec middle, tmk_vec total) {
    const tmk_vec bx = w.q[MHD_FIELD], lead = s - w.q[SYS_VELOCITY], mass = w.q[SYS_DENSITY] * lead;
    const tmk_vec stiffness = mass * (s - middle) - bx * bx, per_stiffness = 1 / stiffness;
    /* The fast wave may be the Alfven wave, and then leaves the transverse parts alone. */
    const tmk_mask apart = v_gt(v_abs(stiffness), 1e-8 * v_abs(total));
    const tmk_vec drag =
                      v_select(apart, bx * (middle - w.q[SYS_VELOCITY]) * per_stiffness, v_set(0)),
                  growth = v_select(apart, (mass * lead - bx * bx) * per_stiffness, v_set(1));
    w.q[SYS_DENSITY] = mass / (s - middle);
    w.q[SYS_VELOCITY] = middle;
    TMK_UNROLLED (d, 2) {
        w.q[SYS_VELOCITY + 1 + d] -= drag * w.q[MHD_FIELD + 1 + d];
        w.q[MHD_FIELD + 1 + d] *= growth;
    }
    return w;
}

TMK_INLINE tmk_vec mhd_work(tmk_state w) {
    return mhd_dot(w.q + SYS_VELOCITY, w.q + MHD_FIELD);
}

/* Every state of the fan obeys the jump conditions, so the flux is that of the one on the face. */
TMK_INLINE tmk_state mhd_hlld(sys_constants k, tmk_state l, tmk_state r, tmk_vec sl, tmk_vec sr) {
    const tmk_vec bx = l.q[MHD_FIELD], ul = l.q[SYS_VELOCITY], ur = r.q[SYS_VELOCITY];
    const tmk_vec pl = l.q[SYS_PRESSURE] + mhd_magnetic_pressure(l),
                  pr = r.q[SYS_PRESSURE] + mhd_magnetic_pressure(r);
    const tmk_vec ml = l.q[SYS_DENSITY] * (ul - sl), mr = r.q[SYS_DENSITY] * (sr - ur),
                  per_mass = 1 / (ml + mr);
    const tmk_vec middle = ((ml * ul + mr * ur) + (pl - pr)) * per_mass,
                  total = ((mr * pl + ml * pr) + ml * mr * (ul - ur)) * per_mass;
    const tmk_state a = mhd_star(l, sl, middle, total), b = mhd_star(r, sr, middle, total);

    const tmk_mask from_left = v_positive(middle);
    const tmk_state outer = state_select(from_left, l, r), star = state_select(from_left, a, b);
    const tmk_vec s = v_select(from_left, sl, sr), pressure = v_select(from_left, pl, pr),
                  outer_energy = sys_conserved(k, outer).q[SYS_ENERGY], u = outer.q[SYS_VELOCITY];
    tmk_vec energy = ((s - u) * outer_energy + (total * middle - pressure * u) +
                      bx * (mhd_work(outer) - mhd_work(star))) /
                     (s - middle);

    const tmk_vec ra = v_sqrt(a.q[SYS_DENSITY]), rb = v_sqrt(b.q[SYS_DENSITY]),
                  per_sum = 1 / (ra + rb), sense = v_signed(v_set(1), bx),
                  root = v_select(from_left, -ra, rb);
    const tmk_mask inside = v_gt(v_abs(bx), v_abs(middle * root));
    tmk_state face = star;
    TMK_UNROLLED (d, 2) {
        const int v = SYS_VELOCITY + 1 + d, f = MHD_FIELD + 1 + d;
        face.q[v] = v_select(
            inside, ((ra * a.q[v] + rb * b.q[v]) + sense * (b.q[f] - a.q[f])) * per_sum, star.q[v]);
        face.q[f] = v_select(
            inside, ((ra * b.q[f] + rb * a.q[f]) + sense * (ra * rb) * (b.q[v] - a.q[v])) * per_sum,
            star.q[f]);
    }
    energy += root * sense * (mhd_work(star) - mhd_work(face));

    const tmk_mask passed = v_ge(sl, v_set(0)) | v_ge(v_set(0), sr);
    return mhd_flux(k, state_select(passed, outer, face), v_select(passed, outer_energy, energy),
                    v_select(passed, pressure, total));
}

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
    const tmk_vec bx = 0.5 * ((l.q[MHD_FIELD] + r.q[MHD_FIELD]) -
                              k.per_ch * (r.q[MHD_PSI] - l.q[MHD_PSI])),
                  psi = 0.5 *
                        ((l.q[MHD_PSI] + r.q[MHD_PSI]) - k.ch * (r.q[MHD_FIELD] - l.q[MHD_FIELD]));
    l.q[MHD_FIELD] = r.q[MHD_FIELD] = bx;
    l.q[MHD_PSI] = r.q[MHD_PSI] = psi;
    const tmk_vec cl = mhd_fast(k, l, 1 / l.q[SYS_DENSITY], 0),
                  cr = mhd_fast(k, r, 1 / r.q[SYS_DENSITY], 0);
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
