/* From a line of cells to the states on their faces half a step on, for ctu and split.
 *
 * The usual cell takes godunov_trace_quickly(), whose loop makes no call and has no branch. The few
 * that it leaves, and all with gravity or unusual options, take godunov_trace_carefully(). */
#ifndef TMK_SCHEMES_GODUNOV_TRACING_H
#define TMK_SCHEMES_GODUNOV_TRACING_H

#include "schemes/flux.h"
#include "schemes/godunov/profiles.h"
#include "schemes/gravity.h"
#include "schemes/hypersonic.h"

/* What the cells of a plane or a slab share. */
typedef struct {
    sys_constants constants;
    godunov_style style;
    double nu;             /* dt / dx */
    const double *line[5]; /* the primitive variables, from two cells back to two ahead */
    tmk_offsets from;
    double *faces[2]; /* low and high */
    bool conserved;   /* whether those get U, or else the sides of Riemann problems */
    ptrdiff_t stride; /* between their arrays */
    bool shock_fix, weighed;
    gravity_line gravity; /* if weighed */
} godunov_job;

/* Where a vector of cells lies in each of those. */
typedef struct {
    ptrdiff_t line, faces, gravity;
} godunov_place;

TMK_INLINE void godunov_take_out_gains(godunov_stencil *s, int c, const tmk_vec q[5],
                                       const gravity_pair gains[5], godunov_style style) {
    tmk_vec jump[4];
    TMK_UNROLLED (m, 4)
        jump[m] = gravity_imbalance(q[m], gains[m], q[m + 1], gains[m + 1]);
    godunov_set_jumps(s, c, jump, style);
}

/* For gravity: leaves in the stencil what departs from balance. Returns the pressure's gains at
 * rest, and advances `centre` by half a step of their slope and of the force. */
TMK_INLINE gravity_pair godunov_balance(const godunov_job *j, godunov_place at, godunov_stencil *s,
                                        tmk_state *centre) {
    const gravity_line g = j->gravity;
    const ptrdiff_t stride = j->from.at[GRAVITY_ENERGY] / TMK_MAX(GRAVITY_ENERGY, 1);
    tmk_vec rho[5], p[5], compliance[5];
    gravity_pair gains[5], rho_gains[5];
    TMK_UNROLLED (m, 5) {
        const double *w = j->line[m] + at.line;
        rho[m] = v_load(w);
        p[m] = v_load(w + j->from.at[GRAVITY_ENERGY]);
        compliance[m] = gravity_compliance(j->constants, rho[m], p[m]);
        gains[m] = gravity_gains(g, at.gravity + (m - 2) * g.step, rho[m], p[m],
                                 gravity_speed2(w + stride, stride));
        rho_gains[m] = gravity_scale(compliance[m], gains[m]);
    }
    godunov_take_out_gains(s, 0, rho, rho_gains, j->style);
    godunov_take_out_gains(s, GRAVITY_ENERGY, p, gains, j->style);
    const tmk_vec slope = gains[2].high - gains[2].low;
    *centre = gravity_add_gain(*centre, -0.5 * j->nu * centre->q[GRAVITY_VELOCITY(0)] * slope,
                               compliance[2]);
    centre->q[GRAVITY_VELOCITY(0)] -= 0.5 * j->nu * (slope / rho[2] + gravity_rise(g, at.gravity));
    return gains[2];
}

#if defined SYS_GAS && TMK_DIM > 1
/* The measure, times rho. */
TMK_INLINE tmk_vec godunov_inertia(const godunov_stencil *s) {
    return s->centre.q[SYS_DENSITY] *
           hypersonic_measure(hypersonic_across(s->centre.q + SYS_VELOCITY),
                              v_abs(s->low.q[SYS_VELOCITY]) + v_abs(s->high.q[SYS_VELOCITY]));
}

/* rho c^2 of the fastest wave. */
TMK_INLINE tmk_vec godunov_modulus(sys_constants k, tmk_state w) {
    tmk_vec modulus = eos_bulk_modulus(k.eos, w.q[SYS_PRESSURE]);
#ifdef SYS_FIELD
    modulus += 2 * mhd_magnetic_pressure(w);
#endif
    return modulus;
}

TMK_INLINE tmk_mask godunov_is_mild(sys_constants k, const godunov_stencil *s) {
    return v_ge(godunov_modulus(k, s->centre), godunov_inertia(s));
}

/* Hypersonic gas is limited in its primitive variables, and flattened only where its density
 * changes by over a tenth in a cell. */
TMK_INLINE godunov_edges godunov_hypersonic(const godunov_job *j, const godunov_stencil *s,
                                            const sys_eigensystem *waves, godunov_style style,
                                            tmk_vec zeta, godunov_edges usual) {
    const tmk_vec share = hypersonic_share(godunov_inertia(s) /
                                           godunov_modulus(j->constants, s->centre)),
                  jump = v_max(v_abs(s->low.q[SYS_DENSITY]), v_abs(s->high.q[SYS_DENSITY])) /
                         s->centre.q[SYS_DENSITY];
    if (style.limiting == TMK_LIMIT_CHARACTERISTIC)
        style.limiting = TMK_LIMIT_PRIMITIVE;
    const godunov_edges e =
        godunov_profile(s, waves, style, v_max(zeta, v_min(2 - 10 * jump, v_set(1))), j->nu);
    return (godunov_edges){hypersonic_blend(share, usual.low, e.low),
                           hypersonic_blend(share, usual.high, e.high)};
}
#else
#define godunov_is_mild(constants, stencil) v_true()
#define godunov_hypersonic(job, stencil, waves, style, zeta, usual) (usual)
#endif

/* W on the faces. `centre` is the cell with any source added, as in equation
 * (1.4) of Colella et al. (2008). */
TMK_INLINE godunov_edges godunov_faces(const godunov_job *j, const godunov_stencil *s,
                                       tmk_state centre, int limiting, godunov_edges e) {
    tmk_state half;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        half.q[c] = godunov_half_slope(s->low.q[c], s->high.q[c], limiting);
    const tmk_state moved = sys_predictor_terms(j->constants, s->centre, centre, j->nu, half);
    return (godunov_edges){state_add(moved, e.low), state_add(moved, e.high)};
}

/* Writes no more than `count` lanes. Returns those that are physical. */
TMK_INLINE tmk_mask godunov_store(const godunov_job *j, int side, ptrdiff_t i, tmk_state w,
                                  ptrdiff_t count) {
    if (!j->conserved) {
        flux_store_side(j->constants, j->faces[side] + i, j->stride, w, count);
        return sys_solvable(w);
    }
    const tmk_state u = sys_conserved(j->constants, w);
    state_store_some(j->faces[side] + i, state_offsets(j->stride), u, count);
#ifdef SYS_GAS
    /* The pressure must outlast the rounding of the energy. */
    w.q[SYS_PRESSURE] -= eos_pressure(j->constants.eos, v_set(4e-15)) * u.q[SYS_ENERGY];
#endif
    return sys_solvable(w);
}

/* In the usual style. Returns whether what it has written stands. */
TMK_INLINE bool godunov_trace_quickly(const godunov_job *j, godunov_place at, int reconstruction,
                                      tmk_vec zeta) {
    const godunov_style style = godunov_usual_style(reconstruction);
    const godunov_stencil s = godunov_load_stencil(j->line, at.line, j->from, style);
    const tmk_mask mild = godunov_is_mild(j->constants, &s);
    const sys_eigensystem waves = sys_eigensystem_at(j->constants, s.centre);
    const godunov_edges w = godunov_faces(j, &s, s.centre, style.limiting,
                                          godunov_profile(&s, &waves, style, zeta, j->nu));
    const tmk_mask low = godunov_store(j, 0, at.faces, w.low, TMK_LANES);
    return v_all(mild & low & godunov_store(j, 1, at.faces, w.high, TMK_LANES));
}

/* A cell that would give either face an unphysical state drops to first order. It writes no more
 * than `count` lanes. */
__attribute__((noinline)) static void
godunov_trace_carefully(const godunov_job *j, godunov_place at, tmk_vec zeta, ptrdiff_t count) {
    const sys_constants k = j->constants;
    godunov_style style = j->style;
    godunov_stencil s = godunov_load_stencil(j->line, at.line, j->from, style);
    tmk_state centre = s.centre;
    const gravity_pair gains = j->weighed ? godunov_balance(j, at, &s, &centre) : (gravity_pair){0};
    const sys_eigensystem waves = sys_eigensystem_at(k, s.centre);
    /* Only the sum of all waves undoes gains that the gas does not have, as in free fall. */
    style.upwind = style.upwind && !j->weighed;
    godunov_edges e = godunov_profile(&s, &waves, style, zeta, j->nu);
    if (j->shock_fix && !v_all(godunov_is_mild(k, &s)))
        e = godunov_hypersonic(j, &s, &waves, style, zeta, e);
    if (j->weighed) {
        const tmk_vec compliance = gravity_compliance(k, s.centre.q[0], s.centre.q[GRAVITY_ENERGY]);
        e = (godunov_edges){gravity_add_gain(e.low, gains.low, compliance),
                            gravity_add_gain(e.high, gains.high, compliance)};
    }
    const godunov_edges w = godunov_faces(j, &s, centre, style.limiting, e);
    const tmk_mask low = godunov_store(j, 0, at.faces, w.low, count),
                   physical = low & godunov_store(j, 1, at.faces, w.high, count);
    if (v_all(physical))
        return;
    godunov_store(j, 0, at.faces, state_select(physical, w.low, centre), count);
    godunov_store(j, 1, at.faces, state_select(physical, w.high, centre), count);
}

TMK_INLINE bool godunov_may_be_quick(const godunov_job *j) {
    return !j->weighed && godunov_is_usual(j->style);
}

#endif
