/* The variables of acoustics, and its medium. */
#ifndef TMK_PHYSICS_ACOUSTICS_VARIABLES_H
#define TMK_PHYSICS_ACOUSTICS_VARIABLES_H

#include "physics/contracts/state.h"

#define SYS_NAME "acoustics"
#define SYS_KEYS NULL

enum {
    SYS_PRESSURE = 0,
    SYS_VELOCITY = 1,
    SYS_VECTORS = 1,
    SYS_VECTOR_SIZE = TMK_DIM,
    SYS_COMPONENTS = TMK_DIM + 1,
    SYS_CAPACITIES = 2,
    SYS_FACE_VALUES = TMK_MAPPED ? TMK_NORMALS : 0,
    SYS_EXTRAS = 2
};

/* A cell's extras. A basis has those of the left cell, and those of the right one in its `q`. */
enum { ACOUSTICS_SPEED, ACOUSTICS_IMPEDANCE };

struct sys_constants {
    char none;
};

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    (void)system, (void)signal_speed;
    return (sys_constants){0};
}

static const tmk_variable sys_conserved_variables[] = {
    {.name = "pressure", .total = "compression"},
    {.name = "velocity_x", .kind = TMK_VECTOR_X, .total = "momentum_x", .capacity = 1},
    {.name = "velocity_y", .kind = TMK_VECTOR_Y, .total = "momentum_y", .capacity = 1},
    {.name = "velocity_z", .kind = TMK_VECTOR_Z, .total = "momentum_z", .capacity = 1},
};
#define sys_primitive_variables sys_conserved_variables
static const tmk_capacity sys_capacities[] = {{.key = "bulk_modulus", .inverse = true},
                                              {.key = "density"}};

#endif
