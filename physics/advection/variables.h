/* The variables of advection, and its medium. */
#ifndef TMK_PHYSICS_ADVECTION_VARIABLES_H
#define TMK_PHYSICS_ADVECTION_VARIABLES_H

#include "physics/advection/options.h"
#include "physics/contracts/state.h"

#define SYS_NAME "advection"
#define SYS_KEYS (&tmk_advection_keys)
#define SYS_HAS_FORMS

enum {
    SYS_COMPONENTS = 1,
    SYS_VELOCITY = 0,
    SYS_VECTORS = 0,
    SYS_VECTOR_SIZE = TMK_DIM,
    SYS_CAPACITIES = 1,
    SYS_FACE_VALUES = TMK_FLOW,
    SYS_EXTRAS = 1
};

struct sys_constants {
    bool colour;
};

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    (void)signal_speed;
    return (sys_constants){((const tmk_advection_options *)system->options)->form == TMK_COLOUR};
}

static const tmk_variable sys_conserved_variables[] = {{.name = "q"}};
static const tmk_variable sys_primitive_variables[] = {{.name = "q"}};
static const tmk_capacity sys_capacities[] = {{.key = "capacity", .fallback = "1"}};

#endif
