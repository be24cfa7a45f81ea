/* Advection by a given flow u in a medium of capacity kappa (Berger and LeVeque 1998, sections 3
 * and 5.2):
 *
 *     kappa q_t + div(u q) = 0   (conservative),      kappa q_t + u.grad q = 0   (colour).
 *
 * The waves are the same; the wave-propagation scheme adds the term in div u. On a mapped grid
 * the flow and the capacity take in the geometry, so the same kernels serve. */
#ifndef TMK_PHYSICS_ADVECTION_ADVECTION_H
#define TMK_PHYSICS_ADVECTION_ADVECTION_H

#include "physics/advection/variables.h"

#include "physics/linear.h"

TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    (void)k, (void)u;
    TMK_UNROLLED (d, TMK_DIM)
        speed[d] = v_max(v_abs(medium_face(m, d, 0, 0)), v_abs(medium_face(m, d, 1, 0))) / m->q[0];
}

TMK_INLINE tmk_cell sys_cell_of(sys_constants k, tmk_state q, const tmk_medium *m) {
    (void)k, (void)m;
    return (tmk_cell){.q = q};
}

TMK_INLINE tmk_fan sys_solve_waves(sys_constants k, int solver, tmk_cell l, tmk_cell r,
                                   const tmk_face *face) {
    (void)k, (void)solver;
    return (tmk_fan){.basis.q = {{face->flow}},
                     .strength = state_sub(r.q, l.q),
                     .damping = {{v_abs(face->flow)}},
                     .sharp = v_true()};
}

TMK_INLINE tmk_state sys_wave_speeds(tmk_basis b) {
    return b.q;
}

TMK_INLINE tmk_state sys_sum_waves(sys_constants k, tmk_basis b, tmk_state alpha) {
    (void)k, (void)b;
    return alpha;
}

TMK_INLINE tmk_state sys_transverse_flux(sys_constants k, tmk_basis b, tmk_state left,
                                         tmk_state right) {
    (void)k;
    return state_scale(b.q.q[0], state_select(v_positive(b.q.q[0]), left, right));
}

#endif
