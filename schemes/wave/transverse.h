/* Transverse and double transverse corrections (LeVeque 1997; Langseth and LeVeque 2000).
 *
 * Write X1 for a cell's change from the fluctuations along x, X2 for that from their corrections,
 * and Y() for the upwind difference along y. Then the flux along z is corrected by the upwind flux
 * of (X1/2 + X2) - Y(X1/6 + X2/2), and of the same with x and y exchanged. The papers split each
 * fluctuation on its own. Here a cell's are added first and then split on the face that they
 * cross, which for constant coefficients is the same method, at a quarter of the work. */
#ifndef TMK_SCHEMES_WAVE_TRANSVERSE_H
#define TMK_SCHEMES_WAVE_TRANSVERSE_H

#include "schemes/wave/normal.h"

/* Both are losses of kappa q over the step. */
TMK_INLINE tmk_state wave_first_order(const wave_job *w, int dir, ptrdiff_t i) {
    return state_scale(v_set(w->nu[dir]),
                       state_add(wave_get(w, WAVE_APDQ, dir, i),
                                 wave_get(w, WAVE_AMDQ, dir, i + w->tile.step[dir])));
}

TMK_INLINE tmk_state wave_flux_loss(const wave_job *w, int first, int dir, ptrdiff_t i) {
    return state_scale(v_set(w->nu[dir]), state_sub(wave_get(w, first, 0, i + w->tile.step[dir]),
                                                    wave_get(w, first, 0, i)));
}

TMK_INLINE tmk_state wave_second_order(const wave_job *w, int dir, ptrdiff_t i) {
    return wave_flux_loss(w, WAVE_CORRECTIONS + dir * SYS_COMPONENTS, dir, i);
}

/* dt times the divergence of the given flow. */
TMK_INLINE tmk_vec wave_divergence(const wave_job *w, ptrdiff_t i) {
    tmk_vec sum = v_set(0);
    TMK_UNROLLED (d, TMK_DIM)
        sum += w->nu[d] * (wave_face(w, d, i + w->tile.step[d]).flow - wave_face(w, d, i).flow);
    return sum;
}

static void wave_gather_changes(const wave_job *job) {
    const wave_job w = *job;
    WAVE_EACH (i, w.lo, w.hi) {
        tmk_state single[TMK_DIM];
        TMK_UNROLLED (d, TMK_DIM) {
            const tmk_state first = wave_per_capacity(&w, i, wave_first_order(&w, d, i)),
                            second = wave_per_capacity(&w, i, wave_second_order(&w, d, i));
            single[d] = state_add(state_scale(v_set(0.5), first), second);
            if (TMK_DIM == 3)
                wave_put(
                    &w, WAVE_CORNERS, d, i,
                    state_add(state_scale(v_set(1.0 / 6), first), state_scale(v_set(0.5), second)));
        }
        tmk_state within = wave_per_capacity(&w, i,
                                             wave_carried(w.constants, 0.5 * wave_divergence(&w, i),
                                                          wave_get(&w, WAVE_CELLS, 0, i)));
        if (gravity_acts(w.patch))
            within = state_add(
                within,
                wave_per_capacity(&w, i, state_scale(v_set(0.5), wave_gravity_loss(&w, i, NULL))));
        TMK_UNROLLED (d, TMK_DIM) {
            tmk_state change = within;
            TMK_UNROLLED (other, TMK_DIM - 1)
                change = state_add(change, single[(d + 1 + other) % TMK_DIM]);
            wave_put(&w, WAVE_TRANSVERSE, d, i, change);
        }
    }
}

/* The upwind flux, on a face along `dir`, of the changes that start at array `first`. */
TMK_INLINE tmk_state wave_upwind(const wave_job *w, int dir, int first, ptrdiff_t i) {
    const tmk_face face = wave_face(w, dir, i);
    const tmk_state left = face_rotate(&face, dir, 1, wave_get(w, first, 0, i - w->tile.step[dir])),
                    right = face_rotate(&face, dir, 1, wave_get(w, first, 0, i));
    return wave_to_grid(
        &face, dir,
        wave_close_wall(w, dir, i,
                        sys_transverse_flux(w->constants,
                                            wave_get_cell(w, WAVE_BASES + dir * WAVE_CELL_SIZE, i),
                                            left, right)));
}

/* Carries the changes from each other direction along `dir`, for the fluxes of the third. */
TMK_INLINE void wave_turn_corners(const wave_job *job, int dir) {
    const wave_job w = *job;
    for (int turn = 1; turn < 3; turn++) {
        const int from = (dir + turn) % 3, to = 3 - dir - from;
        WAVE_EACH (i, w.lo + w.tile.step[dir], w.hi)
            wave_put(&w, WAVE_STRENGTHS, 0, i,
                     wave_upwind(&w, dir, WAVE_CORNERS + from * SYS_COMPONENTS, i));
        WAVE_EACH (i, w.lo + w.tile.step[dir], w.hi - w.tile.step[dir])
            wave_put(
                &w, WAVE_TRANSVERSE, to, i,
                state_sub(wave_get(&w, WAVE_TRANSVERSE, to, i),
                          wave_per_capacity(&w, i, wave_flux_loss(&w, WAVE_STRENGTHS, dir, i))));
    }
}

TMK_INLINE void wave_correct_transversely(const wave_job *job, int dir) {
    const wave_job w = *job;
    WAVE_EACH (i, 2 * w.lo, w.hi - w.lo + w.tile.step[dir])
        wave_put(&w, WAVE_CORRECTIONS, dir, i,
                 state_sub(wave_get(&w, WAVE_CORRECTIONS, dir, i),
                           wave_upwind(&w, dir, WAVE_TRANSVERSE + dir * SYS_COMPONENTS, i)));
}

#endif
