/* The diffusion of schemes/shock_diffusion.h as a pass of its own over a patch, for the split
 * methods. It needs two ghost cells. SHOCK_FIX goes into a tmk_scheme. */
#ifndef TMK_SCHEMES_SHOCK_FIX_H
#define TMK_SCHEMES_SHOCK_FIX_H

#include "schemes/gravity.h"
#include "schemes/shock_diffusion.h"

#if defined SYS_GAS && TMK_DIM > 1
/* Few rows of cells along x have a shock, and only those are given their K. */
typedef struct {
    sys_constants constants;
    const tmk_patch *patch;
    int ghost;
    ptrdiff_t step[3], cells, origin; /* of the padded patch, and its first valid cell */
    ptrdiff_t rows[3];                /* between the rows of neighbours */
    double nu[3];                     /* dt / dx */
    double *strengths;                /* K dt / dx by direction, laid out as the padded patch */
    double *pressures;
    double *shocked; /* for each padded row, whether it has any */
} shock_job;

static inline ptrdiff_t shock_index(const shock_job *j, int x, int y, int z) {
    return j->origin + x + y * j->step[1] + z * j->step[2];
}

static inline double *shock_strengths(const shock_job *j, int dir, ptrdiff_t i) {
    return j->strengths + dir * (j->cells + TMK_SLACK) + i;
}

/* Of one of three planes in turn, from the cell that is two before the first valid one in x and y.
 */
static inline double *shock_pressures(const shock_job *j, int z) {
    return j->pressures + (TMK_DIM == 3 ? (z + 3) % 3 * j->step[2] : 0);
}

TMK_INLINE tmk_state shock_state(const shock_job *j, ptrdiff_t i) {
    return state_load(j->patch->padded + i, state_offsets(j->cells));
}

/* Finds the pressure in a plane, as far as a sensor reads it. */
static void shock_convert_plane(const shock_job *job, int z) {
    const shock_job j = *job;
    const int *n = j.patch->n, reach = z < -1 || z > n[2] ? 1 : 2;
    const ptrdiff_t first = shock_index(&j, -2, -reach, z);
    const ptrdiff_t corner = shock_index(&j, -2, -2, z);
    double *to = shock_pressures(&j, z);
    TMK_EACH_VECTOR (i, first, shock_index(&j, n[0] + 2, n[1] + reach - 1, z))
        v_store(to + (i - corner), sys_primitive(j.constants, shock_state(&j, i)).q[SYS_PRESSURE]);
}

TMK_INLINE shock_side shock_side_at(const shock_job *j, int dir, ptrdiff_t i,
                                    const double *pressure) {
    const tmk_vec density = v_load(j->patch->padded + i);
    return (shock_side){density,
                        v_load(j->patch->padded + (SYS_VELOCITY + dir) * j->cells + i) / density,
                        v_load(pressure)};
}

/* A quick test on the density alone, without which a plane has no shock. */
static bool shock_may_be_in_plane(const shock_job *job, int z) {
    const shock_job j = *job;
    for (int y = -1; y <= j.patch->n[1]; y++) {
        const double *density = j.patch->padded + shock_index(&j, -1, y, z);
        tmk_vec excess = v_set(-1);
        TMK_EACH_VECTOR (x, 0, j.patch->n[0] + 2)
            TMK_UNROLLED (d, TMK_DIM)
                excess = v_max(shock_excess(v_load(density + x - j.step[d]),
                                            v_load(density + x + j.step[d]), shock_density_ratio),
                               excess);
        if (v_any(v_positive(excess)))
            return true;
    }
    return false;
}

/* For a row from one cell before the patch to one after it. Returns whether it has a shock. */
static bool shock_sense_row(const shock_job *job, int y, int z) {
    const shock_job j = *job;
    const ptrdiff_t first = shock_index(&j, -1, y, z), place = first - shock_index(&j, -2, -2, z),
                    count = j.patch->n[0] + 2;
    const double *pressures[TMK_DIM][2];
    TMK_UNROLLED (d, TMK_DIM)
        TMK_UNROLLED (side, 2)
            pressures[d][side] = d == 2
                                     ? shock_pressures(&j, z + 2 * side - 1) + place
                                     : shock_pressures(&j, z) + place + (2 * side - 1) * j.step[d];
    bool found = false;
    TMK_EACH_VECTOR (x, 0, count) {
        tmk_vec excess = v_set(-1), along[3] = {0}, diffusion[TMK_DIM];
        TMK_UNROLLED (d, TMK_DIM)
            excess = v_max(shock_excess(v_load(pressures[d][0] + x), v_load(pressures[d][1] + x),
                                        shock_pressure_ratio),
                           excess);
        if (TMK_LIKELY(!v_any(v_positive(excess))))
            continue;
        const ptrdiff_t i = first + x;
        TMK_UNROLLED (d, TMK_DIM)
            along[d] = shock_strength(shock_side_at(&j, d, i - j.step[d], pressures[d][0] + x),
                                      shock_side_at(&j, d, i + j.step[d], pressures[d][1] + x));
        for (int d = 0; d < TMK_DIM && !found; d++)
            TMK_EACH_VECTOR (k, first, first + count)
                v_store(shock_strengths(&j, d, k), v_set(0));
        found = true;
        shock_diffusion(j.constants, j.nu, shock_state(&j, i), along, 0, diffusion);
        TMK_UNROLLED (d, TMK_DIM)
            v_store(shock_strengths(&j, d, i), diffusion[d]);
    }
    return found;
}

/* The stronger of the two cells at the low faces along `dir`, in a row that starts at `row`. */
TMK_INLINE tmk_vec shock_at_faces(const shock_job *j, int dir, ptrdiff_t row, ptrdiff_t i) {
    const ptrdiff_t before = row - j->rows[dir];
    return v_max(j->shocked[row] > 0 ? v_load(shock_strengths(j, dir, i)) : v_set(0),
                 j->shocked[before] > 0 ? v_load(shock_strengths(j, dir, i - j->step[dir]))
                                        : v_set(0));
}

/* dt / dx times the flux. */
TMK_INLINE tmk_state shock_flux(const shock_job *j, int dir, ptrdiff_t i, tmk_vec strength) {
    return state_select(
        v_positive(strength),
        state_scale(strength, state_sub(shock_state(j, i - j->step[dir]), shock_state(j, i))),
        (tmk_state){0});
}

static void shock_update_row(const shock_job *job, int y, int z) {
    const shock_job j = *job;
    const int *n = j.patch->n;
    const ptrdiff_t first = shock_index(&j, 0, y, z), row = first / j.step[1];
    const tmk_offsets to = state_offsets((ptrdiff_t)n[0] * n[1] * n[2]);
    bool near = j.shocked[row] > 0;
    for (int d = 1; d < TMK_DIM; d++)
        near = near || j.shocked[row - j.rows[d]] > 0 || j.shocked[row + j.rows[d]] > 0;
    for (ptrdiff_t x = 0; near && x < n[0]; x += TMK_LANES) {
        const ptrdiff_t i = first + x;
        tmk_vec low[TMK_DIM], high[TMK_DIM], sum = v_set(0);
        TMK_UNROLLED (d, TMK_DIM) {
            low[d] = shock_at_faces(&j, d, row, i);
            high[d] = shock_at_faces(&j, d, row + j.rows[d], i + j.step[d]);
            sum += low[d] + high[d];
        }
        if (!v_any(v_positive(sum)))
            continue;
        tmk_state gain = {0};
        TMK_UNROLLED (d, TMK_DIM) {
            const tmk_state in = shock_flux(&j, d, i, low[d]),
                            out = shock_flux(&j, d, i + j.step[d], high[d]);
            gain = state_add(gain, state_sub(in, out));
            if (gravity_acts_along(j.patch, d))
                gain.q[SYS_ENERGY] -= gravity_work(gravity_line_of(j.patch, j.ghost, d), i,
                                                   in.q[SYS_DENSITY], out.q[SYS_DENSITY]);
        }
        double *next = j.patch->next + patch_index(j.patch, 0, y, z) + x;
        state_store_some(next, to, state_add(state_load_some(next, to, n[0] - x), gain), n[0] - x);
    }
}

static void shock_register_fluxes(const shock_job *j, const tmk_flux_register *reg) {
    for (int z = reg->lo[2]; z < reg->lo[2] + reg->n[2]; z++)
        for (int y = reg->lo[1]; y < reg->lo[1] + reg->n[1]; y++)
            for (int x = reg->lo[0], end = x + reg->n[0]; x < end; x += TMK_LANES) {
                const ptrdiff_t i = shock_index(j, x, y, z);
                const tmk_vec strength = shock_at_faces(j, reg->dir, i / j->step[1], i);
                if (!v_any(v_positive(strength)))
                    continue;
                const tmk_state flux = shock_flux(j, reg->dir, i, strength);
                for (int c = 0; c < SYS_COMPONENTS; c++)
                    for (int lane = 0; lane < TMK_MIN(TMK_LANES, end - x); lane++)
                        register_add(reg, x + lane, y, z, c,
                                     j->patch->dx[reg->dir] * flux.q[c][lane]);
            }
}

static void shock_fix(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    shock_job j = {sys_prepare(scheme->system, patch->signal_speed), patch, scheme->ghost,
                   .cells = 1};
    for (int d = 0; d < TMK_DIM; d++) {
        j.step[d] = j.cells;
        j.origin += scheme->ghost * j.cells;
        j.cells *= patch->n[d] + 2 * scheme->ghost;
    }
    for (int d = 0; d < TMK_DIM; d++) {
        j.rows[d] = j.step[d] / j.step[1];
        j.nu[d] = patch->dt / patch->dx[d];
    }
    j.strengths = work;
    j.shocked = shock_strengths(&j, TMK_DIM, 0);
    j.pressures = j.shocked + j.cells / j.step[1];
    const int halo = TMK_DIM > 2;
    bool found = false;
    for (int z = -halo, converted = -3; z < patch->n[2] + halo; z++) {
        const bool suspect = shock_may_be_in_plane(&j, z);
        for (int plane = TMK_MAX(converted + 1, z - halo); plane <= z + halo && suspect; plane++)
            shock_convert_plane(&j, converted = plane);
        for (int y = -1; y <= patch->n[1]; y++) {
            const bool shocked = suspect && shock_sense_row(&j, y, z);
            j.shocked[shock_index(&j, -1, y, z) / j.step[1]] = shocked;
            found = found || shocked;
        }
        for (int y = 0; y < patch->n[1] && found && z >= halo; y++)
            shock_update_row(&j, y, z - halo);
    }
    for (int r = 0; r < patch->register_count && found; r++)
        shock_register_fluxes(&j, &patch->registers[r]);
}

#define SHOCK_FIX SHOCK_DIFFUSION, .fix_shocks = shock_fix
#else
#define SHOCK_FIX SHOCK_DIFFUSION
#endif

#endif
