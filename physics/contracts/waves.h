/* The contract of a system for wave propagation: Riemann problems as waves and fluctuations, with
 * no flux function. As in Berger and LeVeque (1998), section 3, a jump is the sum of the waves
 * alpha_p r_p, which move at the speeds s_p. The fluctuations are
 *
 *     A+- dq = sum of (s_p +- d_p) / 2 alpha_p r_p,
 *
 * where the damping d_p is |s_p|, or more where the solver adds diffusion. Fluctuations and fluxes
 * are of the variables with their capacities, for each unit of a face's length.
 *
 * It also defines sys_wave_solver_names[], ending with NULL, and in its variables.h SYS_EXTRAS,
 * which is at least one. physics/fan.h then gives the types. With SYS_HAS_FORMS, its constants have
 * the member `colour`, and the method adds the term in the given flow's divergence. */
#ifndef TMK_PHYSICS_CONTRACTS_WAVES_H
#define TMK_PHYSICS_CONTRACTS_WAVES_H

#include "physics/contracts/state.h"

typedef struct tmk_cell tmk_cell, tmk_basis; /* physics/fan.h */
typedef struct tmk_fan tmk_fan;
typedef struct tmk_face tmk_face; /* physics/medium.h */

/* What the solver wants to know of a cell, from U without its capacities. */
TMK_INLINE tmk_cell sys_cell_of(sys_constants k, tmk_state u, const tmk_medium *m);

/* The waves between two cells. Every solver's fluctuations must have the same total. */
TMK_INLINE tmk_fan sys_solve_waves(sys_constants k, int solver, tmk_cell l, tmk_cell r,
                                   const tmk_face *face);

/* From a fan's basis: the s_p, and the sum of alpha_p r_p for any alpha. */
TMK_INLINE tmk_state sys_wave_speeds(tmk_basis b);
TMK_INLINE tmk_state sys_sum_waves(sys_constants k, tmk_basis b, tmk_state alpha);

/* A+ left + A- right: the flux of small changes in the two cells' variables. */
TMK_INLINE tmk_state sys_transverse_flux(sys_constants k, tmk_basis b, tmk_state left,
                                         tmk_state right);

#endif
