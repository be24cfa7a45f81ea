/* The cure of the carbuncle and of odd-even decoupling (Quirk 1994), for ctu, split and muscl.
 *
 * A solver that keeps contacts sharp does not damp differences in entropy and shear along a shock,
 * and a shock that lies along the grid feeds them. So each face that lies across a strong shock
 * gains the flux
 *
 *     F = -K (U[i] - U[i - 1]),   K = k s,
 *
 * where s is the shock's strength along the other directions, and K is the larger of the face's two
 * cells'. For stability K dt / dx is at most a share of 1 - nu, where nu is the cell's largest
 * Courant number. A flow along one axis has no such flux.
 *
 * It needs a gas's contract of state, and two ghost cells. SHOCK_FIX goes into a tmk_scheme. */
#ifndef TMK_SCHEMES_SHOCK_FIX_H
#define TMK_SCHEMES_SHOCK_FIX_H

#include "physics/chosen.h"
#include "physics/medium.h"
#include "schemes/gravity.h"
#include "schemes/shock_sensor.h"

#if defined SYS_GAS && TMK_DIM > 1
/* k, and the share of 1 - nu. From 1 / (2 (dim - 1)) on, ctu would amplify differences that
 * alternate in every direction. */
static const double shock_coefficient = 0.3, shock_share = TMK_DIM == 2 ? 0.48 : 0.2;

/* Few rows of cells along x have a shock, and only those are given their K. */
typedef struct {
    sys_constants constants;
    const tmk_patch *patch;
    int ghost;
    ptrdiff_t step[3], cells, origin; /* of the padded patch, and its first valid cell */
    ptrdiff_t rows[3];                /* between the rows of neighbours */
    double nu[3];                     /* dt / dx */
    double *strengths;                /* K dt / dx by direction, laid out as the padded patch */
    double *shocked;                  /* for each padded row, whether it has any */
} shock_job;

static inline ptrdiff_t shock_index(const shock_job *j, int x, int y, int z) {
    return j->origin + x + y * j->step[1] + z * j->step[2];
}

static inline double *shock_strengths(const shock_job *j, int dir, ptrdiff_t i) {
    return j->strengths + dir * (j->cells + TMK_SLACK) + i;
}

TMK_INLINE tmk_state shock_state(const shock_job *j, ptrdiff_t i) {
    return state_load(j->patch->padded + i, state_offsets(j->cells));
}

/* A quick test, which the strength cannot pass unless this does. */
TMK_INLINE bool shock_may_be(const shock_job *j, ptrdiff_t i) {
    tmk_vec excess = v_set(-1);
    TMK_UNROLLED (d, TMK_DIM) {
        const double *density = j->patch->padded + i;
        excess = v_max(shock_excess(v_load(density - j->step[d]), v_load(density + j->step[d]),
                                    shock_density_ratio),
                       excess);
    }
    return v_any(v_positive(excess));
}

TMK_INLINE tmk_vec shock_along(const shock_job *j, int dir, ptrdiff_t i) {
    shock_side sides[2];
    TMK_UNROLLED (side, 2) {
        const tmk_state w =
            sys_primitive(j->constants, shock_state(j, i + (2 * side - 1) * j->step[dir]));
        sides[side] = (shock_side){w.q[SYS_DENSITY], w.q[SYS_VELOCITY + dir], w.q[SYS_PRESSURE]};
    }
    return shock_strength(sides[0], sides[1]);
}

/* For a row from one cell before the patch to one after it. Returns whether it has a shock. */
static bool shock_sense_row(const shock_job *job, ptrdiff_t first) {
    const shock_job j = *job;
    const ptrdiff_t end = first + j.patch->n[0] + 2;
    bool suspect = false, found = false;
    TMK_EACH_VECTOR (i, first, end)
        suspect |= shock_may_be(&j, i);
    if (!suspect)
        return false;
    TMK_EACH_VECTOR (i, first, end) {
        tmk_vec along[3] = {0}, speed[TMK_DIM] = {0};
        if (shock_may_be(&j, i))
            TMK_UNROLLED (d, TMK_DIM)
                along[d] = shock_along(&j, d, i);
        if (v_any(v_positive(along[0] + along[1] + along[2]))) {
            sys_speeds(j.constants, shock_state(&j, i), &(tmk_medium){0}, speed);
            found = true;
        }
        tmk_vec courant = v_set(0);
        TMK_UNROLLED (d, TMK_DIM)
            courant = v_max(j.nu[d] * speed[d], courant);
        const tmk_vec room = v_max(shock_share * (1 - courant), v_set(0));
        TMK_UNROLLED (d, TMK_DIM)
            v_store(shock_strengths(&j, d, i),
                    v_min(shock_coefficient * j.nu[d] * (along[(d + 1) % 3] + along[(d + 2) % 3]),
                          room));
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
    bool found = false;
    for (int z = -(TMK_DIM > 2); z < patch->n[2] + (TMK_DIM > 2); z++)
        for (int y = -1; y <= patch->n[1]; y++) {
            const ptrdiff_t first = shock_index(&j, -1, y, z);
            const bool shocked = shock_sense_row(&j, first);
            j.shocked[first / j.step[1]] = shocked;
            found = found || shocked;
        }
    if (!found)
        return;
    for (int z = 0; z < patch->n[2]; z++)
        for (int y = 0; y < patch->n[1]; y++)
            shock_update_row(&j, y, z);
    for (int r = 0; r < patch->register_count; r++)
        shock_register_fluxes(&j, &patch->registers[r]);
}

#define SHOCK_FIX .takes_shock_fix = true, .fix_shocks = shock_fix
#elif defined SYS_GAS
#define SHOCK_FIX .takes_shock_fix = true
#else
#define SHOCK_FIX .takes_shock_fix = false
#endif

#endif
