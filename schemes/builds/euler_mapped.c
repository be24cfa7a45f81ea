/* The Euler equations by wave, on a mapped grid. */
#include "schemes/build.h"

#if TMK_DIM == 2
#define TMK_MAPPED 1
#include "physics/euler/euler.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_BUILD(euler_mapped)[] = {WAVE_SCHEME, {0}};
#else
const tmk_scheme TMK_BUILD(euler_mapped)[] = {{0}};
#endif
