/* What a case says of an ideal gas, or of a mixture of them: euler, navier_stokes and mixture. */
#ifndef TMK_PHYSICS_FLUID_OPTIONS_H
#define TMK_PHYSICS_FLUID_OPTIONS_H

#include "physics/system.h"

/* The names of a mixture's species, or of its passive scalars. */
typedef struct {
    const char *given; /* as the key has them */
    int count;
    char at[TMK_MAX_CARRIED][24];
} tmk_labels;

/* A single gas is held as the first species, and has no label. */
typedef struct {
    tmk_labels species, scalars;
    double gamma[TMK_MAX_CARRIED], molar_mass[TMK_MAX_CARRIED];
    double gas_constant;
} tmk_gas_options;

extern const tmk_key_table tmk_euler_keys, tmk_navier_stokes_keys, tmk_mixture_keys;

#endif
