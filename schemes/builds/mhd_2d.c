/* The schemes for 2D MHD. The build compiles this once for each vector width. */
#define TMK_DIM 2
#include "physics/mhd/mhd.h"

#include "schemes/ctu/ctu.h"
#include "schemes/split/split.h"

const tmk_scheme TMK_VARIANT(tmk_mhd_2d)[] = {CTU_SCHEME, SPLIT_SCHEME, MUSCL_SCHEME, {0}};
