/* The options of method = ctu. */
#ifndef TMK_SCHEMES_CTU_OPTIONS_H
#define TMK_SCHEMES_CTU_OPTIONS_H

#include "schemes/godunov/options.h"

typedef struct {
    tmk_godunov_options godunov;
} tmk_ctu_options;

extern const tmk_key_table tmk_ctu_keys;

#endif
