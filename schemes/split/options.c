#include "schemes/split/options.h"

static const tmk_key keys[] = {
    TMK_GODUNOV_KEYS(tmk_split_options, "plm"),
    {0},
};

const tmk_key_table tmk_split_keys = {keys, sizeof(tmk_split_options)};
