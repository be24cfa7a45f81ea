/* Gases and mixtures by weno. */
#include "schemes/build.h"

#include "schemes/weno/weno.h"

const tmk_scheme TMK_BUILD(fluid_weno)[] = {
    WENO_SCHEME(fluid_euler), WENO_SCHEME(fluid_navier_stokes), WENO_SCHEME(fluid_mixture), {0}};
