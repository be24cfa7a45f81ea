/* The variables of ideal MHD. Vectors have three components in every dimension. */
#ifndef TMK_PHYSICS_MHD_VARIABLES_H
#define TMK_PHYSICS_MHD_VARIABLES_H

#include "physics/contracts/state.h"
#include "physics/eos.h"
#include "physics/mhd/options.h"

#define SYS_NAME "mhd"
#define SYS_KEYS (&tmk_mhd_keys)
#define SYS_FIELD MHD_FIELD
#define SYS_DIAGNOSTIC "div_b"

/* A single sweep takes dBx/dx for an error in div B, which makes longer split steps unstable. */
#define SYS_SPLIT_CFL 0.7

enum {
    SYS_DENSITY = 0,
    SYS_VELOCITY = 1,
    MHD_FIELD = 4,
    SYS_PRESSURE = 7,
    SYS_ENERGY = SYS_PRESSURE,
    MHD_PSI = 8,
    SYS_COMPONENTS = 9,
    SYS_VECTORS = 2,
    SYS_VECTOR_SIZE = 3,
    SYS_CAPACITIES = 0,
    SYS_FACE_VALUES = 0
};

static const tmk_capacity sys_capacities[] = {{0}};

static const tmk_variable sys_conserved_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE, .total = "mass"},
    {.name = "momentum_x", .kind = TMK_VECTOR_X},
    {.name = "momentum_y", .kind = TMK_VECTOR_Y},
    {.name = "momentum_z", .kind = TMK_VECTOR_Z},
    {.name = "b_x", .kind = TMK_VECTOR_X},
    {.name = "b_y", .kind = TMK_VECTOR_Y},
    {.name = "b_z", .kind = TMK_VECTOR_Z},
    {.name = "energy", .kind = TMK_POSITIVE},
    {.name = "psi"},
};

static const tmk_variable sys_primitive_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE},
    {.name = "velocity_x", .kind = TMK_VECTOR_X},
    {.name = "velocity_y", .kind = TMK_VECTOR_Y},
    {.name = "velocity_z", .kind = TMK_VECTOR_Z},
    {.name = "b_x", .kind = TMK_VECTOR_X},
    {.name = "b_y", .kind = TMK_VECTOR_Y},
    {.name = "b_z", .kind = TMK_VECTOR_Z},
    {.name = "pressure", .kind = TMK_POSITIVE, .plotted = true},
    {.name = "psi"},
};

/* Without cleaning, both ch and its inverse are zero. With Powell's terms, errors travel at up to
 * u / 2 + sqrt(u^2 / 4 + ch^2). Half the usual ch, and a step for a flow twice as fast, keep
 * that within the step's limit. */
struct sys_constants {
    tmk_eos eos;
    double ch, per_ch, damping, low_beta;
    bool extended, powell;
};

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    const tmk_mhd_options *o = system->options;
    const double ch = o->cleaning == TMK_NO_CLEANING ? 0
                      : o->cleaning == TMK_POWELL    ? 0.5 * signal_speed
                                                     : signal_speed;
    return (sys_constants){.eos = eos_ideal(o->gamma),
                           .ch = ch,
                           .per_ch = ch > 0 ? 1 / ch : 0,
                           .damping = o->damping,
                           .low_beta = o->low_beta,
                           .extended = o->cleaning == TMK_EGLM || o->cleaning == TMK_POWELL,
                           .powell = o->cleaning == TMK_POWELL};
}

#endif
