/* The Euler equations by ctu. */
#include "schemes/build.h"

#include "physics/euler/euler.h"

#include "schemes/ctu/ctu.h"

const tmk_scheme TMK_BUILD(euler_ctu)[] = {CTU_SCHEME, {0}};
