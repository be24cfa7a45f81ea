/* What a case says of advection. */
#ifndef TMK_PHYSICS_ADVECTION_OPTIONS_H
#define TMK_PHYSICS_ADVECTION_OPTIONS_H

#include "input/key.h"

enum { TMK_CONSERVATIVE, TMK_COLOUR };

typedef struct {
    int form;
} tmk_advection_options;

extern const tmk_key_table tmk_advection_keys;

#endif
