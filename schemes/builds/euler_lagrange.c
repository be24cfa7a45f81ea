/* The Euler equations by the methods whose cells move. */
#include "schemes/build.h"

#if TMK_DIM == 1
#include "schemes/remap/baselines.h"

const tmk_scheme TMK_BUILD(euler_lagrange)[] = {LAGRANGE_SCHEME, LAGRANGE_GODUNOV_SCHEME, {0}};
#else
const tmk_scheme TMK_BUILD(euler_lagrange)[] = {{0}};
#endif
