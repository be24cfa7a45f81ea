/* The boundaries of a gas that need its physics; see tmk_system. A primitive state holds the
 * density, the velocity, the pressure and any mass fractions. */
#ifndef TMK_PHYSICS_FLUID_BOUNDARIES_H
#define TMK_PHYSICS_FLUID_BOUNDARIES_H

#include "physics/system.h"

void tmk_gas_no_slip(const tmk_system *system, int dir, const tmk_wall *wall, double *w);
void tmk_gas_characteristic(const tmk_system *system, int dir, int side, const double *far,
                            double *w);

#endif
