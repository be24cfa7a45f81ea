/* A program's own equations, from tamarack.h, as a system. */
#ifndef TMK_PHYSICS_CUSTOM_CUSTOM_H
#define TMK_PHYSICS_CUSTOM_CUSTOM_H

#include "physics/system.h"

/* Fills in a table that has only its dimension and its program. `variables` must outlive it. */
void tmk_custom_describe(tmk_system *system, tmk_variable *variables);

/* Of a state whose variables follow one another. */
bool tmk_custom_is_physical(const tmk_system *system, const double *u);

#endif
