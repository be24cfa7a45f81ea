/* A program's own equations by muscl. */
#include "schemes/build.h"

#include "schemes/muscl/custom.h"

const tmk_scheme TMK_BUILD(custom_muscl)[] = {CUSTOM_SCHEME, {0}};
