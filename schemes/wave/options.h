/* The options of method = wave. */
#ifndef TMK_SCHEMES_WAVE_OPTIONS_H
#define TMK_SCHEMES_WAVE_OPTIONS_H

#include "schemes/limiter_key.h"

typedef struct {
    int limiter;
} tmk_wave_options;

extern const tmk_key_table tmk_wave_keys;

#endif
