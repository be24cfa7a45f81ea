/* Ideal MHD with the hyperbolic-parabolic divergence cleaning of Dedner et al. (2002):
 *
 *     U = (rho, rho u, B, E, psi),  E = rho e + rho u.u / 2 + B.B / 2,
 *     dB/dt + div(u B - B u) + grad psi = 0,   dpsi/dt + ch^2 div B = -damping ch psi / dx.
 *
 * The cleaning speed ch comes from the patch's signal speed. It keeps the contracts of flux and of
 * characteristics. Reading order: variables.h, state.h, riemann.h, characteristics.h. */
#ifndef TMK_PHYSICS_MHD_MHD_H
#define TMK_PHYSICS_MHD_MHD_H

#include "physics/mhd/characteristics.h"
#include "physics/mhd/riemann.h"

#endif
