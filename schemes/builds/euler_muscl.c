/* The Euler equations by muscl. */
#include "schemes/build.h"

#include "physics/euler/euler.h"

#include "schemes/muscl/muscl.h"

const tmk_scheme TMK_BUILD(euler_muscl)[] = {MUSCL_SCHEME, {0}};
