/* The options of method = split. */
#ifndef TMK_SCHEMES_SPLIT_OPTIONS_H
#define TMK_SCHEMES_SPLIT_OPTIONS_H

#include "schemes/godunov/options.h"

typedef struct {
    tmk_godunov_options godunov;
} tmk_split_options;

extern const tmk_key_table tmk_split_keys;

#endif
