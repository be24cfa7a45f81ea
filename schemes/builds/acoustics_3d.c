/* The schemes for 3D acoustics. The build compiles this once for each vector width. */
#define TMK_DIM 3
#include "physics/acoustics/acoustics.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_acoustics_3d)[] = {WAVE_SCHEME, {0}};
