#include "schemes/wave/options.h"

static const tmk_key keys[] = {
    {TMK_LIMITER_KEY(tmk_wave_options)},
    {0},
};

const tmk_key_table tmk_wave_keys = {keys, sizeof(tmk_wave_options)};
