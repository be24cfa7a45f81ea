/* Ideal MHD at one point: conversions, the flux, wave speeds, and the terms of the cleaning. */
#ifndef TMK_PHYSICS_MHD_STATE_H
#define TMK_PHYSICS_MHD_STATE_H

#include "physics/mhd/variables.h"

#include "physics/contracts/characteristics.h"
#include "physics/contracts/flux.h"
#include "physics/gas.h"

#include <float.h>

TMK_INLINE tmk_vec mhd_dot(const tmk_vec a[3], const tmk_vec b[3]) {
    return a[0] * b[0] + (a[1] * b[1] + a[2] * b[2]);
}

TMK_INLINE tmk_vec mhd_magnetic_pressure(tmk_state s) {
    return 0.5 * mhd_dot(s.q + MHD_FIELD, s.q + MHD_FIELD);
}

TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u) {
    const tmk_vec volume = 1 / u.q[SYS_DENSITY];
    tmk_state w = u;
    TMK_UNROLLED (d, 3)
        w.q[SYS_VELOCITY + d] *= volume;
    w.q[SYS_PRESSURE] =
        eos_pressure(k.eos, (u.q[SYS_ENERGY] - mhd_magnetic_pressure(u)) -
                                0.5 * mhd_dot(u.q + SYS_VELOCITY, w.q + SYS_VELOCITY));
    return w;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    tmk_state u = w;
    TMK_UNROLLED (d, 3)
        u.q[SYS_VELOCITY + d] *= w.q[SYS_DENSITY];
    u.q[SYS_ENERGY] = (eos_internal_energy(k.eos, w.q[SYS_PRESSURE]) + mhd_magnetic_pressure(w)) +
                      0.5 * mhd_dot(u.q + SYS_VELOCITY, w.q + SYS_VELOCITY);
    return u;
}

/* The flux of a primitive state whose energy and total pressure are given. */
TMK_INLINE tmk_state mhd_flux(sys_constants k, tmk_state w, tmk_vec energy, tmk_vec p_total) {
    const tmk_vec *v = w.q + SYS_VELOCITY, *b = w.q + MHD_FIELD;
    tmk_state f = {{w.q[SYS_DENSITY] * v[0]}};
    TMK_UNROLLED (d, 3) {
        f.q[SYS_VELOCITY + d] = f.q[SYS_DENSITY] * v[d] - b[0] * b[d];
        f.q[MHD_FIELD + d] = d == 0 ? w.q[MHD_PSI] : v[0] * b[d] - b[0] * v[d];
    }
    f.q[SYS_VELOCITY] += p_total;
    f.q[SYS_ENERGY] = (energy + p_total) * v[0] - b[0] * mhd_dot(v, b);
    f.q[MHD_PSI] = k.ch * k.ch * b[0];
    return f;
}

TMK_INLINE tmk_state sys_flux(sys_constants k, tmk_state w) {
    return mhd_flux(k, w, sys_conserved(k, w).q[SYS_ENERGY],
                    w.q[SYS_PRESSURE] + mhd_magnetic_pressure(w));
}

/* The margin keeps the pressure positive however it is rounded. */
TMK_INLINE tmk_mask sys_admissible(tmk_state u) {
    const tmk_vec rho = u.q[SYS_DENSITY], *m = u.q + SYS_VELOCITY;
    return v_positive(rho) & v_ge(v_set(DBL_MAX), v_abs(u.q[MHD_PSI])) &
           v_gt(rho * u.q[SYS_ENERGY],
                (1 + 8e-15) * (0.5 * mhd_dot(m, m) + rho * mhd_magnetic_pressure(u)));
}

/* The fast magnetosonic speed along `dir`. With a the speed of sound, b = B / sqrt(rho) and b_t its
 * transverse part, 2 c_f^2 = a^2 + b^2 + sqrt((a^2 - b^2)^2 + 4 a^2 b_t^2). */
TMK_INLINE tmk_vec mhd_fast(sys_constants k, tmk_state w, tmk_vec volume, int dir) {
    const tmk_vec *b = w.q + MHD_FIELD;
    const tmk_vec a2 = eos_bulk_modulus(k.eos, w.q[SYS_PRESSURE]) * volume,
                  bt2 =
                      (b[(dir + 1) % 3] * b[(dir + 1) % 3] + b[(dir + 2) % 3] * b[(dir + 2) % 3]) *
                      volume,
                  b2 = b[dir] * b[dir] * volume + bt2, difference = a2 - b2;
    return v_sqrt(0.5 * ((a2 + b2) + v_sqrt(difference * difference + 4 * a2 * bt2)));
}

TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    (void)m;
    const tmk_state w = sys_primitive(k, u);
    TMK_UNROLLED (d, TMK_DIM)
        speed[d] = (k.powell ? 2 : 1) * v_abs(w.q[SYS_VELOCITY + d]) +
                   mhd_fast(k, w, 1 / w.q[SYS_DENSITY], d);
}

static inline tmk_strong_field sys_strong_field(const tmk_system *system) {
    const tmk_mhd_options *o = system->options;
    return (tmk_strong_field){o->low_beta, o->gamma};
}

/* Of a primitive state. */
TMK_INLINE tmk_mask mhd_has_low_beta(sys_constants k, tmk_state w) {
    return v_gt(k.low_beta * mhd_magnetic_pressure(w), w.q[SYS_PRESSURE]);
}

/* The same for a conserved one, without a division. */
TMK_INLINE tmk_mask mhd_holds_low_beta(sys_constants k, tmk_state u) {
    const tmk_vec rho = u.q[SYS_DENSITY], magnetic = mhd_magnetic_pressure(u);
    return v_gt(k.low_beta * rho * magnetic,
                eos_pressure(k.eos, rho * (u.q[SYS_ENERGY] - magnetic) -
                                        0.5 * mhd_dot(u.q + SYS_VELOCITY, u.q + SYS_VELOCITY))) &
           v_positive(v_set(k.low_beta));
}

/* These terms in dBx/dx cancel against the other directions' fluxes, and second order needs
 * them (Gardiner and Stone 2005). The terms without a flux cancel some instead: Powell's all, and
 * they carry Bx with the flow; those at a low beta, the ones that act on the gas. */
TMK_INLINE tmk_state sys_predictor_terms(sys_constants k, tmk_state w, tmk_state change, double nu,
                                         tmk_state half) {
    const tmk_vec *v = w.q + SYS_VELOCITY, *b = w.q + MHD_FIELD, dbx = nu * half.q[MHD_FIELD];
    if (k.powell) {
        change.q[MHD_FIELD] -= dbx * v[0];
        return change;
    }
    TMK_UNROLLED (d, 2)
        change.q[MHD_FIELD + 1 + d] += dbx * v[1 + d];
    const tmk_mask low = mhd_has_low_beta(k, w);
    const tmk_vec dbx_per_rho = v_select(low, v_set(0), dbx / w.q[SYS_DENSITY]);
    TMK_UNROLLED (d, 3)
        change.q[SYS_VELOCITY + d] += dbx_per_rho * b[d];
    change.q[SYS_PRESSURE] += v_select(
        low, v_set(0), eos_pressure(k.eos, nu * half.q[MHD_PSI] * b[0] - dbx * mhd_dot(v, b)));
    return change;
}

/* The extended terms of Dedner et al. (2002), (div B) B and B.grad psi. The loss already holds
 * their differences, as those of the fluxes of psi and of B. Powell et al. (1999) also have
 * (div B) u and (div B) u.B, which make the equations of the gas and the field Galilean invariant.
 */
TMK_INLINE tmk_state mhd_extend(sys_constants k, int dir, tmk_state u, tmk_state loss) {
    const tmk_vec divergence = k.per_ch * k.per_ch * loss.q[MHD_PSI];
    TMK_UNROLLED (d, 3)
        loss.q[SYS_VELOCITY + d] += divergence * u.q[MHD_FIELD + d];
    loss.q[SYS_ENERGY] += u.q[MHD_FIELD + dir] * loss.q[MHD_FIELD + dir];
    if (!k.powell)
        return loss;
    const tmk_vec per_mass = divergence / u.q[SYS_DENSITY];
    TMK_UNROLLED (d, 3)
        loss.q[MHD_FIELD + d] += per_mass * u.q[SYS_VELOCITY + d];
    loss.q[SYS_ENERGY] += per_mass * mhd_dot(u.q + SYS_VELOCITY, u.q + MHD_FIELD);
    return loss;
}

/* At a low beta, nothing would resist the force (div B) B along the field, so it is always taken
 * out. The energy there is left to schemes/low_beta.h, which keeps account of it. */
TMK_INLINE tmk_state sys_nonconservative_terms(sys_constants k, int dir, tmk_state u,
                                               tmk_state loss) {
    if (k.extended)
        return mhd_extend(k, dir, u, loss);
    const tmk_mask low = mhd_holds_low_beta(k, u);
    if (TMK_LIKELY(!v_any(low)))
        return loss;
    tmk_state extended = mhd_extend(k, dir, u, loss);
    extended.q[SYS_ENERGY] = loss.q[SYS_ENERGY];
    return state_select(low, extended, loss);
}

TMK_INLINE tmk_state sys_half_step_terms(sys_constants k, int dir, tmk_state u, tmk_state loss) {
    if (k.powell)
        return mhd_extend(k, dir, u, loss);
    const tmk_mask low = mhd_holds_low_beta(k, u);
    return TMK_LIKELY(!v_any(low)) ? loss : state_select(low, mhd_extend(k, dir, u, loss), loss);
}

/* The decay of psi, by a backward Euler step. */
TMK_INLINE tmk_state sys_damp(sys_constants k, double nu, tmk_state u) {
    u.q[MHD_PSI] *= 1 / (1 + k.damping * k.ch * nu);
    return u;
}

/* dx |div B| by central differences, over the field that would hold all of the cell's energy. */
static inline double sys_diagnostic(const double *u, ptrdiff_t stride, ptrdiff_t count,
                                    const ptrdiff_t step[3], const double dx[3]) {
    double shortest = dx[0], sums[8] = {0}; /* as many at every width, for the same bits */
    TMK_UNROLLED (d, TMK_DIM)
        shortest = dx[d] < shortest ? dx[d] : shortest;
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        tmk_vec divergence = v_set(0);
        TMK_UNROLLED (d, TMK_DIM) {
            const double *b = u + (MHD_FIELD + d) * stride + i;
            divergence += 0.5 * shortest / dx[d] * (v_load(b + step[d]) - v_load(b - step[d]));
        }
        const tmk_vec error = v_abs(divergence) / v_sqrt(2 * v_load(u + SYS_ENERGY * stride + i));
        v_store_some(sums + i % 8, v_load(sums + i % 8) + v_min(error, v_set(1)), count - i);
    }
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) +
           ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

#endif
