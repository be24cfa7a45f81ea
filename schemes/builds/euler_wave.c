/* The Euler equations by wave. */
#include "schemes/build.h"

#include "physics/euler/euler.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_BUILD(euler_wave)[] = {WAVE_SCHEME, {0}};
