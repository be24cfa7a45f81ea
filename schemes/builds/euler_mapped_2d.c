/* The schemes for Euler on a mapped grid. The build compiles this once for each vector width. */
#define TMK_DIM 2
#define TMK_MAPPED 1
#include "physics/euler/euler.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_euler_mapped_2d)[] = {WAVE_SCHEME, {0}};
