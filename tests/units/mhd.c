/* The tests of fluxes.h, for MHD. */
#define TMK_DIM 3
#include "physics/mhd/mhd.h"

static const tmk_mhd_options options = {.gamma = 1.4};
#define SYSTEM_OPTIONS (&options)

#include "tests/units/fluxes.h"

void add_mhd_flux_tests(TCase *tests) {
    add_flux_tests(tests);
}
