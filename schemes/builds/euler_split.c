/* The Euler equations by split. */
#include "schemes/build.h"

#include "physics/euler/euler.h"

#include "schemes/split/split.h"

const tmk_scheme TMK_BUILD(euler_split)[] = {SPLIT_SCHEME, {0}};
