/* Boxes of cells, and the index space of a level. Unused directions span the one cell 0. */
#ifndef TMK_AMR_MESH_BOX_H
#define TMK_AMR_MESH_BOX_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

/* The cells lo <= i < hi. */
typedef struct {
    int lo[3], hi[3];
} tmk_box;

typedef TMK_LIST(tmk_box) tmk_boxes;

typedef struct {
    int dim, n[3];
    bool periodic[3];
} tmk_domain;

/* Unrolled, or boxes would go through memory. */
#define TMK_EACH_DIRECTION(d) _Pragma("GCC unroll 3") for (int(d) = 0; (d) < 3; (d)++)

#define TMK_EACH_ROW(cell, box)                                                                    \
    for (int(cell)[3] = {(box).lo[0], (box).lo[1], (box).lo[2]}; (cell)[2] < (box).hi[2];          \
         (cell)[2]++)                                                                              \
        for ((cell)[1] = (box).lo[1]; (cell)[1] < (box).hi[1]; (cell)[1]++)

#define TMK_EACH_CELL(cell, box)                                                                   \
    TMK_EACH_ROW (cell, box)                                                                       \
        for ((cell)[0] = (box).lo[0]; (cell)[0] < (box).hi[0]; (cell)[0]++)

static inline int tmk_box_length(tmk_box b, int d) {
    return b.hi[d] - b.lo[d];
}

static inline bool tmk_box_empty(tmk_box b) {
    return b.hi[0] <= b.lo[0] || b.hi[1] <= b.lo[1] || b.hi[2] <= b.lo[2];
}

static inline int64_t tmk_box_cells(tmk_box b) {
    return tmk_box_empty(b)
               ? 0
               : (int64_t)tmk_box_length(b, 0) * tmk_box_length(b, 1) * tmk_box_length(b, 2);
}

/* A cell's place in an array over the box. */
static inline int64_t tmk_box_index(tmk_box b, const int cell[3]) {
    return ((int64_t)(cell[2] - b.lo[2]) * tmk_box_length(b, 1) + (cell[1] - b.lo[1])) *
               tmk_box_length(b, 0) +
           (cell[0] - b.lo[0]);
}

static inline tmk_box tmk_box_of_cell(const int cell[3]) {
    return (tmk_box){{cell[0], cell[1], cell[2]}, {cell[0] + 1, cell[1] + 1, cell[2] + 1}};
}

static inline tmk_box tmk_box_intersection(tmk_box a, tmk_box b) {
    TMK_EACH_DIRECTION (d) {
        a.lo[d] = TMK_MAX(a.lo[d], b.lo[d]);
        a.hi[d] = TMK_MIN(a.hi[d], b.hi[d]);
    }
    return a;
}

static inline bool tmk_box_intersects(const tmk_box *a, const tmk_box *b) {
    return a->lo[0] < b->hi[0] && b->lo[0] < a->hi[0] && a->lo[1] < b->hi[1] &&
           b->lo[1] < a->hi[1] && a->lo[2] < b->hi[2] && b->lo[2] < a->hi[2];
}

/* The least box that holds both. The first may be empty. */
static inline tmk_box tmk_box_enclosing(tmk_box a, tmk_box b) {
    if (tmk_box_empty(a))
        return b;
    TMK_EACH_DIRECTION (d) {
        a.lo[d] = TMK_MIN(a.lo[d], b.lo[d]);
        a.hi[d] = TMK_MAX(a.hi[d], b.hi[d]);
    }
    return a;
}

static inline tmk_box tmk_box_grow(tmk_box b, int dim, int cells) {
    TMK_EACH_DIRECTION (d) {
        b.lo[d] -= d < dim ? cells : 0;
        b.hi[d] += d < dim ? cells : 0;
    }
    return b;
}

static inline tmk_box tmk_box_shift(tmk_box b, const int by[3], int sign) {
    TMK_EACH_DIRECTION (d) {
        b.lo[d] += sign * by[d];
        b.hi[d] += sign * by[d];
    }
    return b;
}

static inline int tmk_floor_divide(int a, int b) {
    return a >= 0 ? a / b : -((b - 1 - a) / b);
}

/* The coarse cells that hold any of the box. */
static inline tmk_box tmk_box_coarsen(tmk_box b, int dim, int ratio) {
    for (int d = 0; d < dim; d++) {
        b.lo[d] = tmk_floor_divide(b.lo[d], ratio);
        b.hi[d] = tmk_floor_divide(b.hi[d] - 1, ratio) + 1;
    }
    return b;
}

static inline tmk_box tmk_box_refine(tmk_box b, int dim, int ratio) {
    TMK_EACH_DIRECTION (d) {
        b.lo[d] *= d < dim ? ratio : 1;
        b.hi[d] *= d < dim ? ratio : 1;
    }
    return b;
}

/* The layer of cells just outside the low (0) or high (1) side. */
static inline tmk_box tmk_box_beside(tmk_box b, int dir, int side) {
    b.lo[dir] = side ? b.hi[dir] : b.lo[dir] - 1;
    b.hi[dir] = b.lo[dir] + 1;
    return b;
}

static inline tmk_box tmk_domain_box(const tmk_domain *domain) {
    return (tmk_box){{0, 0, 0}, {domain->n[0], domain->n[1], domain->n[2]}};
}

/* Drops what lies beyond the sides that are not periodic. */
tmk_box tmk_domain_clip(const tmk_domain *domain, tmk_box box);

/* Moves a cell that lies beyond such sides to the nearest that does not. */
void tmk_domain_nearest(const tmk_domain *domain, const int cell[3], int nearest[3]);

/* The periodic copies of the domain that a box touches. Copy c is displaced by c[d] * n[d]. */
tmk_box tmk_domain_periods(const tmk_domain *domain, tmk_box box);

/* The part of a box that lies in one such copy, moved into the domain by taking away `shift`. */
tmk_box tmk_domain_image(const tmk_domain *domain, tmk_box box, const int copy[3], int shift[3]);

/* Takes `hole` out of disjoint boxes, keeping rows in x as long as possible. */
void tmk_boxes_subtract(tmk_boxes *boxes, tmk_box hole);

/* Joins disjoint boxes that share a whole face. The result does not depend on their order. */
void tmk_boxes_merge(tmk_boxes *boxes);

#endif
