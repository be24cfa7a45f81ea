/* Conservative linear interpolation from coarse cells to fine ones.
 *
 * Slopes of the conserved variables are monotonised central, then scaled together so that no fine
 * cell leaves the range of its parent and the parent's face neighbours. A parent that would still
 * have an inadmissible child gives all its children its own state. */
#ifndef TMK_SCHEMES_PROLONG_H
#define TMK_SCHEMES_PROLONG_H

#include "schemes/scheme.h"

/* `reach` is the distance, in parent cells, from a parent's centre to its outermost children. */
TMK_INLINE void prolong_limit(const double *q, const ptrdiff_t step[3], double reach,
                              tmk_vec slope[TMK_DIM]) {
    const tmk_vec centre = v_load(q);
    tmk_vec rise = v_set(0), fall = v_set(0), swing = v_set(0);
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec low = centre - v_load(q - step[d]), high = v_load(q + step[d]) - centre;
        slope[d] = v_minmod(0.5 * (low + high), 2 * v_minmod(low, high));
        rise = v_max(rise, v_max(-low, high));
        fall = v_max(fall, v_max(low, -high));
        swing += reach * v_abs(slope[d]);
    }
    const tmk_vec room = v_min(rise, fall);
    const tmk_mask tight = v_gt(swing, room);
    if (!v_any(tight))
        return;
    const tmk_vec factor = v_select(tight, room / swing, v_set(1));
    TMK_UNROLLED (d, TMK_DIM)
        slope[d] *= factor;
}

/* Slopes for the flat run [lo, hi) of coarse cells, by direction and then by component. */
static void prolong_slopes(const double *coarse, const ptrdiff_t step[3], ptrdiff_t cells,
                           ptrdiff_t lo, ptrdiff_t hi, double reach, double *slopes,
                           ptrdiff_t stride) {
    TMK_EACH_VECTOR (i, lo, hi) {
        tmk_state slope[TMK_DIM];
        TMK_UNROLLED (c, SYS_COMPONENTS) {
            tmk_vec limited[TMK_DIM];
            prolong_limit(coarse + c * cells + i, step, reach, limited);
            TMK_UNROLLED (d, TMK_DIM)
                slope[d].q[c] = limited[d];
        }
        /* Admissible states are convex, so the corner children speak for all. */
        const tmk_state centre = state_load(coarse + i, state_offsets(cells));
        tmk_mask admissible = v_true();
        TMK_UNROLLED (corner, 1 << TMK_DIM) {
            tmk_state child = centre;
            TMK_UNROLLED (e, TMK_DIM) {
                const int d = TMK_DIM - 1 - e;
                const tmk_state shift = state_scale(v_set(reach), slope[d]);
                child = corner >> d & 1 ? state_add(child, shift) : state_sub(child, shift);
            }
            admissible &= sys_admissible(child);
        }
        TMK_UNROLLED (d, TMK_DIM)
            state_store(slopes + stride * SYS_COMPONENTS * d + i, state_offsets(stride),
                        state_select(admissible, slope[d], (tmk_state){0}));
    }
}

/* A fine cell's parent, and its place among the parent's children. */
typedef struct {
    int parent, child;
} prolong_cursor;

TMK_INLINE prolong_cursor prolong_next(prolong_cursor at, int ratio) {
    return at.child + 1 < ratio ? (prolong_cursor){at.parent, at.child + 1}
                                : (prolong_cursor){at.parent + 1, 0};
}

static void prolong_linear(const tmk_prolongation *task, double *work) {
    const tmk_prolongation p = *task;
    const ptrdiff_t step[3] = {1, p.coarse_n[0], (ptrdiff_t)p.coarse_n[0] * p.coarse_n[1]};
    const ptrdiff_t cells = step[2] * p.coarse_n[2], stride = cells + TMK_SLACK;
    const ptrdiff_t first = 1 + (TMK_DIM > 1 ? step[1] : 0) + (TMK_DIM > 2 ? step[2] : 0);
    const double width = 1.0 / p.ratio, reach = 0.5 - 0.5 * width;
    prolong_slopes(p.coarse, step, cells, first, cells - first, reach, work, stride);

    const double *slope[3] = {work, work + stride * SYS_COMPONENTS * (TMK_DIM > 1),
                              work + stride * SYS_COMPONENTS * (TMK_DIM - 1)};
    prolong_cursor z = {0, p.skip[2]};
    for (int k = 0; k < p.n[2]; k++, z = prolong_next(z, p.ratio)) {
        prolong_cursor y = {0, p.skip[1]};
        for (int j = 0; j < p.n[1]; j++, y = prolong_next(y, p.ratio)) {
            const double across[3] = {0, (y.child - 0.5 * (p.ratio - 1)) * width,
                                      (z.child - 0.5 * (p.ratio - 1)) * width};
            const ptrdiff_t row = first + z.parent * step[2] + y.parent * step[1];
            double *fine = p.fine.at + k * p.fine.plane + j * p.fine.row;
            prolong_cursor x = {0, p.skip[0]};
            for (int i = 0; i < p.n[0]; i++, x = prolong_next(x, p.ratio)) {
                const double dx = (x.child - 0.5 * (p.ratio - 1)) * width;
                TMK_UNROLLED (c, SYS_COMPONENTS) {
                    const ptrdiff_t at = c * stride + row + x.parent;
                    double q = p.coarse[c * cells + row + x.parent];
                    TMK_UNROLLED (e, TMK_DIM - 1)
                        q += across[TMK_DIM - 1 - e] * slope[TMK_DIM - 1 - e][at];
                    fine[c * p.fine.component + i] = q + dx * slope[0][at];
                }
            }
        }
    }
}

#endif
