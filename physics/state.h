/* A vector of cells with all their components, for the system whose variables.h came first. */
#ifndef TMK_PHYSICS_STATE_H
#define TMK_PHYSICS_STATE_H

#include "physics/contracts/state.h"

#ifndef SYS_NAME
#include "physics/burgers/variables.h"
#endif

struct tmk_state {
    tmk_vec q[SYS_COMPONENTS];
};

/* What a Riemann solver takes from each side. */
struct sys_riemann_state {
    tmk_state w;
    tmk_vec extra;
};

/* What it gives. */
struct sys_riemann_flux {
    tmk_state flux;
    tmk_mask valid;
    /* Positive in a shock that is too strong for the solver. Up to one, it is the share that
     * scheme.shock_fix gives to the fallback. */
    tmk_vec doubt;
};

/* Where each component lies, from the first. Permuting these turns any direction into x. */
typedef struct {
    ptrdiff_t at[SYS_COMPONENTS];
} tmk_offsets;

TMK_INLINE tmk_offsets state_offsets(ptrdiff_t stride) {
    tmk_offsets offsets;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        offsets.at[c] = c * stride;
    return offsets;
}

/* Which stored component plays part c when `dir` is taken for x. Each of a system's SYS_VECTORS
 * vectors has SYS_VECTOR_SIZE components, and they follow one another from SYS_VELOCITY. Components
 * beyond the grid's directions stay in place. */
TMK_INLINE int sys_rotate(int dir, int c) {
    const int place = c - SYS_VELOCITY, within = place % SYS_VECTOR_SIZE;
    if (place < 0 || within >= TMK_DIM)
        return c;
    return place / SYS_VECTOR_SIZE >= SYS_VECTORS ? c : c - within + (within + dir) % TMK_DIM;
}

/* Offsets that present the components as if `dir` were x. With a negative direction, they present
 * data that was stored rotated as if it had not been. */
TMK_INLINE tmk_offsets state_rotated(int dir, ptrdiff_t stride) {
    tmk_offsets offsets;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        offsets.at[c] = sys_rotate(dir + TMK_DIM, c) * stride;
    return offsets;
}

TMK_INLINE tmk_state state_load(const double *from, tmk_offsets offsets) {
    tmk_state s;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        s.q[c] = v_load(from + offsets.at[c]);
    return s;
}

TMK_INLINE tmk_state state_load_some(const double *from, tmk_offsets offsets, ptrdiff_t count) {
    if (TMK_LIKELY(count >= TMK_LANES))
        return state_load(from, offsets);
    tmk_state s;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        s.q[c] = v_load_some(from + offsets.at[c], count);
    return s;
}

TMK_INLINE void state_store(double *to, tmk_offsets offsets, tmk_state s) {
    TMK_UNROLLED (c, SYS_COMPONENTS)
        v_store(to + offsets.at[c], s.q[c]);
}

TMK_INLINE void state_store_some(double *to, tmk_offsets offsets, tmk_state s, ptrdiff_t count) {
    TMK_UNROLLED (c, SYS_COMPONENTS)
        v_store_some(to + offsets.at[c], s.q[c], count);
}

TMK_INLINE tmk_state state_add(tmk_state a, tmk_state b) {
    TMK_UNROLLED (c, SYS_COMPONENTS)
        a.q[c] += b.q[c];
    return a;
}

TMK_INLINE tmk_state state_sub(tmk_state a, tmk_state b) {
    TMK_UNROLLED (c, SYS_COMPONENTS)
        a.q[c] -= b.q[c];
    return a;
}

TMK_INLINE tmk_state state_scale(tmk_vec factor, tmk_state a) {
    TMK_UNROLLED (c, SYS_COMPONENTS)
        a.q[c] *= factor;
    return a;
}

TMK_INLINE tmk_state state_select(tmk_mask m, tmk_state yes, tmk_state no) {
    TMK_UNROLLED (c, SYS_COMPONENTS)
        yes.q[c] = v_select(m, yes.q[c], no.q[c]);
    return yes;
}

#endif
