/* The coarse-fine fix-up in fluctuation form: equation (4.2) of Berger and LeVeque (1998).
 *
 * There may be no flux, but there is its difference from the flux of any other state: the total
 * fluctuation between the two. Both levels give their flux registers what crosses a face, measured
 * from one reference, the coarse cell's state at the start of its step. Reflux then needs only to
 * subtract, and conserves exactly whenever the equations are conservative. */
#ifndef TMK_SCHEMES_WAVE_FIXUP_H
#define TMK_SCHEMES_WAVE_FIXUP_H

#include "schemes/wave/gravity.h"

enum { WAVE_STATE = SYS_COMPONENTS + SYS_MEDIUM };

/* Scattered cells, collected into the lanes of vectors. */
typedef struct {
    double reference[WAVE_STATE][TMK_LANES], cell[WAVE_STATE][TMK_LANES], face[2][TMK_LANES];
} wave_lanes;

TMK_INLINE tmk_cell wave_lane_cell(sys_constants k, const double *values) {
    const tmk_medium m = medium_load(values, TMK_LANES, TMK_LANES);
    tmk_vec per_capacity[SYS_CAPACITIES + 1];
    return wave_cell_from(k, state_load(values, state_offsets(TMK_LANES)), &m, per_capacity);
}

/* Every solver's fluctuations have the same total. */
static void wave_total_fluctuation(sys_constants k, int dir, const wave_lanes *lanes, bool carry,
                                   double *total) {
    const tmk_face face = face_from(v_load(lanes->face[0]), v_load(lanes->face[1]));
    const tmk_cell reference = wave_lane_cell(k, (const double *)lanes->reference),
                   cell = wave_lane_cell(k, (const double *)lanes->cell);
    TMK_UNROLLED (d, TMK_DIM) {
        if (d != dir)
            continue;
        const tmk_fan fan = wave_split(k, 0, reference, cell, &face, d);
        tmk_state a = sys_wave_speeds(fan.basis);
        TMK_UNROLLED (p, SYS_COMPONENTS)
            a.q[p] *= fan.strength.q[p];
        const tmk_state carried = wave_carried(k, carry ? face.flow : v_set(0), reference.q);
        state_store(total, state_offsets(TMK_LANES),
                    state_add(wave_to_grid(&face, d, sys_sum_waves(k, fan.basis, a)), carried));
    }
}

static void wave_flux_change(const tmk_scheme *scheme, int dir, int side, const double *from,
                             const double *to, double *change) {
    wave_lanes lanes = {0};
    double total[SYS_COMPONENTS * TMK_LANES];
    for (int c = 0; c < WAVE_STATE; c++) {
        lanes.reference[c][0] = from[c];
        lanes.cell[c][0] = to[c];
    }
    for (int v = 0; v < SYS_FACE_VALUES; v++)
        lanes.face[v][0] =
            from[SYS_COMPONENTS + SYS_CAPACITIES + (2 * dir + side) * SYS_FACE_VALUES + v];
    wave_total_fluctuation(sys_prepare(scheme->system, 0), dir, &lanes, false, total);
    for (ptrdiff_t c = 0; c < SYS_COMPONENTS; c++)
        change[c] = total[c * TMK_LANES];
}

/* The coarse cell of a face is a valid one on the coarse level, and a ghost on the fine level. */
static void wave_collect_lane(const wave_job *w, const tmk_flux_register *reg, const int face[3],
                              int lane, wave_lanes *lanes) {
    const tmk_tile *t = &w->tile;
    int at[3] = {face[0], face[1], face[2]};
    at[reg->dir] -= reg->coarse_below;
    const bool ghost = at[reg->dir] < 0 || at[reg->dir] == w->patch->n[reg->dir];
    const double *cell = w->patch->padded + tile_padded_index(t, at[0], at[1], at[2]);
    const double *reference = ghost ? cell + w->patch->coarse_state * t->padded_cells
                                    : w->patch->base + patch_index(w->patch, at[0], at[1], at[2]);
    for (int c = 0; c < WAVE_STATE; c++) {
        lanes->cell[c][lane] = cell[c * t->padded_cells];
        lanes->reference[c][lane] = reference[c * (ghost ? t->padded_cells : t->patch_cells)];
    }
    if (gravity_acts(w->patch))
        wave_move_to_face(w, reg->dir, reg->coarse_below, tile_index(t, at[0], at[1], at[2]),
                          (double *)lanes->cell + lane);
    for (int v = 0; v < SYS_FACE_VALUES; v++)
        lanes->face[v][lane] = *wave_array(w, WAVE_FACES + reg->dir * SYS_FACE_VALUES + v,
                                           tile_index(t, face[0], face[1], face[2]));
}

static void wave_register_faces(const wave_job *w, const tmk_flux_register *reg, int faces[][3],
                                int count) {
    wave_lanes lanes;
    double total[SYS_COMPONENTS * TMK_LANES];
    for (int lane = 0; lane < TMK_LANES; lane++)
        wave_collect_lane(w, reg, faces[TMK_MIN(lane, count - 1)], lane, &lanes);
    wave_total_fluctuation(w->constants, reg->dir, &lanes, true, total);
    for (int lane = 0; lane < count; lane++) {
        const int *f = faces[lane];
        const ptrdiff_t i = tile_index(&w->tile, f[0], f[1], f[2]);
        if (gravity_acts(w->patch) && w->patch->registers_potential)
            register_add(
                reg, f[0], f[1], f[2], GRAVITY_ENERGY,
                w->patch->dt *
                    wave_potential_flux(w, reg->dir, i, (const double *)lanes.reference + lane));
        for (int c = 0; c < SYS_COMPONENTS; c++) {
            const int array = reg->dir * SYS_COMPONENTS + c;
            const double fluctuation = reg->coarse_below ? *wave_array(w, WAVE_AMDQ + array, i)
                                                         : -*wave_array(w, WAVE_APDQ + array, i);
            register_add(reg, f[0], f[1], f[2], c,
                         w->patch->dt * (total[c * TMK_LANES + lane] + fluctuation +
                                         *wave_array(w, WAVE_CORRECTIONS + array, i)));
        }
    }
}

static void wave_register_fluxes(const wave_job *w, const tmk_flux_register *reg) {
    tmk_faces part = faces_of(w->patch, reg->dir, w->tile.lo, w->tile.n);
    int faces[TMK_LANES][3], count = 0;
    if (!faces_meet_register(&part, reg))
        return;
    for (int z = part.lo[2]; z < part.hi[2]; z++)
        for (int y = part.lo[1]; y < part.hi[1]; y++)
            for (int x = part.lo[0]; x < part.hi[0]; x++) {
                faces[count][0] = x;
                faces[count][1] = y;
                faces[count][2] = z;
                count = (count + 1) % TMK_LANES;
                if (count == 0)
                    wave_register_faces(w, reg, faces, TMK_LANES);
            }
    if (count > 0)
        wave_register_faces(w, reg, faces, count);
}

#endif
