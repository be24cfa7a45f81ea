/* MHD by muscl. */
#include "schemes/build.h"

#include "physics/mhd/mhd.h"

#include "schemes/muscl/muscl.h"

const tmk_scheme TMK_BUILD(mhd_muscl)[] = {MUSCL_SCHEME, {0}};
