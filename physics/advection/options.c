#include "physics/advection/options.h"

static const tmk_key keys[] = {
    {"physics", "form", TMK_CHOICE(tmk_advection_options, form, "conservative", "colour"),
     .fallback = "conservative", .help = "Whether the flux is div(u q), or u.grad q."},
    {0},
};

const tmk_key_table tmk_advection_keys = {keys, sizeof(tmk_advection_options)};
