/* The parts of conservative linear interpolation that do not depend on the system.
 *
 * Slopes are monotonised central, then scaled together so that no fine cell leaves the range of its
 * parent and the parent's face neighbours. */
#ifndef TMK_SCHEMES_CHILDREN_H
#define TMK_SCHEMES_CHILDREN_H

#include "base/simd.h"
#include "schemes/scheme.h"

/* The parents, as a flat run [lo, hi) of the coarse block, and the array of their slopes. */
typedef struct {
    ptrdiff_t step[3], cells, lo, hi;
    double reach; /* from a parent's centre to its outermost children, in parent cells */
    int components;
    double *slopes; /* by direction and then by component */
} prolong_parents;

TMK_INLINE prolong_parents prolong_parents_of(const tmk_interpolation *p, int components,
                                              double *work) {
    const ptrdiff_t row = p->coarse_n[0], plane = row * p->coarse_n[1],
                    cells = plane * p->coarse_n[2];
    const ptrdiff_t first = 1 + (TMK_DIM > 1 ? row : 0) + (TMK_DIM > 2 ? plane : 0);
    return (prolong_parents){
        {1, row, plane}, cells, first, cells - first, 0.5 - 0.5 * (1.0 / p->ratio),
        components,      work};
}

TMK_INLINE double *prolong_slope(const prolong_parents *parents, int dir, int component) {
    return parents->slopes + (dir * parents->components + component) * (parents->cells + TMK_SLACK);
}

/* From the differences to a parent's low and high neighbours. */
TMK_INLINE void prolong_limit(const tmk_vec low[TMK_DIM], const tmk_vec high[TMK_DIM], double reach,
                              tmk_vec slope[TMK_DIM]) {
    tmk_vec rise = v_set(0), fall = v_set(0), excursion = v_set(0);
    TMK_UNROLLED (d, TMK_DIM) {
        slope[d] = v_minmod(0.5 * (low[d] + high[d]), 2 * v_minmod(low[d], high[d]));
        rise = v_max(rise, v_max(-low[d], high[d]));
        fall = v_max(fall, v_max(low[d], -high[d]));
        excursion += reach * v_abs(slope[d]);
    }
    const tmk_vec room = v_min(rise, fall);
    const tmk_mask tight = v_gt(excursion, room);
    if (!v_any(tight))
        return;
    const tmk_vec factor = v_select(tight, room / excursion, v_set(1));
    TMK_UNROLLED (d, TMK_DIM)
        slope[d] *= factor;
}

TMK_INLINE void prolong_limit_at(const prolong_parents *parents, const double *q,
                                 tmk_vec slope[TMK_DIM]) {
    tmk_vec low[TMK_DIM], high[TMK_DIM];
    TMK_UNROLLED (d, TMK_DIM) {
        low[d] = v_load(q) - v_load(q - parents->step[d]);
        high[d] = v_load(q + parents->step[d]) - v_load(q);
    }
    prolong_limit(low, high, parents->reach, slope);
}

/* A fine cell's parent, and its place among the parent's children. */
typedef struct {
    int parent, child;
} prolong_cursor;

TMK_INLINE prolong_cursor prolong_next(prolong_cursor at, int ratio) {
    return at.child + 1 < ratio ? (prolong_cursor){at.parent, at.child + 1}
                                : (prolong_cursor){at.parent + 1, 0};
}

/* Writes the fine cells, given the slopes. */
TMK_INLINE void prolong_spread(const tmk_interpolation *task, prolong_parents parents) {
    const tmk_interpolation p = *task;
    const double width = 1.0 / p.ratio;
    prolong_cursor z = {0, p.skip[2]};
    for (int k = 0; k < p.n[2]; k++, z = prolong_next(z, p.ratio)) {
        prolong_cursor y = {0, p.skip[1]};
        for (int j = 0; j < p.n[1]; j++, y = prolong_next(y, p.ratio)) {
            const double across[3] = {0, (y.child - 0.5 * (p.ratio - 1)) * width,
                                      (z.child - 0.5 * (p.ratio - 1)) * width};
            const ptrdiff_t row =
                parents.lo + z.parent * parents.step[2] + y.parent * parents.step[1];
            double *fine = p.fine.at + k * p.fine.plane + j * p.fine.row;
            prolong_cursor x = {0, p.skip[0]};
            for (int i = 0; i < p.n[0]; i++, x = prolong_next(x, p.ratio)) {
                const double dx = (x.child - 0.5 * (p.ratio - 1)) * width;
                const ptrdiff_t at = row + x.parent;
                TMK_UNROLLED (c, parents.components) {
                    double q = p.coarse[c * parents.cells + at];
                    TMK_UNROLLED (e, TMK_DIM - 1)
                        q += across[TMK_DIM - 1 - e] *
                             prolong_slope(&parents, TMK_DIM - 1 - e, c)[at];
                    fine[c * p.fine.component + i] = q + dx * prolong_slope(&parents, 0, c)[at];
                }
            }
        }
    }
}

#endif
