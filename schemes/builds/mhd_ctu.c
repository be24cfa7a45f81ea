/* MHD by ctu. */
#include "schemes/build.h"

#include "physics/mhd/mhd.h"

#include "schemes/ctu/ctu.h"

const tmk_scheme TMK_BUILD(mhd_ctu)[] = {CTU_SCHEME, {0}};
