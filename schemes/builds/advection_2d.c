/* The schemes for 2D advection. The build compiles this once for each vector width. */
#define TMK_DIM 2
#include "physics/advection/advection.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_advection_2d)[] = {WAVE_SCHEME, {0}};
