#include "schemes/ctu/options.h"

static const tmk_key keys[] = {
    TMK_GODUNOV_KEYS(tmk_ctu_options, "ppm"),
    {0},
};

const tmk_key_table tmk_ctu_keys = {keys, sizeof(tmk_ctu_options)};
