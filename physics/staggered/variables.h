/* The variables of the staggered Euler equations; staggered.h explains the hidden ones. */
#ifndef TMK_PHYSICS_STAGGERED_VARIABLES_H
#define TMK_PHYSICS_STAGGERED_VARIABLES_H

#include "physics/contracts/state.h"
#include "physics/eos.h"
#include "physics/fluid/options.h"

#ifndef SYS_LAGRANGIAN
#define SYS_LAGRANGIAN 0
#endif

#define SYS_NAME "euler"
#define SYS_KEYS (&tmk_euler_keys)
#define SYS_HIDDEN (STAGGERED_MODES + SYS_LAGRANGIAN)

enum {
    SYS_DENSITY = 0,
    SYS_VELOCITY = 1,
    SYS_PRESSURE = TMK_DIM + 1,
    SYS_ENERGY = SYS_PRESSURE,
    STAGGERED_CORNERS = 1 << TMK_DIM,
    STAGGERED_MODES = TMK_DIM * (STAGGERED_CORNERS - 1),
    SYS_COMPONENTS = TMK_DIM + 2 + SYS_HIDDEN,
    SYS_VECTORS = 1,
    SYS_VECTOR_SIZE = TMK_DIM,
    SYS_CAPACITIES = SYS_LAGRANGIAN,
    SYS_FACE_VALUES = 0
};

#if TMK_DIM == 1
#define STAGGERED_VECTOR(word)                                                                     \
    { .name = word "_x", .kind = TMK_VECTOR_X }
#else
#define STAGGERED_VECTOR(word)                                                                     \
    {.name = word "_x", .kind = TMK_VECTOR_X}, {                                                   \
        .name = word "_y", .kind = TMK_VECTOR_Y                                                    \
    }
#endif

#if TMK_DIM == 2
#define STAGGERED_HIDDEN                                                                           \
    {"u_x"}, {"u_y", .odd = 3}, {"u_xy", .odd = 2}, {"v_x", .odd = 3}, {"v_y"}, {                  \
        "v_xy", .odd = 1                                                                           \
    }
#elif SYS_LAGRANGIAN
#define STAGGERED_HIDDEN                                                                           \
    {"u_x"}, {                                                                                     \
        "displacement", .odd = 1                                                                   \
    }
#else
#define STAGGERED_HIDDEN                                                                           \
    { "u_x" }
#endif

static const tmk_capacity sys_capacities[] = {{0}};

static const tmk_variable sys_conserved_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE, .total = "mass"},
    STAGGERED_VECTOR("momentum"),
    {.name = "energy", .kind = TMK_POSITIVE},
    STAGGERED_HIDDEN};

static const tmk_variable sys_primitive_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE},
    STAGGERED_VECTOR("velocity"),
    {.name = "pressure", .kind = TMK_POSITIVE, .plotted = true},
    STAGGERED_HIDDEN};

struct sys_constants {
    tmk_eos eos;
};

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    (void)signal_speed;
    return (sys_constants){eos_ideal(((const tmk_gas_options *)system->options)->gamma[0])};
}

#endif
