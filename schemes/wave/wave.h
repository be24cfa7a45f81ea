/* The wave-propagation method (LeVeque 1997), in the capacity form of Berger and LeVeque (1998),
 * equation (3.7) and section 5.2:
 *
 *     kappa q <- kappa q - dt/dx (A+ dq[low] + A- dq[high] + F[high] - F[low]) - ...
 *
 * Second order, and stable to a Courant number of one in each direction. It needs the contract
 * of waves, and no flux function. WAVE_SCHEME initialises its tmk_scheme.
 * Reading order: arrays.h, normal.h, transverse.h, gravity.h, fixup.h. */
#ifndef TMK_SCHEMES_WAVE_WAVE_H
#define TMK_SCHEMES_WAVE_WAVE_H

#include "physics/system_kernels.h"
#include "schemes/prolong.h"
#include "schemes/wave/fixup.h"
#include "schemes/wave/transverse.h"

/* Fluctuations and fluxes together amount to the flux form plus q div u at the old time. The
 * conservative form takes that away again; the colour form moves it to the middle of the step. */
TMK_INLINE tmk_state wave_loss(const wave_job *w, ptrdiff_t i) {
    tmk_state loss =
        wave_carried(w->constants, wave_divergence(w, i), wave_get(w, WAVE_CELLS, 0, i));
    TMK_UNROLLED (d, TMK_DIM)
        loss = state_add(loss, state_add(wave_first_order(w, d, i), wave_second_order(w, d, i)));
#ifdef SYS_HAS_FORMS
    if (w->constants.colour)
        loss = state_add(loss,
                         state_scale(0.5 * wave_divergence(w, i), wave_per_capacity(w, i, loss)));
#endif
    return gravity_acts(w->patch) ? state_add(loss, wave_gravity_loss(w, i, &loss)) : loss;
}

static void wave_update(const wave_job *job) {
    const wave_job w = *job;
    const tmk_tile *t = &w.tile;
    for (int z = t->lo[2]; z < t->lo[2] + t->n[2]; z++)
        for (int y = t->lo[1]; y < t->lo[1] + t->n[1]; y++) {
            const double *before = w.patch->padded + tile_padded_index(t, t->lo[0], y, z);
            double *next = w.patch->next + patch_index(w.patch, t->lo[0], y, z);
            const ptrdiff_t start = tile_index(t, t->lo[0], y, z);
            TMK_EACH_VECTOR (x, 0, t->n[0]) {
                const tmk_state after =
                    state_sub(state_load(before + x, state_offsets(t->padded_cells)),
                              wave_loss(&w, start + x));
                state_store_some(next + x, state_offsets(t->patch_cells),
                                 state_add(after, (tmk_state){0}), t->n[0]); /* no -0 */
            }
        }
}

static void wave_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    wave_job w = {.constants = sys_prepare(scheme->system, patch->signal_speed),
                  .scheme = scheme,
                  .patch = patch};
    w.work = work;
    for (int d = 0; d < TMK_DIM; d++)
        w.nu[d] = patch->dt / patch->dx[d];
    while (tile_next(patch, WAVE_GHOST, wave_tile_size, &w.tile)) {
        w.lo = 0;
        for (int d = 0; d < TMK_DIM; d++)
            w.lo += w.tile.step[d];
        w.hi = w.tile.cells - w.lo;
        wave_load_tile(&w);
        w.shock_fix = patch->shock_fix && wave_is_rough(&w);
        if (gravity_acts(patch))
            wave_load_gravity(&w);
        TMK_UNROLLED (d, TMK_DIM) {
            wave_find_fluctuations(&w, d);
            wave_find_corrections(&w, d);
        }
        if (TMK_DIM > 1 || SYS_FACE_VALUES == TMK_FLOW || gravity_acts(patch)) {
            wave_gather_changes(&w);
            TMK_UNROLLED (d, TMK_DIM == 3 ? 3 : 0)
                wave_turn_corners(&w, d);
            TMK_UNROLLED (d, TMK_DIM)
                wave_correct_transversely(&w, d);
        }
        wave_update(&w);
        for (int t = 0; t < patch->register_count; t++)
            wave_register_fluxes(&w, &patch->registers[t]);
    }
}

static size_t wave_work_size(const int n[3]) {
    (void)n;
    return (size_t)WAVE_ARRAYS * WAVE_STRIDE;
}

#define WAVE_SCHEME                                                                                \
    {                                                                                              \
        .name = "wave", .system = &system_table, .solvers = sys_wave_solver_names,                 \
        .ghost = WAVE_GHOST, .safe_cfl = 0.9, .cfl_limit = 1, .stages = 1,                         \
        .needs_coarse_state = true, .takes_medium = true, .keys = &tmk_wave_keys,                  \
        .work_size = wave_work_size, .advance = wave_advance, .flux_change = wave_flux_change,     \
        .prolong = prolong_linear, GRAVITY, .takes_shock_fix = WAVE_TAKES_SHOCK_FIX                \
    }

#endif
