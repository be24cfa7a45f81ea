/* The options of method = weno. */
#ifndef TMK_SCHEMES_WENO_OPTIONS_H
#define TMK_SCHEMES_WENO_OPTIONS_H

#include "input/key.h"

enum { TMK_HYBRID, TMK_WENO_ALONE, TMK_TCD_ALONE };

typedef struct {
    int order, convection;
    double sensor;
} tmk_weno_options;

extern const tmk_key_table tmk_weno_keys;

#endif
