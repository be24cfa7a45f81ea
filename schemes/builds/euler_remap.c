/* The Euler equations by Lagrange plus remap. */
#include "schemes/build.h"

#if TMK_DIM < 3
#include "schemes/remap/remap.h"

const tmk_scheme TMK_BUILD(euler_remap)[] = {REMAP_SCHEME, {0}};
#else
const tmk_scheme TMK_BUILD(euler_remap)[] = {{0}};
#endif
