/* The schemes for 1D MHD. The build compiles this once for each vector width. */
#define TMK_DIM 1
#include "physics/mhd/mhd.h"

#include "schemes/ctu/ctu.h"
#include "schemes/split/split.h"

const tmk_scheme TMK_VARIANT(tmk_mhd_1d)[] = {CTU_SCHEME, SPLIT_SCHEME, MUSCL_SCHEME, {0}};
