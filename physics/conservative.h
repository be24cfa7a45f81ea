/* The contracts' terms beyond waves and fluxes, for a system in conservation form, which has none.
 */
#ifndef TMK_PHYSICS_CONSERVATIVE_H
#define TMK_PHYSICS_CONSERVATIVE_H

#include "physics/contracts/flux.h"
#include "physics/state.h"

TMK_INLINE tmk_state sys_predictor_terms(sys_constants k, tmk_state w, tmk_state change, double nu,
                                         tmk_state half) {
    (void)k, (void)w, (void)nu, (void)half;
    return change;
}

TMK_INLINE tmk_state sys_nonconservative_terms(sys_constants k, int dir, tmk_state u,
                                               tmk_state loss) {
    (void)k, (void)dir, (void)u;
    return loss;
}

TMK_INLINE tmk_state sys_half_step_terms(sys_constants k, int dir, tmk_state u, tmk_state loss) {
    return sys_nonconservative_terms(k, dir, u, loss);
}

TMK_INLINE tmk_state sys_damp(sys_constants k, double nu, tmk_state u) {
    (void)k, (void)nu;
    return u;
}

#endif
