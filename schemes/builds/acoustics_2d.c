/* The schemes for 2D acoustics. The build compiles this once for each vector width. */
#define TMK_DIM 2
#include "physics/acoustics/acoustics.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_acoustics_2d)[] = {WAVE_SCHEME, {0}};
