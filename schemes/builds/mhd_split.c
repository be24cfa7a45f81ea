/* MHD by split. */
#include "schemes/build.h"

#include "physics/mhd/mhd.h"

#include "schemes/split/split.h"

const tmk_scheme TMK_BUILD(mhd_split)[] = {SPLIT_SCHEME, {0}};
