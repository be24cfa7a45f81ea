/* Every compiled combination of system, dimension and method. */
#ifndef TMK_SCHEMES_REGISTRY_H
#define TMK_SCHEMES_REGISTRY_H

#include "base/isa.h"
#include "schemes/scheme.h"

/* The schemes for a system in `dim` dimensions, best first, ending with one whose name is NULL.
 * Refuses an unknown system, listing the known ones. */
const tmk_scheme *tmk_registry_schemes(const char *system, int dim, bool mapped, tmk_isa isa,
                                       tmk_error *error);

/* Picks a method from such a list, or refuses it. */
const tmk_scheme *tmk_registry_method(const tmk_scheme *schemes, const char *method,
                                      tmk_error *error);

#endif
