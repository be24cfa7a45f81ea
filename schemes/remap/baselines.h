/* The two 1D baselines of Pember and Anderson (2001), whose cells move with the gas: the staggered
 * Lagrange step alone, and a second-order Godunov method in the mass coordinate.
 * LAGRANGE_SCHEME and LAGRANGE_GODUNOV_SCHEME initialise their tmk_scheme. */
#ifndef TMK_SCHEMES_REMAP_BASELINES_H
#define TMK_SCHEMES_REMAP_BASELINES_H

#undef TMK_DIM
#define TMK_DIM 1
#define SYS_LAGRANGIAN 1

#include "schemes/limiter.h"
#include "schemes/remap/lagrange.h"

#include "physics/system_kernels.h"

/* Repair would mix cells that must keep their mass, so one that has closed or lost its pressure is
 * made not finite. The step is then redone. */
TMK_INLINE void baseline_store(const remap_job *job, ptrdiff_t x, tmk_state u) {
    const tmk_tile *t = &job->tile;
    const ptrdiff_t i = tile_index(t, t->lo[0], 0, 0) + x;
    const double *before = job->patch->padded + tile_padded_index(t, t->lo[0], 0, 0) + x;
    const tmk_vec width = remap_get(job, REMAP_VOLUME, i),
                  moved = v_load(before + (SYS_COMPONENTS - 1) * t->padded_cells) /
                          remap_get(job, REMAP_WIDTH, i);
    u.q[SYS_COMPONENTS - 1] = width * (moved + job->patch->dx[0] * remap_mean(job, REMAP_SHIFT, i));
    u.q[SYS_ENERGY] = v_select(v_positive(width) & sys_admissible(u), u.q[SYS_ENERGY], v_set(NAN));
    double *next = job->patch->next + t->lo[0] + x;
    state_store_some(next, state_offsets(t->patch_cells), state_add(u, (tmk_state){0}), t->n[0]);
    v_store_some(next + SYS_COMPONENTS * t->patch_cells, width, t->n[0]);
}

static void baseline_staggered_step(const remap_job *job) {
    lagrange_step(job);
    TMK_EACH_VECTOR (x, 0, job->tile.n[0])
        baseline_store(job, x, remap_state(job, REMAP_GHOST + x));
}

enum {
    GODUNOV_VELOCITY = REMAP_CORNERS,
    GODUNOV_PRESSURE = REMAP_CORNERS + 2,
    GODUNOV_FACE_PRESSURE
};

typedef struct {
    tmk_vec density, velocity, pressure;
} baseline_edge;

TMK_INLINE gravity_pair baseline_gains(const remap_job *job, ptrdiff_t i) {
    if (!gravity_acts(job->patch))
        return (gravity_pair){0};
    return gravity_gains((gravity_line){.low = job->work + (ptrdiff_t)REMAP_HEADS * REMAP_STRIDE,
                                        .high = job->work + (REMAP_HEADS + 1L) * REMAP_STRIDE},
                         i, remap_get(job, REMAP_MASS, i), remap_get(job, GODUNOV_PRESSURE, i),
                         v_set(0));
}

/* The force on a cell, downward. */
TMK_INLINE tmk_vec baseline_weight(const remap_job *job, ptrdiff_t i) {
    return gravity_acts(job->patch) ? remap_weight(job, 0, 1, i) - remap_weight(job, 0, 0, i)
                                    : v_set(0);
}

/* On cell i's low (-1) or high (1) face, half a step on, for an ideal gas. */
TMK_INLINE baseline_edge baseline_trace(const remap_job *job, ptrdiff_t i, double side) {
    const tmk_vec mass = remap_get(job, REMAP_MASS, i), rho = mass / remap_get(job, REMAP_WIDTH, i),
                  u = remap_get(job, GODUNOV_VELOCITY, i), p = remap_get(job, GODUNOV_PRESSURE, i);
    const gravity_pair gains = baseline_gains(job, i);
    const tmk_profile velocity = limiter_profile(job->options->limiter, 0,
                                                 remap_get(job, GODUNOV_VELOCITY, i - 1), u,
                                                 remap_get(job, GODUNOV_VELOCITY, i + 1)),
                      pressure = limiter_profile(job->options->limiter, 0,
                                                 remap_get(job, GODUNOV_PRESSURE, i - 1) +
                                                     (baseline_gains(job, i - 1).high - gains.low),
                                                 p,
                                                 remap_get(job, GODUNOV_PRESSURE, i + 1) +
                                                     (baseline_gains(job, i + 1).low - gains.high));
    const tmk_vec du = velocity.high - u, dp = pressure.high - p,
                  nu = job->patch->dt / job->patch->dx[0] / mass;
    return (baseline_edge){
        rho, u + side * du - nu * (dp + 0.5 * ((gains.high - gains.low) + baseline_weight(job, i))),
        v_max((p + (side > 0 ? gains.high : gains.low)) + side * dp -
                  nu * job->constants.eos.gamma * p * rho * du,
              0.1 * p)};
}

/* Each face's velocity and pressure come from four iterations of the two-shock approximation. */
static void baseline_godunov_step(const remap_job *job) {
    const tmk_eos eos = job->constants.eos;
    const double nu = job->patch->dt / job->patch->dx[0];
    REMAP_EACH (i, job)
        remap_put(job, GODUNOV_PRESSURE, i,
                  eos_pressure(eos, remap_get(job, REMAP_START_ENERGY, i)) *
                      remap_get(job, REMAP_MASS, i) / remap_get(job, REMAP_WIDTH, i));
    REMAP_EACH (i, job) {
        const baseline_edge l = baseline_trace(job, i - 1, 1), r = baseline_trace(job, i, -1);
        tmk_vec p = 0.5 * (l.pressure + r.pressure), u = v_set(0);
        for (int pass = 0; pass < 4; pass++) {
            const tmk_vec zl = eos_shock_impedance(eos, l.density, l.pressure, p),
                          zr = eos_shock_impedance(eos, r.density, r.pressure, p),
                          per_z = 1 / (zl + zr);
            u = ((zl * l.velocity + zr * r.velocity) + (l.pressure - r.pressure)) * per_z;
            p = v_max(((zr * l.pressure + zl * r.pressure) + zl * zr * (l.velocity - r.velocity)) *
                          per_z,
                      v_set(0));
        }
        remap_put(job, REMAP_SHIFT, i, nu * u);
        remap_put(job, GODUNOV_FACE_PRESSURE, i, p);
    }
    TMK_EACH_VECTOR (x, 0, job->tile.n[0]) {
        const ptrdiff_t i = REMAP_GHOST + x;
        const tmk_vec low = remap_get(job, GODUNOV_FACE_PRESSURE, i),
                      high = remap_get(job, GODUNOV_FACE_PRESSURE, i + 1),
                      low_shift = remap_get(job, REMAP_SHIFT, i),
                      high_shift = remap_get(job, REMAP_SHIFT, i + 1);
        tmk_state u = state_load(job->patch->padded + job->tile.lo[0] + i,
                                 state_offsets(job->tile.padded_cells));
        u.q[SYS_VELOCITY] += nu * ((low - high) - baseline_weight(job, i));
        u.q[SYS_ENERGY] += (low * low_shift - high * high_shift) -
                           0.5 * (low_shift + high_shift) * baseline_weight(job, i);
        remap_put(job, REMAP_VOLUME, i, remap_get(job, REMAP_WIDTH, i) + (high_shift - low_shift));
        baseline_store(job, x, u);
    }
}

static void baseline_staggered(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    remap_each_tile(scheme, patch, work, baseline_staggered_step);
}

static void baseline_godunov(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    remap_each_tile(scheme, patch, work, baseline_godunov_step);
}

static const char *const baseline_solvers[2][2] = {{"none"}, {"two_shock"}};

#define BASELINE_SCHEME(method, table, solver, function, cfl)                                      \
    {                                                                                              \
        .name = (method), .keys = &(table), .system = &system_table,                               \
        .solvers = baseline_solvers[solver],                                                       \
        .confined = "its cells move with the gas, which would tangle them in more than 1D and "    \
                    "pull levels apart",                                                           \
        .ghost = REMAP_GHOST, .safe_cfl = (cfl), .cfl_limit = 1, .stages = 1,                      \
        .work_size = remap_work_size, .advance = (function), GRAVITY                               \
    }
#define LAGRANGE_SCHEME                                                                            \
    BASELINE_SCHEME("lagrange", tmk_lagrange_keys, 0, baseline_staggered, LAGRANGE_CFL)
/* Longer steps leave noise behind strong shocks. */
#define LAGRANGE_GODUNOV_SCHEME                                                                    \
    BASELINE_SCHEME("lagrange_godunov", tmk_lagrange_godunov_keys, 1, baseline_godunov, 0.5)

#endif
