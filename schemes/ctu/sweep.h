/* One set of Riemann problems over a plane. The transverse corrections to the face states are
 * conservative, W <- W(U(W) - f dt/dx (F_high - F_low)), and are formed here, never stored. */
#ifndef TMK_SCHEMES_CTU_SWEEP_H
#define TMK_SCHEMES_CTU_SWEEP_H

#include "schemes/ctu/tile.h"

/* What the cell on one side of each face brings. Every pointer is indexed by the face. */
typedef struct {
    const double *state, *cell;
    const double *low[2], *high[2]; /* the transverse fluxes on its faces */
} ctu_side;

typedef struct {
    sys_constants constants;
    ctu_side left, right;
    double weight[2];
    const double *viscosity; /* for the final fluxes only */
    double *flux;
    tmk_offsets offsets;
    ptrdiff_t lo, hi;
} ctu_sweep;

TMK_INLINE tmk_state ctu_corrected(const ctu_sweep *s, const ctu_side *side, ptrdiff_t i,
                                   int corrections) {
    const tmk_state w = state_load(side->state + i, s->offsets);
    if (corrections == 0)
        return w;
    tmk_state u = sys_conserved(s->constants, w);
    TMK_UNROLLED (t, corrections) {
        const tmk_state jump = state_sub(state_load(side->high[t] + i, s->offsets),
                                         state_load(side->low[t] + i, s->offsets));
        u = state_sub(u, state_scale(v_set(s->weight[t]), jump));
    }
    return sys_primitive(s->constants, u);
}

TMK_INLINE void ctu_sweep_as(const ctu_sweep *sweep, int solver, int corrections) {
    const ctu_sweep s = *sweep;
    TMK_EACH_VECTOR (i, s.lo, s.hi) {
        tmk_state l = ctu_corrected(&s, &s.left, i, corrections),
                  r = ctu_corrected(&s, &s.right, i, corrections);
        /* A correction that leaves a state unphysical is dropped. */
        if (corrections > 0 && !TMK_LIKELY(v_all(sys_physical(l) & sys_physical(r)))) {
            l = state_select(sys_physical(l), l, ctu_corrected(sweep, &sweep->left, i, 0));
            r = state_select(sys_physical(r), r, ctu_corrected(sweep, &sweep->right, i, 0));
        }
        tmk_state flux = sys_riemann(s.constants, solver, l, r);
        if (corrections == TMK_DIM - 1) {
            const tmk_state jump = state_sub(state_load(s.right.cell + i, s.offsets),
                                             state_load(s.left.cell + i, s.offsets));
            flux = state_sub(flux, state_scale(v_load(s.viscosity + i), jump));
        }
        state_store(s.flux + i, s.offsets, flux);
    }
}

/* The sweep with TMK_DIM - 1 corrections is the final one. */
static void ctu_sweep_run(const ctu_sweep *sweep, int solver, int corrections) {
    TMK_UNROLLED (s, SYS_SOLVERS)
        TMK_UNROLLED (c, TMK_DIM)
            if (s == solver && c == corrections)
                ctu_sweep_as(sweep, s, c);
}

#endif
