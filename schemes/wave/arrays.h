/* The scratch of the wave-propagation method: flat arrays over a tile and its ghost cells. Face i
 * is the low face of cell i. Lanes near the edges compute meaningless values that nothing reads. */
#ifndef TMK_SCHEMES_WAVE_ARRAYS_H
#define TMK_SCHEMES_WAVE_ARRAYS_H

#include "physics/chosen.h"
#include "physics/fan.h"
#include "schemes/tiling.h"
#include "schemes/wave/options.h"

static const int wave_tile_size[3] = {TMK_DIM == 3   ? 32
                                      : TMK_DIM == 2 ? 64
                                                     : 1024,
                                      TMK_DIM == 3 ? 16 : 24, 16};

/* Sizes and places, in arrays. */
enum {
    WAVE_GHOST = 2,
    WAVE_STRIDE = TMK_DIM == 3 ? 36 * 20 * 20 + 24 : 68 * 28 + 24,
    WAVE_CELL_SIZE = SYS_COMPONENTS + SYS_EXTRAS,
    WAVE_VECTORS = TMK_DIM * SYS_COMPONENTS,

    WAVE_CELLS = 0,
    WAVE_PER_CAPACITY = WAVE_CELLS + WAVE_CELL_SIZE,
    WAVE_FACES = WAVE_PER_CAPACITY + SYS_CAPACITIES, /* by direction */
    WAVE_WALL = WAVE_FACES + TMK_DIM * SYS_FACE_VALUES,
    WAVE_SHARP = WAVE_WALL + 1, /* these two are of one direction at a time */
    WAVE_STRENGTHS = WAVE_SHARP + 1,
    WAVE_BASES = WAVE_STRENGTHS + SYS_COMPONENTS,      /* these and the rest are by direction */
    WAVE_AMDQ = WAVE_BASES + TMK_DIM * WAVE_CELL_SIZE, /* A- dq, and then A+ dq */
    WAVE_APDQ = WAVE_AMDQ + WAVE_VECTORS,
    WAVE_CORRECTIONS = WAVE_APDQ + WAVE_VECTORS,
    WAVE_TRANSVERSE =
        WAVE_CORRECTIONS + WAVE_VECTORS,           /* the change that a direction's flux must see */
    WAVE_CORNERS = WAVE_TRANSVERSE + WAVE_VECTORS, /* the change that goes round two corners */
    WAVE_POTENTIAL = WAVE_CORNERS + WAVE_VECTORS,
    WAVE_HEADS = WAVE_POTENTIAL + 1, /* by direction, low and high */
    WAVE_ARRAYS = WAVE_HEADS + 2 * TMK_DIM + 1
};

typedef struct {
    sys_constants constants;
    const tmk_scheme *scheme;
    const tmk_patch *patch;
    tmk_tile tile;
    ptrdiff_t lo, hi; /* the run that holds the tile and one layer around it */
    double nu[3];     /* dt / dx */
    double *work;
    bool shock_fix; /* the case wants it, and the tile is rough enough that it may act */
} wave_job;

/* Whole vectors that may pass the end, so a loop may update in place. */
#define WAVE_EACH(i, lo, hi)                                                                       \
    for (ptrdiff_t(i) = (lo), i##_end = (hi); (i) < i##_end; (i) += TMK_LANES)

TMK_INLINE double *wave_array(const wave_job *w, int array, ptrdiff_t i) {
    return w->work + (ptrdiff_t)array * WAVE_STRIDE + i;
}

TMK_INLINE tmk_state wave_get(const wave_job *w, int first, int dir, ptrdiff_t i) {
    return state_load(wave_array(w, first + dir * SYS_COMPONENTS, i), state_offsets(WAVE_STRIDE));
}

TMK_INLINE void wave_put(const wave_job *w, int first, int dir, ptrdiff_t i, tmk_state s) {
    state_store(wave_array(w, first + dir * SYS_COMPONENTS, i), state_offsets(WAVE_STRIDE), s);
}

TMK_INLINE tmk_cell wave_get_cell(const wave_job *w, int first, ptrdiff_t i) {
    tmk_cell cell = {.q = wave_get(w, first, 0, i)};
    TMK_UNROLLED (e, SYS_EXTRAS)
        cell.extra[e] = v_load(wave_array(w, first + SYS_COMPONENTS + e, i));
    return cell;
}

TMK_INLINE void wave_put_cell(const wave_job *w, int first, ptrdiff_t i, tmk_cell cell) {
    wave_put(w, first, 0, i, cell.q);
    TMK_UNROLLED (e, SYS_EXTRAS)
        v_store(wave_array(w, first + SYS_COMPONENTS + e, i), cell.extra[e]);
}

TMK_INLINE tmk_mask wave_is_wall(const wave_job *w, int dir, ptrdiff_t i) {
    return v_positive(v_abs(v_load(wave_array(w, WAVE_WALL, i)) -
                            v_load(wave_array(w, WAVE_WALL, i - w->tile.step[dir]))));
}

/* Nothing flows through a wall. */
TMK_INLINE tmk_face wave_face(const wave_job *w, int dir, ptrdiff_t i) {
    const double *values = wave_array(w, WAVE_FACES + dir * SYS_FACE_VALUES, i);
    const tmk_vec first = SYS_FACE_VALUES == TMK_FLOW
                              ? v_select(wave_is_wall(w, dir, i), v_set(0), v_load(values))
                              : v_load(values);
    return face_from(first, v_load(values + WAVE_STRIDE));
}

/* From a change in kappa q to one in q. */
TMK_INLINE tmk_state wave_per_capacity(const wave_job *w, ptrdiff_t i, tmk_state s) {
    TMK_UNROLLED (c, SYS_CAPACITIES ? SYS_COMPONENTS : 0)
        s.q[c] *= v_load(wave_array(w, WAVE_PER_CAPACITY + sys_conserved_variables[c].capacity, i));
    return s;
}

/* A cell from the state's arrays, and the inverses of its capacities. */
TMK_INLINE tmk_cell wave_cell_from(sys_constants k, tmk_state u, const tmk_medium *m,
                                   tmk_vec per_capacity[SYS_CAPACITIES + 1]) {
    TMK_UNROLLED (n, SYS_CAPACITIES)
        per_capacity[n] = 1 / m->q[n];
    TMK_UNROLLED (c, SYS_CAPACITIES ? SYS_COMPONENTS : 0)
        u.q[c] *= per_capacity[sys_conserved_variables[c].capacity];
    return sys_cell_of(k, u, m);
}

/* From a flux in a face's frame, for each unit of its length, to one on the computational grid. */
TMK_INLINE tmk_state wave_to_grid(const tmk_face *face, int dir, tmk_state flux) {
    return face_rotate(face, dir, -1,
                       SYS_FACE_VALUES == TMK_NORMALS ? state_scale(face->length, flux) : flux);
}

TMK_INLINE tmk_fan wave_split(sys_constants k, int solver, tmk_cell l, tmk_cell r,
                              const tmk_face *face, int dir) {
    l.q = face_rotate(face, dir, 1, l.q);
    r.q = face_rotate(face, dir, 1, r.q);
    return sys_solve_waves(k, solver, l, r, face);
}

/* What the conservative form of advection carries through a face beyond its fluctuations. */
TMK_INLINE tmk_state wave_carried(sys_constants k, tmk_vec flow, tmk_state q) {
#ifdef SYS_HAS_FORMS
    return state_scale(k.colour ? v_set(0) : flow, q);
#else
    (void)k, (void)flow, (void)q;
    return (tmk_state){0};
#endif
}

#endif
