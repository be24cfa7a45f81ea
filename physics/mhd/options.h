/* What a case says of ideal MHD. */
#ifndef TMK_PHYSICS_MHD_OPTIONS_H
#define TMK_PHYSICS_MHD_OPTIONS_H

#include "input/key.h"

enum { TMK_GLM, TMK_EGLM, TMK_NO_CLEANING, TMK_POWELL };

typedef struct {
    double gamma;
    int cleaning;
    double damping, low_beta;
} tmk_mhd_options;

extern const tmk_key_table tmk_mhd_keys;

#endif
