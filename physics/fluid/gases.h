/* The constants of a mixture of ideal gases. A single gas is held as the first. */
#ifndef TMK_PHYSICS_FLUID_GASES_H
#define TMK_PHYSICS_FLUID_GASES_H

#include "physics/fluid/options.h"

typedef struct {
    int species, carried; /* the species, if it is a mixture; those and the passive scalars */
    double gas_constant[TMK_MAX_CARRIED], heat_capacity[TMK_MAX_CARRIED]; /* at constant volume */
} tmk_gases;

static inline tmk_gases tmk_gases_of(const tmk_gas_options *o) {
    tmk_gases g = {.species = o->species.count, .carried = o->species.count + o->scalars.count};
    for (int s = 0; s == 0 || s < g.species; s++) {
        g.gas_constant[s] = o->gas_constant / (g.species > 0 ? o->molar_mass[s] : 1);
        g.heat_capacity[s] = g.gas_constant[s] / (o->gamma[s] - 1);
    }
    return g;
}

#endif
