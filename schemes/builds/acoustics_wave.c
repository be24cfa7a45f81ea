/* Acoustics by wave. */
#include "schemes/build.h"

#include "physics/acoustics/acoustics.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_BUILD(acoustics_wave)[] = {WAVE_SCHEME, {0}};
