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

/* A row of fine cells, and where its parents lie. */
typedef struct {
    double *fine;
    ptrdiff_t parents;
    double across[3]; /* from their centres, along y and z */
} prolong_row;

/* The parents' values at the row's place across x. */
TMK_INLINE tmk_vec prolong_on_row(const tmk_interpolation *p, const prolong_parents *parents,
                                  const prolong_row *row, int c, ptrdiff_t at) {
    tmk_vec q = v_load_doubled(p->coarse + c * parents->cells + at);
    TMK_UNROLLED (e, TMK_DIM - 1)
        q += row->across[TMK_DIM - 1 - e] *
             v_load_doubled(prolong_slope(parents, TMK_DIM - 1 - e, c) + at);
    return q;
}

/* Writes `count` cells from number i on. With a ratio of two, from a first child on, they fill a
 * vector; otherwise there is one. */
TMK_INLINE void prolong_cells(const tmk_interpolation *p, const prolong_parents *parents,
                              const prolong_row *row, int i, int parent, tmk_vec along, int count) {
    const ptrdiff_t at = row->parents + parent;
    TMK_UNROLLED (c, parents->components)
        v_store_some(row->fine + c * p->fine.component + i,
                     prolong_on_row(p, parents, row, c, at) +
                         along * v_load_doubled(prolong_slope(parents, 0, c) + at),
                     count);
}

/* Writes the fine cells, given the slopes. */
TMK_INLINE void prolong_spread(const tmk_interpolation *task, prolong_parents parents) {
    static const double twins[8] = {-0.25, 0.25, -0.25, 0.25, -0.25, 0.25, -0.25, 0.25};
    const tmk_interpolation p = *task;
    const double width = 1.0 / p.ratio, middle = 0.5 * (p.ratio - 1);
    const int singles = p.ratio == 2 ? p.skip[0] : p.n[0];
    prolong_cursor z = {0, p.skip[2]};
    for (int k = 0; k < p.n[2]; k++, z = prolong_next(z, p.ratio)) {
        prolong_cursor y = {0, p.skip[1]};
        for (int j = 0; j < p.n[1]; j++, y = prolong_next(y, p.ratio)) {
            const prolong_row row = {p.fine.at + k * p.fine.plane + j * p.fine.row,
                                     parents.lo + z.parent * parents.step[2] +
                                         y.parent * parents.step[1],
                                     {0, (y.child - middle) * width, (z.child - middle) * width}};
            prolong_cursor x = {0, p.skip[0]};
            for (int i = 0; i < singles; i++, x = prolong_next(x, p.ratio))
                prolong_cells(&p, &parents, &row, i, x.parent, v_set((x.child - middle) * width),
                              1);
            for (int i = singles; i < p.n[0]; i += TMK_LANES)
                prolong_cells(&p, &parents, &row, i, (i + singles) / 2, v_load(twins), p.n[0] - i);
        }
    }
}

#endif
