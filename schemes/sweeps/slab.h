/* The piece of a sweep that is worked on at once: a rectangle of cells, with ghost cells along the
 * sweep, rotated so that the sweep is along x. Its arrays are flat, so one loop serves every
 * direction. Face i is the low face of cell i. */
#ifndef TMK_SCHEMES_SWEEPS_SLAB_H
#define TMK_SCHEMES_SWEEPS_SLAB_H

#include "schemes/flux.h"
#include "schemes/gravity.h"

enum {
    SPLIT_GHOST = 4,
    SPLIT_STRIDE = 1416, /* an odd number of cache lines */
    SPLIT_STATE = SYS_COMPONENTS * SPLIT_STRIDE,

    SPLIT_CELLS = 0,
    SPLIT_PRIMITIVES = SPLIT_CELLS + SPLIT_STATE,
    SPLIT_LOW = SPLIT_PRIMITIVES + SPLIT_STATE, /* the sides of Riemann problems, on cells' faces */
    SPLIT_HIGH = SPLIT_LOW + FLUX_SIDE * SPLIT_STRIDE,
    SPLIT_FLUXES = SPLIT_HIGH + FLUX_SIDE * SPLIT_STRIDE,
    SPLIT_GRAVITY = SPLIT_FLUXES + SPLIT_STATE, /* the three arrays of a gravity_line */
    SPLIT_SLAB_WORK = SPLIT_GRAVITY + 3 * SPLIT_STRIDE
};

/* A cursor over the rows that a later slab will read or write. */
typedef struct {
    const double *row;
    ptrdiff_t x, width, step, component;
} split_ahead;

/* Loops that have memory bandwidth to spare call this once for each vector. */
TMK_INLINE void split_fetch(split_ahead *a) {
    if (TMK_DIM < 3)
        return;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        __builtin_prefetch(a->row + a->x + c * a->component, 0, 2);
    a->x += TMK_LANES;
    if (a->x >= a->width) {
        a->x = 0;
        a->row += a->step;
    }
}

typedef struct split_slab split_slab;

struct split_slab {
    sys_constants constants;
    const tmk_scheme *scheme;
    const tmk_patch *patch;
    void (*predict)(const split_slab *); /* from the primitives to the faces' states */
    double viscosity;
    double *work;

    int dir, axis;             /* of the sweep, and of the rows */
    double nu;                 /* dt / dx */
    int lo[3], n[3], ghost[2]; /* the cells to update; ghosts along x and along the axis */
    ptrdiff_t row, step, cells;
    split_ahead source, target;
};

/* Of a cell counted from the patch's first valid one. */
static inline ptrdiff_t split_index(const split_slab *s, const int cell[3]) {
    return cell[0] - s->lo[0] + s->ghost[0] +
           (cell[s->axis] - s->lo[s->axis] + s->ghost[1]) * s->row;
}

/* A view here points at the patch's first valid cell. */
static inline double *split_place(tmk_view view, const int cell[3]) {
    return view.at + cell[0] + cell[1] * view.row + cell[2] * view.plane;
}

TMK_INLINE tmk_state split_get(const split_slab *s, int array, ptrdiff_t i) {
    return state_load(s->work + array + i, state_offsets(SPLIT_STRIDE));
}

TMK_INLINE void split_put(const split_slab *s, int array, ptrdiff_t i, tmk_state state) {
    state_store(s->work + array + i, state_offsets(SPLIT_STRIDE), state);
}

TMK_INLINE sys_riemann_state split_get_side(const split_slab *s, int array, ptrdiff_t i) {
    return flux_load_side(s->work + array + i, SPLIT_STRIDE);
}

TMK_INLINE void split_put_side(const split_slab *s, int array, ptrdiff_t i, tmk_state w) {
    flux_store_side(s->constants, s->work + array + i, SPLIT_STRIDE, w, TMK_LANES);
}

TMK_INLINE tmk_vec split_primitive(const split_slab *s, int c, ptrdiff_t i) {
    return v_load(s->work + SPLIT_PRIMITIVES + (ptrdiff_t)c * SPLIT_STRIDE + i);
}

TMK_INLINE bool split_has_gravity(const split_slab *s) {
    return gravity_acts_along(s->patch, s->dir);
}

TMK_INLINE gravity_line split_gravity(const split_slab *s) {
    const double *first = s->work + SPLIT_GRAVITY;
    return (gravity_line){first, first + SPLIT_STRIDE, first + 2L * SPLIT_STRIDE, s->step};
}

/* Leaves out so many ghost cells at the low and high ends of the sweep. Along x, rows that are long
 * enough are taken one by one, as a vector across two would see a jump. */
#define SPLIT_EACH(i, s, low, high)                                                                \
    for (ptrdiff_t i##_run = (s).dir == 0 && (s).n[0] >= TMK_LANES ? (s).row : (s).cells,          \
                   i##_start = 0;                                                                  \
         i##_start < (s).cells; i##_start += i##_run)                                              \
        TMK_EACH_VECTOR (i, i##_start + (low) * (s).step, i##_start + i##_run - (high) * (s).step)

/* The cells that a face of the slab touches, and those faces. */
#define SPLIT_EACH_CELL(i, s) SPLIT_EACH(i, s, SPLIT_GHOST - 1, SPLIT_GHOST - 1)
#define SPLIT_EACH_FACE(i, s) SPLIT_EACH(i, s, SPLIT_GHOST, SPLIT_GHOST - 1)

#endif
