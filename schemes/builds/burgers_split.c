/* Burgers' equation by split. */
#include "schemes/build.h"

#include "physics/burgers/burgers.h"

#include "schemes/split/split.h"

const tmk_scheme TMK_BUILD(burgers_split)[] = {SPLIT_SCHEME, {0}};
