/* Gravity in the wave-propagation method, in the manner of LeVeque (1998).
 *
 * Each Riemann problem is between the states that its cells would have on the face at rest, as
 * schemes/gravity.h gives them. A cell then loses, beside its fluctuations, the difference in flux
 * between its own two faces, and gravity's force and work. At rest all of these vanish. */
#ifndef TMK_SCHEMES_WAVE_GRAVITY_H
#define TMK_SCHEMES_WAVE_GRAVITY_H

#include "schemes/gravity.h"
#include "schemes/wave/arrays.h"

#ifdef SYS_GAS
static void wave_load_gravity(const wave_job *w) {
    const tmk_tile *t = &w->tile;
    for (int z = t->lo[2] - t->ghost[2]; z < t->lo[2] + t->n[2] + t->ghost[2]; z++)
        for (int y = t->lo[1] - t->ghost[1]; y < t->lo[1] + t->n[1] + t->ghost[1]; y++) {
            const ptrdiff_t from = tile_padded_index(t, t->lo[0] - WAVE_GHOST, y, z),
                            to = tile_index(t, t->lo[0] - WAVE_GHOST, y, z);
            TMK_UNROLLED (d, TMK_DIM) {
                const gravity_line g = gravity_line_of(w->patch, WAVE_GHOST, d);
                TMK_EACH_VECTOR (x, 0, t->step[1]) {
                    if (d == 0)
                        v_store(wave_array(w, WAVE_POTENTIAL, to + x),
                                v_load(g.potential + from + x));
                    v_store(wave_array(w, WAVE_HEADS + 2 * d, to + x), v_load(g.low + from + x));
                    v_store(wave_array(w, WAVE_HEADS + 2 * d + 1, to + x),
                            v_load(g.high + from + x));
                }
            }
        }
}

TMK_INLINE tmk_vec wave_head(const wave_job *w, int dir, int side, ptrdiff_t i) {
    return v_load(wave_array(w, WAVE_HEADS + 2 * dir + side, i));
}

/* What a cell's density and pressure gain on its low (side 0) or high (1) face. */
TMK_INLINE tmk_state wave_gains(const wave_job *w, int dir, int side, ptrdiff_t i) {
    const tmk_state own = wave_get(w, WAVE_CELLS, 0, i);
    return gravity_add_gain(
        (tmk_state){0},
        gravity_gain(wave_head(w, dir, side, i), own.q[SYS_DENSITY], own.q[SYS_PRESSURE],
                     euler_dot(own, own)),
        gravity_compliance(w->constants, own.q[SYS_DENSITY], own.q[SYS_PRESSURE]));
}

/* The same gains in the conserved variables. */
TMK_INLINE tmk_state wave_conserved_gains(const wave_job *w, tmk_state gains, ptrdiff_t i) {
    TMK_UNROLLED (d, TMK_DIM)
        gains.q[SYS_VELOCITY + d] = v_load(wave_array(w, WAVE_CELLS + SYS_VELOCITY + d, i));
    return sys_conserved(w->constants, gains);
}

/* A cell as one of its faces sees it. */
TMK_INLINE tmk_cell wave_cell_on_face(const wave_job *w, int dir, int side, ptrdiff_t i) {
    const tmk_cell cell = wave_get_cell(w, WAVE_CELLS, i);
    if (!gravity_acts_along(w->patch, dir))
        return cell;
    const tmk_state q = state_add(cell.q, wave_gains(w, dir, side, i));
    return euler_cell(w->constants, q,
                      eos_sound_speed(w->constants.eos, q.q[SYS_DENSITY], q.q[SYS_PRESSURE]));
}

/* Of a cell's own gas through a face. */
TMK_INLINE tmk_vec wave_normal_velocity(const wave_job *w, const tmk_face *face, int dir,
                                        ptrdiff_t i) {
    return face_rotate(face, dir, 1, wave_get(w, WAVE_CELLS, 0, i)).q[SYS_VELOCITY];
}

/* The loss along `dir` between a cell's own faces, without gravity itself. */
TMK_INLINE tmk_state wave_inner_loss(const wave_job *w, int dir, ptrdiff_t i) {
    tmk_state flux[2];
    TMK_UNROLLED (side, 2) {
        const tmk_face face = wave_face(w, dir, i + side * w->tile.step[dir]);
        const tmk_state gains = wave_gains(w, dir, side, i);
        const tmk_vec u = wave_normal_velocity(w, &face, dir, i);
        flux[side] = state_scale(u, face_rotate(&face, dir, 1, wave_conserved_gains(w, gains, i)));
        flux[side].q[SYS_VELOCITY] += gains.q[SYS_PRESSURE];
        flux[side].q[SYS_ENERGY] += u * gains.q[SYS_PRESSURE];
        flux[side] = wave_to_grid(&face, dir, flux[side]);
    }
    return state_scale(v_set(w->nu[dir]), state_sub(flux[1], flux[0]));
}

/* The flux of mass through face i: of the mean of its two sides alone, or the method's whole. */
TMK_INLINE tmk_vec wave_mass_flux(const wave_job *w, int dir, ptrdiff_t i, bool whole) {
    const tmk_face face = wave_face(w, dir, i);
    tmk_vec sides[2];
    TMK_UNROLLED (side, 2) {
        const ptrdiff_t cell = i - side * w->tile.step[dir];
        sides[side] = (v_load(wave_array(w, WAVE_CELLS + SYS_DENSITY, cell)) +
                       wave_gains(w, dir, side, cell).q[SYS_DENSITY]) *
                      wave_normal_velocity(w, &face, dir, cell);
    }
    const tmk_vec mean = 0.5 * face.length * (sides[0] + sides[1]);
    return whole ? mean +
                       0.5 * (wave_get(w, WAVE_AMDQ, dir, i).q[SYS_DENSITY] -
                              wave_get(w, WAVE_APDQ, dir, i).q[SYS_DENSITY]) +
                       wave_get(w, WAVE_CORRECTIONS, dir, i).q[SYS_DENSITY]
                 : mean;
}

/* Gravity's own part of the loss along `dir`. */
TMK_INLINE tmk_state wave_pull(const wave_job *w, int dir, ptrdiff_t i, tmk_vec density,
                               bool whole) {
    const gravity_line g = {wave_array(w, WAVE_POTENTIAL, 0), .step = w->tile.step[dir]};
    tmk_state weight[2] = {0};
    TMK_UNROLLED (side, 2) {
        const tmk_face face = wave_face(w, dir, i + side * g.step);
        weight[side].q[SYS_VELOCITY] = density * wave_head(w, dir, side, i);
        weight[side] = wave_to_grid(&face, dir, weight[side]);
    }
    tmk_state loss = state_sub(weight[1], weight[0]);
    loss.q[SYS_ENERGY] = gravity_work(g, i, wave_mass_flux(w, dir, i, whole),
                                      wave_mass_flux(w, dir, i + g.step, whole));
    return state_scale(v_set(w->nu[dir]), loss);
}

/* All that gravity adds to a cell's loss. Given what else it loses, this is of second order.
 * Otherwise it is the estimate that the fluxes must see. */
TMK_INLINE tmk_state wave_gravity_loss(const wave_job *w, ptrdiff_t i, const tmk_state *other) {
    tmk_state loss = {0};
    TMK_UNROLLED (d, TMK_DIM)
        if (gravity_acts_along(w->patch, d))
            loss = state_add(loss, wave_inner_loss(w, d, i));
    tmk_vec density = v_load(wave_array(w, WAVE_CELLS + SYS_DENSITY, i));
    if (other)
        density -= 0.5 * wave_per_capacity(w, i, state_add(*other, loss)).q[SYS_DENSITY];
    tmk_state pull = {0};
    TMK_UNROLLED (d, TMK_DIM)
        if (gravity_acts_along(w->patch, d))
            pull = state_add(pull, wave_pull(w, d, i, density, other != NULL));
    return state_add(loss, pull);
}

/* Takes a lane of a whole state, as a patch holds it, from cell i to one of its faces. */
static inline void wave_move_to_face(const wave_job *w, int dir, int side, ptrdiff_t i,
                                     double *state) {
    const double capacity = SYS_CAPACITIES > 0 ? state[(ptrdiff_t)SYS_COMPONENTS * TMK_LANES] : 1;
    const tmk_state gains = wave_conserved_gains(w, wave_gains(w, dir, side, i), i);
    for (ptrdiff_t c = 0; c < SYS_COMPONENTS; c++)
        state[c * TMK_LANES] += capacity * gains.q[c][0];
}

/* The potential energy that such a lane's own mass flux takes through face i. */
static inline double wave_potential_flux(const wave_job *w, int dir, ptrdiff_t i,
                                         const double *state) {
    const tmk_face face = wave_face(w, dir, i);
    const double capacity = SYS_CAPACITIES > 0 ? state[(ptrdiff_t)SYS_COMPONENTS * TMK_LANES] : 1;
    const tmk_state u =
        face_rotate(&face, dir, 1, state_load_some(state, state_offsets(TMK_LANES), 1));
    return 0.5 *
           (*wave_array(w, WAVE_POTENTIAL, i - w->tile.step[dir]) +
            *wave_array(w, WAVE_POTENTIAL, i)) *
           face.length[0] * u.q[SYS_VELOCITY][0] / capacity;
}
#else
#define wave_load_gravity(job) ((void)0)
#define wave_cell_on_face(job, dir, side, i) wave_get_cell(job, WAVE_CELLS, i)
#define wave_gravity_loss(job, i, other) ((tmk_state){0})
#define wave_move_to_face(job, dir, side, i, state) ((void)0)
#define wave_potential_flux(job, dir, i, state) 0
#endif

#endif
