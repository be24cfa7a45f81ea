/* The schemes for the 2D Euler equations. The build compiles this once for each vector width. */
#define TMK_DIM 2
#include "physics/euler/euler.h"

#include "schemes/ctu/ctu.h"
#include "schemes/split/split.h"
#include "schemes/wave/wave.h"

const tmk_scheme TMK_VARIANT(tmk_euler_2d)[] = {
    CTU_SCHEME, WAVE_SCHEME, SPLIT_SCHEME, MUSCL_SCHEME, {0}};
