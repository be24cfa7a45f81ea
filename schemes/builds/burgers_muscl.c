/* Burgers' equation by muscl. */
#include "schemes/build.h"

#include "physics/burgers/burgers.h"

#include "schemes/muscl/muscl.h"

const tmk_scheme TMK_BUILD(burgers_muscl)[] = {MUSCL_SCHEME, {0}};
