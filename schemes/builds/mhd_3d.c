/* The schemes for 3D MHD. The build compiles this once for each vector width. */
#define TMK_DIM 3
#include "physics/mhd/mhd.h"

#include "schemes/ctu/ctu.h"
#include "schemes/split/split.h"

const tmk_scheme TMK_VARIANT(tmk_mhd_3d)[] = {CTU_SCHEME, SPLIT_SCHEME, MUSCL_SCHEME, {0}};
