/* Corrections of second order in hypersonic gas, which schemes/hypersonic.h describes. */
#ifndef TMK_SCHEMES_WAVE_HYPERSONIC_H
#define TMK_SCHEMES_WAVE_HYPERSONIC_H

#include "schemes/hypersonic.h"
#include "schemes/limiter.h"
#include "schemes/wave/arrays.h"

#if defined SYS_GAS && TMK_DIM > 1
/* Cell m of the four around face i, in its frame. */
TMK_INLINE tmk_state wave_cell_near(const wave_job *w, const tmk_face *face, int dir, ptrdiff_t i,
                                    int m) {
    return face_rotate(face, dir, 1, wave_get(w, WAVE_CELLS, 0, i + (m - 2) * w->tile.step[dir]));
}

TMK_INLINE tmk_vec wave_variation(const wave_job *w, const tmk_face *face, int dir, ptrdiff_t i) {
    tmk_vec u[4];
    TMK_UNROLLED (m, 4)
        u[m] = wave_cell_near(w, face, dir, i, m).q[SYS_VELOCITY];
    return hypersonic_variation(u);
}

TMK_INLINE tmk_vec wave_hypersonic_share(const wave_job *w, const tmk_face *face, int dir,
                                         ptrdiff_t i, tmk_basis basis) {
    return hypersonic_share(hypersonic_measure(hypersonic_across(basis.q.q + SYS_VELOCITY),
                                               wave_variation(w, face, dir, i)) *
                            (basis.extra[0] * basis.extra[0]));
}

/* The waves' parts in the correction, from the limited jumps of the primitive variables. `weight`
 * holds their factors |s| (1 - nu |s|) / 2. */
__attribute__((noinline)) static tmk_state
wave_hypersonic_parts(const wave_job *w, int dir, ptrdiff_t i, tmk_state weight, tmk_vec nu) {
    const int limiter = ((const tmk_wave_options *)w->scheme->options)->limiter;
    const tmk_face face = wave_face(w, dir, i);
    const tmk_basis basis = wave_get_cell(w, WAVE_BASES + dir * WAVE_CELL_SIZE, i);
    tmk_state q[4], limited[2];
    TMK_UNROLLED (m, 4)
        q[m] = wave_cell_near(w, &face, dir, i, m);
    const tmk_vec density = v_sqrt(q[1].q[SYS_DENSITY] * q[2].q[SYS_DENSITY]);
    TMK_UNROLLED (side, 2) {
        TMK_UNROLLED (c, SYS_COMPONENTS)
            limited[side].q[c] = limiter_apply(limiter, q[2].q[c] - q[1].q[c],
                                               q[2L * side + 1].q[c] - q[2L * side].q[c]);
        TMK_UNROLLED (d, TMK_DIM)
            limited[side].q[SYS_VELOCITY + d] *= density;
        limited[side] = euler_strengths(basis, limited[side]);
    }
    const tmk_vec diffusion = 2 * v_load(wave_array(w, WAVE_SHARP, i)) * hypersonic_viscosity *
                              v_min(wave_variation(w, &face, dir, i), 1 / nu);
    const tmk_state speed = sys_wave_speeds(basis), strength = wave_get(w, WAVE_STRENGTHS, 0, i);
    TMK_UNROLLED (p, SYS_COMPONENTS)
        weight.q[p] =
            weight.q[p] * v_select(v_positive(speed.q[p]), limited[0].q[p], limited[1].q[p]) -
            diffusion * strength.q[p];
    return weight;
}
#else
#define wave_hypersonic_share(job, face, dir, i, basis) ((void)(i), v_set(0))
#define wave_hypersonic_parts(job, dir, i, weight, nu) (weight)
#endif

#endif
