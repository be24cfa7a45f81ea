/* What the methods built on physics/contracts/flux.h share. */
#ifndef TMK_SCHEMES_FLUX_H
#define TMK_SCHEMES_FLUX_H

#include "physics/chosen.h"
#include "schemes/scheme.h"

/* With any solver, and the fallback where it fails. */
TMK_INLINE tmk_state flux_with_fallback(sys_constants k, int solver, sys_riemann_state left,
                                        sys_riemann_state right) {
    const sys_riemann_flux answer = sys_riemann(k, solver, left, right);
    return v_all(answer.valid)
               ? answer.flux
               : state_select(answer.valid, answer.flux, sys_fallback_flux(k, left, right));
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
