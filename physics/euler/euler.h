/* The Euler equations of a gas in TMK_DIM dimensions:
 *
 *     U = (rho, rho u, E),   W = (rho, u, p),   E = rho e + rho u.u / 2,
 *     dU/dt + div (rho u, rho u u + p I, (E + p) u) = 0.
 *
 * It keeps all four contracts. Reading order: variables.h, state.h, characteristics.h, riemann.h.
 */
#ifndef TMK_PHYSICS_EULER_EULER_H
#define TMK_PHYSICS_EULER_EULER_H

#include "physics/euler/characteristics.h"
#include "physics/euler/riemann.h"
#include "physics/euler/roe.h"

#include "physics/conservative.h"

#endif
