/* The one-dimensional part: fluctuations (3.7) and limited corrections (3.6, 5.2) of Berger and
 * LeVeque (1998). A wave is limited by the strength of the same wave on the face upwind. */
#ifndef TMK_SCHEMES_WAVE_NORMAL_H
#define TMK_SCHEMES_WAVE_NORMAL_H

#include "schemes/wave/gravity.h"
#include "schemes/wave/hypersonic.h"
#include "schemes/wave/shock_fix.h"

static void wave_load_tile(const wave_job *job) {
    const wave_job w = *job;
    const tmk_tile *t = &w.tile;
    for (int z = t->lo[2] - t->ghost[2]; z < t->lo[2] + t->n[2] + t->ghost[2]; z++)
        for (int y = t->lo[1] - t->ghost[1]; y < t->lo[1] + t->n[1] + t->ghost[1]; y++) {
            const double *row = w.patch->padded + tile_padded_index(t, t->lo[0] - WAVE_GHOST, y, z);
            const ptrdiff_t start = tile_index(t, t->lo[0] - WAVE_GHOST, y, z);
            TMK_EACH_VECTOR (x, 0, t->step[1]) {
                const tmk_medium m = medium_load(row + x, t->padded_cells, TMK_LANES);
                tmk_vec per_capacity[SYS_CAPACITIES + 1];
                wave_put_cell(&w, WAVE_CELLS, start + x,
                              wave_cell_from(w.constants,
                                             state_load(row + x, state_offsets(t->padded_cells)),
                                             &m, per_capacity));
                TMK_UNROLLED (n, SYS_CAPACITIES)
                    v_store(wave_array(&w, WAVE_PER_CAPACITY + n, start + x), per_capacity[n]);
                TMK_UNROLLED (d, TMK_DIM)
                    TMK_UNROLLED (v, SYS_FACE_VALUES)
                        v_store(wave_array(&w, WAVE_FACES + d * SYS_FACE_VALUES + v, start + x),
                                medium_face(&m, d, 0, v));
                if (SYS_FACE_VALUES > 0)
                    v_store(wave_array(&w, WAVE_WALL, start + x),
                            m.q[SYS_MEDIUM - (SYS_MEDIUM > 0)]);
            }
        }
}

TMK_INLINE void wave_find_fluctuations(const wave_job *job, int dir) {
    const wave_job w = *job;
    const int solver = w.scheme->solver;
    const bool shock_fix = w.shock_fix;
    WAVE_EACH (i, w.lo, w.hi + w.tile.step[dir]) {
        const tmk_face face = wave_face(&w, dir, i);
        tmk_fan fan =
            wave_split(w.constants, solver, wave_cell_on_face(&w, dir, 1, i - w.tile.step[dir]),
                       wave_cell_on_face(&w, dir, 0, i), &face, dir);
        tmk_vec half = v_set(0.5);
        if (shock_fix && wave_may_cross_shock(&w, dir, i)) {
            tmk_state damping = fan.damping;
            half -= 0.5 * wave_fix_shock(job, dir, i, &damping);
            fan.damping = damping;
        }
        const tmk_state speed = sys_wave_speeds(fan.basis);
        tmk_state amdq, apdq;
        TMK_UNROLLED (p, SYS_COMPONENTS) {
            amdq.q[p] = (0.5 * fan.strength.q[p]) * (speed.q[p] - fan.damping.q[p]);
            apdq.q[p] = (0.5 * fan.strength.q[p]) * (speed.q[p] + fan.damping.q[p]);
        }
        wave_put(&w, WAVE_AMDQ, dir, i,
                 wave_to_grid(&face, dir, sys_sum_waves(w.constants, fan.basis, amdq)));
        wave_put(&w, WAVE_APDQ, dir, i,
                 wave_to_grid(&face, dir, sys_sum_waves(w.constants, fan.basis, apdq)));
        wave_put(&w, WAVE_STRENGTHS, 0, i, fan.strength);
        wave_put_cell(&w, WAVE_BASES + dir * WAVE_CELL_SIZE, i, fan.basis);
        v_store(wave_array(&w, WAVE_SHARP, i), v_select(fan.sharp, half, v_set(0)));
    }
}

/* A curved wall's ghost cells are no exact mirror, so all but its pressure is taken out. */
TMK_INLINE tmk_state wave_close_wall(const wave_job *w, int dir, ptrdiff_t i, tmk_state flux) {
    TMK_UNROLLED (c, SYS_FACE_VALUES == TMK_NORMALS ? SYS_COMPONENTS : 0)
        if (c != SYS_VELOCITY)
            flux.q[c] = v_select(wave_is_wall(w, dir, i), v_set(0), flux.q[c]);
    return flux;
}

TMK_INLINE void wave_find_corrections(const wave_job *job, int dir) {
    const wave_job w = *job;
    const ptrdiff_t step = w.tile.step[dir];
    const int limiter = ((const tmk_wave_options *)w.scheme->options)->limiter;
    WAVE_EACH (i, w.lo + step, w.hi) {
        const tmk_face face = wave_face(&w, dir, i);
        const tmk_basis basis = wave_get_cell(&w, WAVE_BASES + dir * WAVE_CELL_SIZE, i);
        const tmk_state speed = sys_wave_speeds(basis),
                        below = wave_get(&w, WAVE_STRENGTHS, 0, i - step),
                        above = wave_get(&w, WAVE_STRENGTHS, 0, i + step);
        const tmk_vec half = v_load(wave_array(&w, WAVE_SHARP, i));
        /* With one capacity for all variables, speeds have yet to be divided by it. */
        tmk_vec nu = w.nu[dir] * face.length;
        if (SYS_CAPACITIES == 1)
            nu *= 0.5 * (v_load(wave_array(&w, WAVE_PER_CAPACITY, i - step)) +
                         v_load(wave_array(&w, WAVE_PER_CAPACITY, i)));
        tmk_state a = wave_get(&w, WAVE_STRENGTHS, 0, i), weight;
        TMK_UNROLLED (p, SYS_COMPONENTS) {
            const tmk_vec abs_s = v_abs(speed.q[p]);
            weight.q[p] = (half * abs_s) * (1 - nu * abs_s);
            a.q[p] = weight.q[p] *
                     limiter_apply(limiter, a.q[p],
                                   v_select(v_positive(speed.q[p]), below.q[p], above.q[p]));
        }
        const tmk_vec share =
            w.shock_fix ? wave_hypersonic_share(&w, &face, dir, i, basis) : v_set(0);
        if (w.shock_fix && v_any(v_positive(share)))
            a = hypersonic_blend(share, a, wave_hypersonic_parts(job, dir, i, weight, nu));
        wave_put(&w, WAVE_CORRECTIONS, dir, i,
                 wave_to_grid(&face, dir,
                              wave_close_wall(&w, dir, i, sys_sum_waves(w.constants, basis, a))));
    }
}

#endif
