/* The pressure of a gas in a strong field, for ctu, split and muscl.
 *
 * Where the plasma beta is low, the pressure is a small difference of large energies, and their
 * errors swamp it. So there it is also found from its own equation,
 *
 *     Dp/Dt = -gamma p div u,
 *
 * and the total energy gives way (after Balsara and Spicer 1999). It is believed only for heating
 * that a shock or hotter gas nearby could explain. This needs no variable of its own.
 *
 * It needs two ghost cells. LOW_BETA goes into a tmk_scheme. */
#ifndef TMK_SCHEMES_LOW_BETA_H
#define TMK_SCHEMES_LOW_BETA_H

#include "physics/chosen.h"
#include "schemes/tiling.h"

#include <string.h>

#ifdef SYS_FIELD
/* A shock may heat the gas by so many times rho du^3 dt / dx, where du is the fall in velocity over
 * two cells. A smaller share of the pressure than the second is left alone. */
static const double low_beta_heating = 3, low_beta_tolerance = 1e-6;

typedef struct {
    sys_constants constants;
    const tmk_patch *patch;
    ptrdiff_t step[3], cells; /* of the padded patch */
    double nu[3];             /* dt / dx */
} low_beta_job;

TMK_INLINE tmk_state low_beta_cell(const low_beta_job *j, ptrdiff_t i) {
    return sys_primitive(j->constants, state_load(j->patch->padded + i, state_offsets(j->cells)));
}

/* What a value loses by advection along a line of five cells, with limited slopes. */
TMK_INLINE tmk_vec low_beta_advect(const tmk_state line[5], int c, tmk_vec courant) {
    tmk_vec jump[4], slope[3];
    TMK_UNROLLED (m, 4)
        jump[m] = line[m + 1].q[c] - line[m].q[c];
    TMK_UNROLLED (m, 3)
        slope[m] = v_minmod(0.5 * (jump[m] + jump[m + 1]), 2 * v_minmod(jump[m], jump[m + 1]));
    const tmk_vec lag = 0.5 * (1 - v_abs(courant));
    return courant * v_select(v_positive(courant), jump[1] + lag * (slope[1] - slope[0]),
                              jump[2] - lag * (slope[2] - slope[1]));
}

/* What a cell's neighbourhood says of its step. Ranges hold the least and the most. */
typedef struct {
    tmk_vec density, pressure;         /* as advection alone would leave them */
    tmk_vec pressures[2], dilation[2]; /* the second is dt div u, by differences to either side */
    tmk_vec unevenness;                /* of the field, in space and time */
    tmk_vec convergence;               /* -2 dt div u */
} low_beta_survey;

TMK_INLINE low_beta_survey low_beta_look(const low_beta_job *j, ptrdiff_t i, tmk_state before,
                                         tmk_state after) {
    low_beta_survey s = {.pressures = {before.q[SYS_PRESSURE], before.q[SYS_PRESSURE]}};
    TMK_UNROLLED (d, TMK_DIM) {
        tmk_state line[5];
        TMK_UNROLLED (m, 5)
            line[m] = m == 2 ? before : low_beta_cell(j, i + (m - 2) * j->step[d]);
        const int u = SYS_VELOCITY + d;
        const tmk_vec courant = 0.5 * j->nu[d] * (before.q[u] + after.q[u]),
                      low = before.q[u] - line[1].q[u], high = line[3].q[u] - before.q[u],
                      change = v_abs(after.q[u] - before.q[u]);
        s.density -= low_beta_advect(line, SYS_DENSITY, courant);
        s.pressure -= low_beta_advect(line, SYS_PRESSURE, courant);
        s.pressures[0] =
            v_min(s.pressures[0], v_min(line[1].q[SYS_PRESSURE], line[3].q[SYS_PRESSURE]));
        s.pressures[1] =
            v_max(s.pressures[1], v_max(line[1].q[SYS_PRESSURE], line[3].q[SYS_PRESSURE]));
        s.dilation[0] += j->nu[d] * (v_min(low, high) - change);
        s.dilation[1] += j->nu[d] * (v_max(low, high) + change);
        TMK_UNROLLED (c, 3) {
            const tmk_vec b = before.q[SYS_FIELD + c];
            s.unevenness +=
                (v_abs(line[1].q[SYS_FIELD + c] - b) + v_abs(line[3].q[SYS_FIELD + c] - b)) +
                v_abs(after.q[SYS_FIELD + c] - b);
        }
        s.convergence -= j->nu[d] * (low + high);
    }
    s.density += before.q[SYS_DENSITY];
    s.pressure = v_min(v_max(s.pressure + before.q[SYS_PRESSURE], s.pressures[0]), s.pressures[1]);
    return s;
}

/* The method's own density gives the compression, but for what the velocities rule out, as at a
 * contact. With x = tanh(ln(compression) / 2), the pressure grows by (1 + gamma x) / (1 - gamma x).
 */
TMK_INLINE tmk_vec low_beta_pressure(const low_beta_job *j, ptrdiff_t i, tmk_state before,
                                     tmk_state after) {
    const low_beta_survey s = low_beta_look(j, i, before, after);
    const tmk_vec rho = after.q[SYS_DENSITY],
                  advected = v_max(s.density, 0.1 * before.q[SYS_DENSITY]),
                  x = v_min(v_max((rho - advected) / (rho + advected), -0.5 * s.dilation[1]),
                            -0.5 * s.dilation[0]),
                  gamma_x =
                      v_min(v_max(eos_bulk_modulus(j->constants.eos, x), v_set(-0.5)), v_set(0.5)),
                  adiabatic = s.pressure * (1 + gamma_x) / (1 - gamma_x);
    const double nu = patch_largest_nu(j->patch);
    const tmk_vec fall = v_max(s.convergence / nu, v_set(0)),
                  heating = eos_pressure(j->constants.eos,
                                         low_beta_heating * nu * rho * fall * fall * fall),
                  mixing = v_max(s.pressures[1] - 2 * before.q[SYS_PRESSURE], v_set(0)) * nu *
                           eos_sound_speed(j->constants.eos, before.q[SYS_DENSITY], s.pressures[1]);
    /* A field that is nearly uniform can have done only so much harm. */
    const tmk_vec found = after.q[SYS_PRESSURE],
                  harm = eos_pressure(j->constants.eos,
                                      v_sqrt(2 * mhd_magnetic_pressure(before)) * s.unevenness);
    return v_min(v_max(v_max(v_min(found, adiabatic + heating + mixing), adiabatic), found - harm),
                 found + harm);
}

/* Apart from the loop that looks for such cells, which it would slow. */
__attribute__((noinline)) static tmk_vec
low_beta_gain(const low_beta_job *j, ptrdiff_t i, double *next, ptrdiff_t count, tmk_mask weak) {
    const int *n = j->patch->n;
    const tmk_offsets to = state_offsets((ptrdiff_t)n[0] * n[1] * n[2]);
    const tmk_state u = state_load_some(next, to, count), after = sys_primitive(j->constants, u);
    const tmk_vec pressure = low_beta_pressure(j, i, low_beta_cell(j, i), after),
                  change = pressure - after.q[SYS_PRESSURE];
    const tmk_mask needed =
        weak & v_positive(u.q[SYS_DENSITY]) &
        v_gt(v_abs(change), low_beta_tolerance * pressure + 1e-14 * u.q[SYS_ENERGY]);
    const tmk_vec energy = v_select(
        needed, u.q[SYS_ENERGY] + eos_internal_energy(j->constants.eos, change), u.q[SYS_ENERGY]);
    v_store_some(next + to.at[SYS_ENERGY], energy, count);
    return v_select(needed, energy - u.q[SYS_ENERGY], v_set(0));
}

/* tmk_scheme.keep_pressure. */
static bool low_beta_keep_pressure(const tmk_scheme *scheme, const tmk_patch *patch,
                                   double *gains) {
    low_beta_job j = {sys_prepare(scheme->system, patch->signal_speed), patch, .cells = 1};
    const int *n = patch->n;
    ptrdiff_t origin = 0;
    for (int d = 0; d < TMK_DIM; d++) {
        j.step[d] = j.cells;
        j.nu[d] = patch->dt / patch->dx[d];
        origin += scheme->ghost * j.cells;
        j.cells *= n[d] + 2 * scheme->ghost;
    }
    bool found = false;
    for (int z = 0; z < n[2]; z++)
        for (int y = 0; y < n[1]; y++)
            for (int x = 0; x < n[0]; x += TMK_LANES) {
                const ptrdiff_t i = origin + x + y * j.step[1] + z * j.step[2],
                                place = patch_index(patch, x, y, z);
                const tmk_mask weak = mhd_holds_low_beta(
                    j.constants, state_load(patch->padded + i, state_offsets(j.cells)));
                if (!v_any(weak))
                    continue;
                if (!found)
                    memset(gains, 0, (size_t)n[0] * (size_t)n[1] * (size_t)n[2] * sizeof(double));
                found = true;
                v_store_some(gains + place,
                             low_beta_gain(&j, i, patch->next + place, n[0] - x, weak), n[0] - x);
            }
    return found;
}

#define LOW_BETA .keep_pressure = low_beta_keep_pressure
#else
#define LOW_BETA .keep_pressure = NULL
#endif

#endif
