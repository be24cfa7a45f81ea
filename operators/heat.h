/* The internal energy of a magnetised gas, in which it may be a small part of the total.
 *
 * Slopes of the total energy would leave some children none, and conservative interpolation then
 * drops all slopes. Interpolating the internal energy instead keeps second order. */
#ifndef TMK_OPERATORS_HEAT_H
#define TMK_OPERATORS_HEAT_H

#include "operators/problem.h"

/* Of one conserved state. */
double tmk_magnetic_energy(const tmk_system *system, const double *u, ptrdiff_t stride);
double tmk_internal_energy(const tmk_system *system, const double *u, ptrdiff_t stride);

/* Interpolates one parent's children again in that way. Returns their mean gain in total energy. */
double tmk_prolong_heat(const tmk_system *system, const tmk_prolongation *task,
                        const int parent[3]);

#endif
