/* The schemes for 3D advection. The build compiles this once for each vector width. */
#define TMK_DIM 3
#include "physics/advection/advection.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_advection_3d)[] = {WAVE_SCHEME, {0}};
