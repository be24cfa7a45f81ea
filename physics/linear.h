/* The part of the contracts that all linear systems share: their variables are both conserved and
 * primitive, and any finite state is admissible. */
#ifndef TMK_PHYSICS_LINEAR_H
#define TMK_PHYSICS_LINEAR_H

#ifndef SYS_NAME
#include "physics/advection/variables.h"
#endif

#include "physics/fan.h"

#include <float.h>

#define SYS_INADMISSIBLE "a value is too large"

static const char *const sys_wave_solver_names[] = {"exact", NULL};

TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u) {
    (void)k;
    return u;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    return sys_primitive(k, w);
}

TMK_INLINE tmk_mask sys_admissible(tmk_state u) {
    tmk_mask finite = v_true();
    TMK_UNROLLED (c, SYS_COMPONENTS)
        finite &= v_ge(v_set(DBL_MAX), v_abs(u.q[c]));
    return finite;
}

#endif
