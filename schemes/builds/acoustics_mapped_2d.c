/* The schemes for acoustics on a mapped grid. The build compiles this once for each vector width.
 */
#define TMK_DIM 2
#define TMK_MAPPED 1
#include "physics/acoustics/acoustics.h"

#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_acoustics_mapped_2d)[] = {WAVE_SCHEME, {0}};
