/* The options of method = muscl. */
#ifndef TMK_SCHEMES_MUSCL_OPTIONS_H
#define TMK_SCHEMES_MUSCL_OPTIONS_H

#include "schemes/limiter_key.h"

typedef struct {
    int limiter, order;
    double omega;
} tmk_muscl_options;

extern const tmk_key_table tmk_muscl_keys;

#endif
