/* The contract of a system whose states can be traced along characteristics, which split and ctu
 * need beside contracts/flux.h. In the terms of Colella et al. (2008), equations (1.2) and (1.3),
 * it gives the eigenvalues lambda_k and the eigenvectors l_k and r_k of A(W) along x.
 *
 * It also defines SYS_UPWIND_SOLVERS: how many of the first solvers take each small wave from its
 * own side. */
#ifndef TMK_PHYSICS_CONTRACTS_CHARACTERISTICS_H
#define TMK_PHYSICS_CONTRACTS_CHARACTERISTICS_H

#include "physics/contracts/state.h"

/* Its member `speed` is a tmk_state of the lambda_k. The first must be the least and the last the
 * greatest. */
typedef struct sys_eigensystem sys_eigensystem;
TMK_INLINE sys_eigensystem sys_eigensystem_at(sys_constants k, tmk_state w);

/* alpha_k = l_k . dW, and its inverse, dW = sum of alpha_k r_k. */
TMK_INLINE tmk_state sys_to_characteristic(const sys_eigensystem *e, tmk_state dw);
TMK_INLINE tmk_state sys_from_characteristic(const sys_eigensystem *e, tmk_state alpha);

#endif
