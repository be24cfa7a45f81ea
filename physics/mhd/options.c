#include "physics/mhd/options.h"

#include "physics/eos_keys.h"

static const tmk_key keys[] = {
    {TMK_GAMMA_KEY(tmk_mhd_options, gamma)},
    {"physics", "cleaning", TMK_CHOICE(tmk_mhd_options, cleaning, "glm", "eglm", "none", "powell"),
     .fallback = "glm",
     .help = "How div B is controlled. eglm adds terms that conserve neither momentum nor energy, "
             "and powell ones that also carry errors with the flow."},
    {"physics", "damping", TMK_REAL(tmk_mhd_options, damping), .fallback = "0.2", .most = 10,
     .help = "The rate at which psi decays, in units of the cleaning speed over the cell's size."},
    {"physics", "low_beta", TMK_REAL(tmk_mhd_options, low_beta), .fallback = "0.01",
     .formerly = "0", .may_change = true,
     .help = "Below this ratio of gas to magnetic pressure, the gas pressure is kept right at the "
             "cost of total energy and momentum. 0 always conserves."},
    {0},
};

const tmk_key_table tmk_mhd_keys = {keys, sizeof(tmk_mhd_options)};
