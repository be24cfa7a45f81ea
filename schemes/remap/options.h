/* The options of the methods remap, lagrange and lagrange_godunov. Each has only some. */
#ifndef TMK_SCHEMES_REMAP_OPTIONS_H
#define TMK_SCHEMES_REMAP_OPTIONS_H

#include "schemes/limiter_key.h"

enum { TMK_MONOTONIC_VISCOSITY, TMK_STANDARD_VISCOSITY };
enum { TMK_SEPARATE_ENERGIES, TMK_TOTAL_ENERGY };
enum { TMK_UNSPLIT_REMAP, TMK_SPLIT_REMAP };

typedef struct {
    int limiter, viscosity, energy, remap;
} tmk_remap_options;

extern const tmk_key_table tmk_remap_keys, tmk_lagrange_keys, tmk_lagrange_godunov_keys;

#endif
