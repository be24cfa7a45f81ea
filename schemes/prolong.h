/* Conservative linear interpolation of a system's state from coarse cells to fine ones. A parent
 * that would have an inadmissible child gives all its children its own state. */
#ifndef TMK_SCHEMES_PROLONG_H
#define TMK_SCHEMES_PROLONG_H

#include "physics/chosen.h"
#include "schemes/children.h"

static void prolong_slopes(const prolong_parents *given, const double *coarse) {
    const prolong_parents parents = *given;
    TMK_EACH_VECTOR (i, parents.lo, parents.hi) {
        tmk_state slope[TMK_DIM];
        TMK_UNROLLED (c, SYS_COMPONENTS) {
            tmk_vec limited[TMK_DIM];
            prolong_limit_at(&parents, coarse + c * parents.cells + i, limited);
            TMK_UNROLLED (d, TMK_DIM)
                slope[d].q[c] = limited[d];
        }
        /* Admissible states are convex, so the corner children speak for all. */
        const tmk_state centre = state_load(coarse + i, state_offsets(parents.cells));
        tmk_mask admissible = v_true();
        TMK_UNROLLED (corner, 1 << TMK_DIM) {
            tmk_state child = centre;
            TMK_UNROLLED (e, TMK_DIM) {
                const int d = TMK_DIM - 1 - e;
                const tmk_state shift = state_scale(v_set(parents.reach), slope[d]);
                child = corner >> d & 1 ? state_add(child, shift) : state_sub(child, shift);
            }
            admissible &= sys_admissible(child);
        }
        TMK_UNROLLED (d, TMK_DIM)
            state_store(prolong_slope(&parents, d, 0) + i, state_offsets(parents.cells + TMK_SLACK),
                        state_select(admissible, slope[d], (tmk_state){0}));
    }
}

static inline void prolong_linear(const tmk_system *system, const tmk_interpolation *task,
                                  double *work) {
    (void)system;
    const prolong_parents parents = prolong_parents_of(task, SYS_COMPONENTS, work);
    prolong_slopes(&parents, task->coarse);
    prolong_spread(task, parents);
}

#endif
