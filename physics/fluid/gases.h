/* A case's gases, as the equation of state takes them. */
#ifndef TMK_PHYSICS_FLUID_GASES_H
#define TMK_PHYSICS_FLUID_GASES_H

#include "physics/eos.h"
#include "physics/fluid/options.h"

static inline tmk_gases tmk_gases_of(const tmk_gas_options *o) {
    tmk_gases g = {.species = o->species.count, .carried = o->species.count + o->scalars.count};
    for (int s = 0; s == 0 || s < g.species; s++)
        eos_set_species(&g, s, o->gamma[s],
                        o->gas_constant / (g.species > 0 ? o->molar_mass[s] : 1));
    return g;
}

#endif
