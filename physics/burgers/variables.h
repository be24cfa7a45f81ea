/* The variables of Burgers' equation. physics/contracts/state.h explains each name. */
#ifndef TMK_PHYSICS_BURGERS_VARIABLES_H
#define TMK_PHYSICS_BURGERS_VARIABLES_H

#include "physics/contracts/state.h"

#define SYS_NAME "burgers"
#define SYS_KEYS NULL
#define SYS_INADMISSIBLE "a value is too large"

enum {
    SYS_COMPONENTS = 1,
    SYS_VECTORS = 0,
    SYS_VECTOR_SIZE = TMK_DIM,
    SYS_VELOCITY = 0,
    SYS_CAPACITIES = 0,
    SYS_FACE_VALUES = 0,
    SYS_EXTRAS = 1
};

/* It is a velocity in every direction, so every wall reverses it. */
static const tmk_variable sys_conserved_variables[] = {{.name = "u", .odd = 7}};
static const tmk_variable sys_primitive_variables[] = {{.name = "u", .odd = 7}};
static const tmk_capacity sys_capacities[] = {{0}};

struct sys_constants {
    char none;
};

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    (void)system, (void)signal_speed;
    return (sys_constants){0};
}

#endif
