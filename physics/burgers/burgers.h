/* Burgers' equation, du/dt + sum over directions of d(u^2 / 2)/dx = 0.
 *
 * This is the least system that keeps every contract of physics/contracts/, and the one to copy. A
 * new system needs only the parts for the methods that it is to have. */
#ifndef TMK_PHYSICS_BURGERS_BURGERS_H
#define TMK_PHYSICS_BURGERS_BURGERS_H

#include "physics/burgers/variables.h"

#include "physics/state.h"

#include <float.h>

/* contracts/state.h, for every method. */

TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u) {
    (void)k;
    return u;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    (void)k;
    return w;
}

TMK_INLINE tmk_mask sys_admissible(tmk_state u) {
    return v_ge(v_set(DBL_MAX), v_abs(u.q[0]));
}

TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    (void)k, (void)m;
    TMK_UNROLLED (d, TMK_DIM)
        speed[d] = v_abs(u.q[0]);
}

/* contracts/flux.h, for muscl, split and ctu. */
#include "physics/conservative.h"

enum { SYS_FAST_SOLVERS = 1 };
static const char *const sys_solver_names[] = {"exact", NULL};
static const double sys_solver_cfl[] = {0};
#define SYS_SPLIT_CFL 0.9

TMK_INLINE tmk_state sys_flux(sys_constants k, tmk_state w) {
    (void)k;
    return (tmk_state){{0.5 * w.q[0] * w.q[0]}};
}

TMK_INLINE sys_riemann_state sys_riemann_state_of(sys_constants k, tmk_state w) {
    (void)k;
    return (sys_riemann_state){w};
}

TMK_INLINE tmk_mask sys_solvable(tmk_state w) {
    return sys_admissible(w);
}

/* The exact flux, F = max(max(u_L, 0), -min(u_R, 0))^2 / 2. */
TMK_INLINE tmk_state sys_fallback_flux(sys_constants k, sys_riemann_state left,
                                       sys_riemann_state right) {
    return sys_flux(k, (tmk_state){{v_max(v_max(left.w.q[0], -right.w.q[0]), v_set(0))}});
}

TMK_INLINE sys_riemann_flux sys_riemann(sys_constants k, int solver, sys_riemann_state left,
                                        sys_riemann_state right) {
    (void)solver;
    return (sys_riemann_flux){sys_fallback_flux(k, left, right), v_true()};
}

/* contracts/characteristics.h, for split and ctu. The one wave is u itself. */
#include "physics/contracts/characteristics.h"

enum { SYS_UPWIND_SOLVERS = 1 };

struct sys_eigensystem {
    tmk_state speed;
};

TMK_INLINE sys_eigensystem sys_eigensystem_at(sys_constants k, tmk_state w) {
    (void)k;
    return (sys_eigensystem){w};
}

TMK_INLINE tmk_state sys_to_characteristic(const sys_eigensystem *e, tmk_state dw) {
    (void)e;
    return dw;
}

TMK_INLINE tmk_state sys_from_characteristic(const sys_eigensystem *e, tmk_state alpha) {
    (void)e;
    return alpha;
}

/* contracts/waves.h, for wave. The basis is the wave's speed. */
#include "physics/fan.h"

static const char *const sys_wave_solver_names[] = {"exact", NULL};

TMK_INLINE tmk_cell sys_cell_of(sys_constants k, tmk_state u, const tmk_medium *m) {
    (void)k, (void)m;
    return (tmk_cell){.q = u};
}

/* A rarefaction through u = 0 has the fluctuations -u_L^2 / 2 and u_R^2 / 2. */
TMK_INLINE tmk_fan sys_solve_waves(sys_constants k, int solver, tmk_cell l, tmk_cell r,
                                   const tmk_face *face) {
    (void)k, (void)solver, (void)face;
    const tmk_vec ul = l.q.q[0], ur = r.q.q[0], s = 0.5 * (ul + ur);
    const tmk_mask transonic = v_positive(v_min(-ul, ur));
    return (tmk_fan){
        .basis.q = {{s}},
        .strength = {{ur - ul}},
        .damping = {{v_select(transonic, 0.5 * (ul * ul + ur * ur) / (ur - ul), v_abs(s))}},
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
