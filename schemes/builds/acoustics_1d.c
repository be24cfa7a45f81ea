/* The schemes for 1D acoustics. The build compiles this once for each vector width. */
#define TMK_DIM 1
#include "physics/acoustics/acoustics.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_acoustics_1d)[] = {WAVE_SCHEME, {0}};
