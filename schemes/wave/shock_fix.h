/* The cure of the carbuncle (Quirk 1994): on a face that lies across a strong shock, the waves are
 * damped as by HLL, and have no corrections of second order. */
#ifndef TMK_SCHEMES_WAVE_SHOCK_FIX_H
#define TMK_SCHEMES_WAVE_SHOCK_FIX_H

#include "schemes/hypersonic.h"
#include "schemes/shock_sensor.h"
#include "schemes/wave/arrays.h"

#ifdef SYS_GAS
#define WAVE_TAKES_SHOCK_FIX true

/* The least and the most of an array over the tile. */
static void wave_range(const wave_job *w, int array, double range[2]) {
    tmk_vec least = v_set(INFINITY), most = -least;
    TMK_EACH_VECTOR (i, 0, w->tile.cells) {
        least = v_min(v_load(wave_array(w, array, i)), least);
        most = v_max(v_load(wave_array(w, array, i)), most);
    }
    range[0] = -v_largest(-least);
    range[1] = v_largest(most);
}

/* A quick test, without which the tile has neither a strong shock nor hypersonic gas. */
static bool wave_is_rough(const wave_job *w) {
    double range[2], speed = 0;
    wave_range(w, WAVE_CELLS + SYS_PRESSURE, range);
    if (!(range[1] < 0.99 * shock_pressure_ratio * range[0]))
        return true;
    for (int d = 0; d < TMK_DIM; d++) {
        wave_range(w, WAVE_CELLS + SYS_VELOCITY + d, range);
        speed += fmax(-range[0], range[1]);
    }
    wave_range(w, WAVE_CELLS + SYS_COMPONENTS + EULER_SOUND, range);
    return !(hypersonic_measure(v_set(speed), v_set(INFINITY))[0] < 0.99 * range[0] * range[0]);
}

/* At cell i, whose faces along `dir` give the direction on a mapped grid. */
TMK_INLINE tmk_vec wave_shock_along(const wave_job *w, int dir, ptrdiff_t i) {
    const ptrdiff_t step = w->tile.step[dir];
    const tmk_face faces[2] = {wave_face(w, dir, i), wave_face(w, dir, i + step)};
    shock_side sides[2];
    TMK_UNROLLED (side, 2) {
        const tmk_state q = face_rotate(&faces[side], dir, 1,
                                        wave_get(w, WAVE_CELLS, 0, i + (2 * side - 1) * step));
        sides[side] = (shock_side){q.q[SYS_DENSITY], q.q[SYS_VELOCITY], q.q[SYS_PRESSURE]};
    }
    return shock_strength(sides[0], sides[1]);
}

/* Whether any of the two cells' neighbours along the face differ enough in pressure. */
TMK_INLINE bool wave_may_cross_shock(const wave_job *w, int dir, ptrdiff_t i) {
    tmk_vec excess = v_set(-1);
    TMK_UNROLLED (cell, 2)
        TMK_UNROLLED (t, TMK_DIM - 1) {
            const double *p =
                wave_array(w, WAVE_CELLS + SYS_PRESSURE, i - cell * w->tile.step[dir]);
            const ptrdiff_t step = w->tile.step[(dir + 1 + t) % TMK_DIM];
            excess = v_max(shock_excess(v_load(p - step), v_load(p + step), shock_pressure_ratio),
                           excess);
        }
    return v_any(v_positive(excess));
}

/* Changes the fan's damping, and returns the cure's share in it. That is whole once the shock takes
 * away a quarter of the speed of sound. But the transverse corrections know nothing of this
 * damping, so for stability its own Courant number is bounded. */
__attribute__((noinline)) static tmk_vec wave_fix_shock(const wave_job *w, int dir, ptrdiff_t i,
                                                        tmk_state *damping) {
    const ptrdiff_t back = i - w->tile.step[dir];
    tmk_vec low = v_set(0), high = v_set(0);
    for (int t = 1; t < TMK_DIM; t++) {
        low += wave_shock_along(w, (dir + t) % TMK_DIM, back);
        high += wave_shock_along(w, (dir + t) % TMK_DIM, i);
    }
    const tmk_vec strength = v_max(low, high);
    if (!v_any(v_positive(strength)))
        return v_set(0);
    const tmk_face face = wave_face(w, dir, i);
    const tmk_fan hll =
        wave_split(w->constants, EULER_WAVES_HLL, wave_get_cell(w, WAVE_CELLS, back),
                   wave_get_cell(w, WAVE_CELLS, i), &face, dir);
    tmk_vec most = 0.35 / (w->nu[dir] * face.length);
    if (SYS_CAPACITIES == 1)
        most /= v_max(v_load(wave_array(w, WAVE_PER_CAPACITY, back)),
                      v_load(wave_array(w, WAVE_PER_CAPACITY, i)));
    const tmk_mask across = v_positive(strength);
    const tmk_vec share =
        v_select(across, v_min(v_min(4 * strength, most) * hll.basis.extra[0], v_set(1)), v_set(0));
    *damping = state_select(
        across, state_add(*damping, state_scale(share, state_sub(hll.damping, *damping))),
        *damping);
    return share;
}
#else
#define WAVE_TAKES_SHOCK_FIX false
#define wave_is_rough(job) false
#define wave_may_cross_shock(job, dir, i) false
#define wave_fix_shock(job, dir, i, damping) v_set(0)
#endif

#endif
