/* Burgers' equation by ctu. */
#include "schemes/build.h"

#include "physics/burgers/burgers.h"

#include "schemes/ctu/ctu.h"

const tmk_scheme TMK_BUILD(burgers_ctu)[] = {CTU_SCHEME, {0}};
