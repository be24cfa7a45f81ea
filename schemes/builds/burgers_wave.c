/* Burgers' equation by wave. */
#include "schemes/build.h"

#include "physics/burgers/burgers.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_BUILD(burgers_wave)[] = {WAVE_SCHEME, {0}};
