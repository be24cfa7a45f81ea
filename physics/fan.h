/* The types of physics/contracts/waves.h. */
#ifndef TMK_PHYSICS_FAN_H
#define TMK_PHYSICS_FAN_H

#include "physics/contracts/waves.h"
#include "physics/medium.h"

/* A cell, or the basis of a fan, holds whatever the system likes. But `q` has its vector where a
 * state has, so that it can be rotated like one. */
struct tmk_cell {
    tmk_state q;
    tmk_vec extra[SYS_EXTRAS];
};

struct tmk_fan {
    tmk_basis basis;
    tmk_state strength, damping; /* alpha_p and d_p */
    tmk_mask sharp;              /* where second-order corrections are safe */
};

#endif
