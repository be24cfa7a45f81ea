/* The schemes for 1D advection. The build compiles this once for each vector width. */
#define TMK_DIM 1
#include "physics/advection/advection.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_advection_1d)[] = {WAVE_SCHEME, {0}};
