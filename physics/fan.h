/* What wave propagation needs of a system: Riemann problems as waves and fluctuations, with no flux
 * function. A system defines SYS_EXTRAS, includes this, and then defines, along x:
 *
 *   sys_cell_of(k, u, medium)             what the solver wants to know of a cell
 *   sys_solve_waves(k, solver, l, r, face)      the waves between two cells
 *   sys_wave_speeds(basis)                their speeds
 *   sys_sum_waves(k, basis, strengths)      the sum of strengths times eigenvectors
 *   sys_transverse_flux(k, basis, left, right)     the flux of small changes in the two cells'
 * variables
 *
 * Fluctuations and fluxes are of the weighted variables, for each unit of a face's length. */
#ifndef TMK_PHYSICS_FAN_H
#define TMK_PHYSICS_FAN_H

#include "physics/medium.h"

/* In both, `q` has its vector where a state has, so that it can be turned like one. */
typedef struct {
    tmk_state q;
    tmk_vec extra[SYS_EXTRAS];
} tmk_cell;

typedef tmk_cell tmk_basis;

typedef struct {
    tmk_basis basis;
    tmk_state strength;
    tmk_state damping; /* each wave's absolute speed, or more where the solver adds diffusion */
    tmk_mask sharp;    /* where second-order corrections are safe */
} tmk_fan;

#endif
