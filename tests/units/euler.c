/* The tests of fluxes.h, for the Euler equations. */
#define TMK_DIM 3
#include "physics/euler/euler.h"

static const tmk_gas_options options = {.gamma = {1.4}};
#define SYSTEM_OPTIONS (&options)

#include "tests/units/fluxes.h"

void add_euler_flux_tests(TCase *tests) {
    add_flux_tests(tests);
}
