/* The contract of a system with a flux and Riemann solvers, which muscl, split and ctu need.
 *
 * Beside these functions it defines:
 *
 *   sys_solver_names[]  for scheme.riemann, ending with NULL; the first is the default
 *   sys_solver_cfl[]    for each, a lower default Courant number than the method's, or zero
 *   SYS_FAST_SOLVERS    how many of the first get loops of their own
 *   SYS_SPLIT_CFL       the default Courant number of the split methods
 *
 * One that is in conservation form gets the last four functions from physics/conservative.h. */
#ifndef TMK_PHYSICS_CONTRACTS_FLUX_H
#define TMK_PHYSICS_CONTRACTS_FLUX_H

#include "physics/contracts/state.h"

/* F(W) along x. */
TMK_INLINE tmk_state sys_flux(sys_constants k, tmk_state w);

/* One side of a Riemann problem: W, and one value that takes a division or a root. Preparing it is
 * apart from solving, so that a method can do it early and need not wait for it. */
typedef struct sys_riemann_state sys_riemann_state; /* physics/state.h */
TMK_INLINE sys_riemann_state sys_riemann_state_of(sys_constants k, tmk_state w);

/* Whether W is physical. */
TMK_INLINE tmk_mask sys_solvable(tmk_state w);

/* The flux between two solvable sides. Equal ones must give F, and mirrored ones the mirrored flux.
 * A solver may fail in some lanes, and the fallback, which may not, is then taken there. */
typedef struct sys_riemann_flux sys_riemann_flux; /* physics/state.h */
TMK_INLINE sys_riemann_flux sys_riemann(sys_constants k, int solver, sys_riemann_state left,
                                        sys_riemann_state right);
TMK_INLINE tmk_state sys_fallback_flux(sys_constants k, sys_riemann_state left,
                                       sys_riemann_state right);

/* Given dt/dx (F_high - F_low) along `dir`, with no components rotated, adds the terms that have no
 * flux. The sum is taken from U. */
TMK_INLINE tmk_state sys_nonconservative_terms(sys_constants k, int dir, tmk_state u,
                                               tmk_state loss);

/* The same, for a loss by which a method takes the states on faces half a step on. */
TMK_INLINE tmk_state sys_half_step_terms(sys_constants k, int dir, tmk_state u, tmk_state loss);

/* A decay that ends each step; `nu` is the step over the cell's shortest side. */
TMK_INLINE tmk_state sys_damp(sys_constants k, double nu, tmk_state u);

/* Adds to `change` what half a step does to W beyond its waves, given nu = dt/dx and half of W's
 * slopes. Only methods that trace characteristics call it. */
TMK_INLINE tmk_state sys_predictor_terms(sys_constants k, tmk_state w, tmk_state change, double nu,
                                         tmk_state half);

#endif
