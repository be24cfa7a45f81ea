#include "physics/mhd/options.h"

#include "physics/eos_keys.h"

static const tmk_key keys[] = {
    {TMK_GAMMA_KEY(tmk_mhd_options, gamma)},
    {"physics", "cleaning", TMK_CHOICE(tmk_mhd_options, cleaning, "glm", "eglm", "none"),
     .fallback = "glm",
     .help = "How div B is controlled. eglm adds terms that conserve neither momentum nor energy."},
    {"physics", "damping", TMK_REAL(tmk_mhd_options, damping), .fallback = "0.2", .most = 10,
     .help = "The rate at which psi decays, in units of the cleaning speed over the cell's size."},
    {0},
};

const tmk_key_table tmk_mhd_keys = {keys, sizeof(tmk_mhd_options)};
