#include "schemes/remap/options.h"

#define VISCOSITY_KEY                                                                              \
    "scheme", "viscosity", TMK_CHOICE(tmk_remap_options, viscosity, "monotonic", "standard"),      \
        .fallback = "monotonic",                                                                   \
        .help = "Whether the Lagrange step's artificial viscosity is limited."

static const tmk_key remap[] = {
    {TMK_LIMITER_KEY(tmk_remap_options)},
    {VISCOSITY_KEY},
    {"scheme", "energy", TMK_CHOICE(tmk_remap_options, energy, "separate", "total"),
     .fallback = "separate", .help = "Remap the internal and kinetic energies, or their sum."},
    {"scheme", "remap", TMK_CHOICE(tmk_remap_options, remap, "unsplit", "split"),
     .fallback = "unsplit", .help = "Corner transport, or alternating sweeps."},
    {0},
};
static const tmk_key lagrange[] = {{VISCOSITY_KEY}, {0}};
static const tmk_key lagrange_godunov[] = {{TMK_LIMITER_KEY(tmk_remap_options)}, {0}};

const tmk_key_table tmk_remap_keys = {remap, sizeof(tmk_remap_options)},
                    tmk_lagrange_keys = {lagrange, sizeof(tmk_remap_options)},
                    tmk_lagrange_godunov_keys = {lagrange_godunov, sizeof(tmk_remap_options)};
