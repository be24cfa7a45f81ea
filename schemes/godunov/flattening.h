/* The flattening coefficient zeta along one line of cells: equation (1.12) of Colella et al.
 * (2008), with d = 0.33, r0 = 0.75 and r1 = 0.85. As in Chombo, a jump is compared with p, not
 * gamma p. */
#ifndef TMK_SCHEMES_GODUNOV_FLATTENING_H
#define TMK_SCHEMES_GODUNOV_FLATTENING_H

#include "base/simd.h"

/* A pressure jump over two cells counts as a shock from this fraction of the lesser pressure. */
static const double godunov_shock_jump = 2 * 0.33;

/* From five pressures in a row: the share of their change that lies around the middle cell, or zero
 * if that holds no shock. */
TMK_INLINE tmk_vec godunov_steepness(const tmk_vec p[5]) {
    const tmk_vec jump = v_abs(p[3] - p[1]);
    const tmk_mask shock = v_ge(jump, godunov_shock_jump * v_min(v_min(p[1], p[3]), p[2]));
    return v_select(shock, jump / v_abs(p[4] - p[0]), v_set(0));
}

/* From the largest steepness of a cell and its two neighbours along each line. */
TMK_INLINE tmk_vec godunov_zeta(tmk_vec steepness) {
    return v_min(v_max(1 - (steepness - 0.75) * 10, v_set(0)), v_set(1));
}

#endif
