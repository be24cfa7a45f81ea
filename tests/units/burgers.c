/* The tests of fluxes.h, for Burgers' equation. */
#define TMK_DIM 3
#include "physics/burgers/burgers.h"

#include "tests/units/fluxes.h"

void add_burgers_flux_tests(TCase *tests) {
    add_flux_tests(tests);
}
