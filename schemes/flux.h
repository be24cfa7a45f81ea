/* What the methods built on physics/contracts/flux.h share. */
#ifndef TMK_SCHEMES_FLUX_H
#define TMK_SCHEMES_FLUX_H

#include "physics/chosen.h"
#include "schemes/scheme.h"

/* A side of a Riemann problem, in arrays that lie `stride` apart. */
enum { FLUX_SIDE = SYS_COMPONENTS + 1 };

TMK_INLINE sys_riemann_state flux_load_side(const double *from, ptrdiff_t stride) {
    return (sys_riemann_state){state_load(from, state_offsets(stride)),
                               v_load(from + SYS_COMPONENTS * stride)};
}

/* Prepares the side from W, and writes no more than `count` lanes. */
TMK_INLINE void flux_store_side(sys_constants k, double *to, ptrdiff_t stride, tmk_state w,
                                ptrdiff_t count) {
    state_store_some(to, state_offsets(stride), w, count);
    v_store_some(to + SYS_COMPONENTS * stride, sys_riemann_state_of(k, w).extra, count);
}

/* The lanes in which a solver's answer stands as it is. */
TMK_INLINE tmk_mask flux_stands(sys_riemann_flux answer, bool shock_fix) {
    return TMK_DIM == 1 ? answer.valid
                        : answer.valid & v_ge(v_set(shock_fix ? 0 : INFINITY), answer.doubt);
}

/* With any solver, and the fallback where it fails or is in doubt. */
TMK_INLINE tmk_state flux_with_fallback(sys_constants k, int solver, bool shock_fix,
                                        sys_riemann_state left, sys_riemann_state right) {
    const sys_riemann_flux answer = sys_riemann(k, solver, left, right);
    const tmk_mask stands = flux_stands(answer, shock_fix);
    if (v_all(stands))
        return answer.flux;
    const tmk_state fallback = sys_fallback_flux(k, left, right),
                    blend = state_add(answer.flux,
                                      state_scale(answer.doubt, state_sub(fallback, answer.flux)));
    return state_select(stands, answer.flux,
                        state_select(answer.valid & v_gt(v_set(1), answer.doubt), blend, fallback));
}

/* tmk_scheme.flux_change. */
static void flux_change(const tmk_scheme *scheme, int dir, int side, const double *from,
                        const double *to, double *change) {
    (void)side;
    const sys_constants k = sys_prepare(scheme->system, 0);
    const tmk_offsets rotated = state_rotated(dir, 1);
    const tmk_state before = sys_flux(k, sys_primitive(k, state_load_some(from, rotated, 1)));
    state_store_some(
        change, rotated,
        state_sub(sys_flux(k, sys_primitive(k, state_load_some(to, rotated, 1))), before), 1);
}

#endif
