/* A file in schemes/builds/ joins a system to a method. It is compiled for each dimension, TMK_DIM,
 * and each vector width, TMK_LANES, and defines
 *
 *     const tmk_scheme TMK_BUILD(its name)[] = {its schemes, {0}};
 *
 * The list may be empty in some dimensions. */
#ifndef TMK_SCHEMES_BUILD_H
#define TMK_SCHEMES_BUILD_H

#include "schemes/scheme.h"

#define TMK_BUILD_NAME_(name, dim, lanes) tmk_##name##_##dim##d_x##lanes
#define TMK_BUILD_NAME(name, dim, lanes) TMK_BUILD_NAME_(name, dim, lanes)
#define TMK_BUILD(name) TMK_BUILD_NAME(name, TMK_DIM, TMK_LANES)

#endif
