/* One set of Riemann problems over a plane, in the frame rotated for its direction. The transverse
 * corrections are conservative, U <- U - f dt/dx (F_high - F_low), and are never stored. Each
 * comes with its direction's part of gravity, which balances it. */
#ifndef TMK_SCHEMES_CTU_SWEEP_H
#define TMK_SCHEMES_CTU_SWEEP_H

#include "schemes/ctu/tile.h"
#include "schemes/flux.h"
#include "schemes/gravity.h"

/* A set of transverse directions: bit 0 for the next after the sweep's own, bit 1 for the other.
 * The sweep that takes corrections from all of them gives the final fluxes. */
enum { CTU_PLAIN = 0, CTU_FINAL = (1 << (TMK_DIM - 1)) - 1 };

/* What the cell on one side of each face brings. Every pointer is indexed by the face. */
typedef struct {
    const double *state, *cell;
    const double *low[2], *high[2]; /* the transverse fluxes on its faces, each in its own frame */
    const double *weight[2];        /* with gravity, the record's arrays for those directions */
} ctu_side;

typedef struct {
    sys_constants constants;
    ctu_side left, right;
    double weight;               /* f dt/dx, by which all but final fluxes are stored multiplied */
    const double *viscosity;     /* for final fluxes */
    double transverse_weight[2]; /* f dt/dx of the transverse fluxes */
    bool shock_fix, gravity;
    int dir;
    double *flux;
    ptrdiff_t lo, hi, row;
    /* Whether the results in the first and last columns are meaningless. */
    bool idle[2];
} ctu_sweep;

TMK_INLINE tmk_state ctu_corrected(const ctu_sweep *s, const ctu_side *side, ptrdiff_t i,
                                   int across, bool gravity) {
    const tmk_state start = state_load(side->state + i, state_offsets(CTU_STRIDE));
    tmk_state u = start;
    TMK_UNROLLED (t, TMK_DIM - 1) {
        const tmk_offsets back = state_rotated(-1 - t, CTU_STRIDE);
        if (across >> t & 1)
            u = state_sub(u, sys_half_step_terms(s->constants, 1 + t, start,
                                                 state_sub(state_load(side->high[t] + i, back),
                                                           state_load(side->low[t] + i, back))));
        if (across >> t & 1 && gravity) {
            u.q[GRAVITY_VELOCITY(1 + t)] -= s->transverse_weight[t] * v_load(side->weight[t] + i);
            u.q[GRAVITY_ENERGY] -=
                s->transverse_weight[t] * v_load(side->weight[t] + CTU_STRIDE + i);
        }
    }
    return sys_primitive(s->constants, u);
}

TMK_INLINE sys_riemann_state ctu_prepared(const ctu_sweep *s, const ctu_side *side, ptrdiff_t i,
                                          int across, bool gravity) {
    return sys_riemann_state_of(s->constants, ctu_corrected(s, side, i, across, gravity));
}

TMK_INLINE void ctu_store_flux(const ctu_sweep *s, ptrdiff_t i, int across, tmk_state flux) {
    if (across == CTU_FINAL) {
        const tmk_state jump =
            state_sub(state_load(s->right.cell + i, state_rotated(s->dir, CTU_STRIDE)),
                      state_load(s->left.cell + i, state_rotated(s->dir, CTU_STRIDE)));
        flux = state_sub(flux, state_scale(v_load(s->viscosity + i), jump));
    } else {
        flux = state_scale(v_set(s->weight), flux);
    }
    state_store(s->flux + i, state_offsets(CTU_STRIDE), flux);
}

/* A correction that leaves a state unphysical is dropped. */
TMK_INLINE sys_riemann_state ctu_physical(const ctu_sweep *s, const ctu_side *side, ptrdiff_t i,
                                          int across) {
    const tmk_state corrected = ctu_corrected(s, side, i, across, s->gravity);
    return sys_riemann_state_of(s->constants,
                                state_select(sys_solvable(corrected), corrected,
                                             ctu_corrected(s, side, i, CTU_PLAIN, false)));
}

/* Solves with care, and with any solver. Lanes in which nothing is wrong come out as they would. */
__attribute__((noinline)) static void ctu_solve_carefully(const ctu_sweep *s, ptrdiff_t i,
                                                          int solver, int across) {
    const sys_riemann_state l = ctu_physical(s, &s->left, i, across),
                            r = ctu_physical(s, &s->right, i, across);
    ctu_store_flux(
        s, i, across,
        flux_with_fallback(s->constants, solver, s->shock_fix && across == CTU_FINAL, l, r));
}

/* The lanes whose failure does not matter. They straddle two rows, so they often fail. */
TMK_INLINE tmk_mask ctu_idle_lanes(const ctu_sweep *s, ptrdiff_t i) {
    const double row = (double)s->row;
    const tmk_vec column = (double)((int)i % (int)s->row) + v_lanes();
    return v_gt(v_set(s->idle[0] ? 0.5 : 0), v_min(column, v_abs(column - row))) |
           v_gt(v_set(s->idle[1] ? 0.5 : 0), v_abs(column - (row - 1)));
}

/* Preparing the next problems before these are solved hides the latency of their roots, if the
 * registers can hold both. */
TMK_INLINE bool ctu_looks_ahead(void) {
    return SYS_COMPONENTS <= 5;
}

/* The loop makes no call, and keeps nothing for the rare failures, since both would spill
 * registers. */
TMK_INLINE void ctu_sweep_as(const ctu_sweep *sweep, int solver, int across, int dir,
                             bool gravity) {
    ctu_sweep s = *sweep;
    s.dir = dir;
    const ptrdiff_t last = TMK_MAX(s.hi - TMK_LANES, s.lo);
    short failed[CTU_STRIDE / TMK_LANES + 1];
    int failures = 0;
    sys_riemann_state next_l = ctu_prepared(&s, &s.left, s.lo, across, gravity),
                      next_r = ctu_prepared(&s, &s.right, s.lo, across, gravity);
    for (ptrdiff_t i = s.lo;;) {
        const ptrdiff_t next = TMK_MIN(i + TMK_LANES, last);
        const sys_riemann_state ready[2] = {next_l, next_r};
        next_l = ctu_prepared(&s, &s.left, ctu_looks_ahead() ? next : i, across, gravity);
        next_r = ctu_prepared(&s, &s.right, ctu_looks_ahead() ? next : i, across, gravity);
        const sys_riemann_state l = ctu_looks_ahead() ? ready[0] : next_l,
                                r = ctu_looks_ahead() ? ready[1] : next_r;
        const tmk_mask solvable = sys_solvable(l.w) & sys_solvable(r.w);
        const sys_riemann_flux answer = sys_riemann(s.constants, solver, l, r);
        ctu_store_flux(&s, i, across, answer.flux);
        const tmk_mask stands =
            across == CTU_FINAL ? flux_stands(answer, s.shock_fix) : answer.valid;
        const tmk_mask good = across == CTU_PLAIN ? stands : stands & solvable;
        if (!TMK_LIKELY(v_all(good)) && !v_all(good | ctu_idle_lanes(sweep, i)))
            failed[failures++] = (short)i;
        if (i == last)
            break;
        i = next;
    }
    for (int f = 0; f < failures; f++)
        ctu_solve_carefully(sweep, failed[f], solver, across);
}

/* With gravity, only the first solver has loops of its own. */
static void ctu_sweep_run(const ctu_sweep *sweep, int solver, int across) {
    const bool gravity = GRAVITY_ENERGY > 0 && sweep->gravity;
    if (solver >= (gravity ? 1 : SYS_FAST_SOLVERS)) {
        TMK_EACH_VECTOR (i, sweep->lo, sweep->hi)
            ctu_solve_carefully(sweep, i, solver, across);
        return;
    }
    TMK_UNROLLED (a, CTU_FINAL)
        if (gravity && a + 1 == across)
            ctu_sweep_as(sweep, 0, a + 1, sweep->dir, true);
    TMK_UNROLLED (d, TMK_DIM)
        if (!gravity && solver == 0 && across == CTU_FINAL && d == sweep->dir)
            ctu_sweep_as(sweep, 0, CTU_FINAL, d, false);
    TMK_UNROLLED (s, SYS_FAST_SOLVERS)
        TMK_UNROLLED (a, CTU_FINAL + 1)
            if (!gravity && s == solver && a == across && (s > 0 || a < CTU_FINAL))
                ctu_sweep_as(sweep, s, a, sweep->dir, false);
}

#endif
