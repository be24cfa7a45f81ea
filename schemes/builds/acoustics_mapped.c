/* Acoustics by wave, on a mapped grid. */
#include "schemes/build.h"

#if TMK_DIM == 2
#define TMK_MAPPED 1
#include "physics/acoustics/acoustics.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_BUILD(acoustics_mapped)[] = {WAVE_SCHEME, {0}};
#else
const tmk_scheme TMK_BUILD(acoustics_mapped)[] = {{0}};
#endif
