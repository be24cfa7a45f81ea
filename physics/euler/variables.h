/* The variables of the Euler equations. */
#ifndef TMK_PHYSICS_EULER_VARIABLES_H
#define TMK_PHYSICS_EULER_VARIABLES_H

#include "physics/contracts/state.h"
#include "physics/eos.h"
#include "physics/fluid/boundaries.h"
#include "physics/fluid/options.h"

#define SYS_NAME "euler"
#define SYS_KEYS (&tmk_euler_keys)
#define SYS_SPLIT_CFL 0.9
#if !TMK_MAPPED
#define SYS_CHARACTERISTIC tmk_gas_characteristic
#endif

enum {
    SYS_DENSITY = 0,
    SYS_VELOCITY = 1,
    SYS_PRESSURE = TMK_DIM + 1,
    SYS_ENERGY = SYS_PRESSURE,
    SYS_COMPONENTS = TMK_DIM + 2,
    SYS_VECTORS = 1,
    SYS_VECTOR_SIZE = TMK_DIM,
    SYS_CAPACITIES = TMK_MAPPED,
    SYS_FACE_VALUES = TMK_MAPPED ? TMK_NORMALS : 0,
    SYS_EXTRAS = 3
};

static const tmk_capacity sys_capacities[] = {{0}};

static const tmk_variable sys_conserved_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE, .total = "mass"},
    {.name = "momentum_x", .kind = TMK_VECTOR_X},
#if TMK_DIM > 1
    {.name = "momentum_y", .kind = TMK_VECTOR_Y},
#endif
#if TMK_DIM > 2
    {.name = "momentum_z", .kind = TMK_VECTOR_Z},
#endif
    {.name = "energy", .kind = TMK_POSITIVE},
};

static const tmk_variable sys_primitive_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE},
    {.name = "velocity_x", .kind = TMK_VECTOR_X},
#if TMK_DIM > 1
    {.name = "velocity_y", .kind = TMK_VECTOR_Y},
#endif
#if TMK_DIM > 2
    {.name = "velocity_z", .kind = TMK_VECTOR_Z},
#endif
    {.name = "pressure", .kind = TMK_POSITIVE, .plotted = true},
};

struct sys_constants {
    tmk_eos eos;
};

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    (void)signal_speed;
    return (sys_constants){eos_ideal(((const tmk_gas_options *)system->options)->gamma[0])};
}

#endif
