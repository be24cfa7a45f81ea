/* Gas that no wave has reached. Its fluxes are equal and cancel, so a method may pass over it. */
#ifndef TMK_SCHEMES_STILL_H
#define TMK_SCHEMES_STILL_H

#include "physics/chosen.h"

/* A rectangle of cells, in rows along x. */
typedef struct {
    double *first;
    ptrdiff_t width, rows;
    ptrdiff_t step, component; /* between rows, and between arrays */
} still_rows;

/* Whether every cell holds the state that all lanes of `u` do. */
TMK_INLINE bool still_holds_only(still_rows r, tmk_state u) {
    for (ptrdiff_t y = 0; y < r.rows; y++) {
        tmk_vec spread = v_set(0);
        TMK_EACH_VECTOR (x, 0, r.width) {
            const tmk_state change = state_sub(
                state_load_some(r.first + y * r.step + x, state_offsets(r.component), r.width), u);
            tmk_vec sum = v_abs(change.q[0]);
            TMK_UNROLLED (c, SYS_COMPONENTS - 1)
                sum += v_abs(change.q[c + 1]);
            spread += sum;
        }
        if (!v_all(v_ge(v_set(0), spread)))
            return false;
    }
    return true;
}

/* Gives the cells the bits that a whole update would. `nu` is for sys_damp(). */
TMK_INLINE void still_keep(sys_constants k, double nu, still_rows r, tmk_state u) {
    const tmk_state after = state_add(sys_damp(k, nu, u), (tmk_state){0}); /* no -0 */
    for (ptrdiff_t y = 0; y < r.rows; y++)
        TMK_EACH_VECTOR (x, 0, r.width)
            state_store_some(r.first + y * r.step + x, state_offsets(r.component), after, r.width);
}

#endif
