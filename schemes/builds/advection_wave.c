/* Advection by wave. */
#include "schemes/build.h"

#include "physics/advection/advection.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_BUILD(advection_wave)[] = {WAVE_SCHEME, {0}};
