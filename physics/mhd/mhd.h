/* Ideal MHD with the hyperbolic-parabolic divergence cleaning of Dedner et al. (2002):
 *
 *     U = (rho, rho u, B, E, psi),  E = p / (gamma - 1) + rho u.u / 2 + B.B / 2,
 *     dB/dt + div(u B - B u) + grad psi = 0,   dpsi/dt + ch^2 div B = -damping ch psi / dx.
 *
 * The cleaning speed ch is the engine's signal speed. Vectors have three components in every
 * dimension. physics/euler/euler.h describes the interface. */
#ifndef TMK_PHYSICS_MHD_MHD_H
#define TMK_PHYSICS_MHD_MHD_H

#include "physics/mhd/options.h"
#include "physics/system.h"

#include <float.h>

#define SYS_NAME "mhd"
#define SYS_KEYS (&tmk_mhd_keys)
#define SYS_DIAGNOSTIC "div_b"

/* A single sweep takes dBx/dx for an error in div B, which makes longer split steps unstable. */
#define SYS_SPLIT_CFL 0.7

enum {
    SYS_DENSITY = 0,
    SYS_VELOCITY = 1,
    MHD_FIELD = 4,
    SYS_PRESSURE = 7,
    SYS_ENERGY = SYS_PRESSURE,
    MHD_PSI = 8,
    SYS_COMPONENTS = 9,
    SYS_VECTORS = 2,
    SYS_VECTOR_SIZE = 3,
    SYS_CAPACITIES = 0,
    SYS_FACE_VALUES = 0
};

#include "physics/gas.h"

static const tmk_capacity sys_capacities[] = {{0}};

static const tmk_variable sys_conserved_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE, .total = "mass"},
    {.name = "momentum_x", .kind = TMK_VECTOR_X},
    {.name = "momentum_y", .kind = TMK_VECTOR_Y},
    {.name = "momentum_z", .kind = TMK_VECTOR_Z},
    {.name = "b_x", .kind = TMK_VECTOR_X},
    {.name = "b_y", .kind = TMK_VECTOR_Y},
    {.name = "b_z", .kind = TMK_VECTOR_Z},
    {.name = "energy", .kind = TMK_POSITIVE},
    {.name = "psi"},
};

static const tmk_variable sys_primitive_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE},
    {.name = "velocity_x", .kind = TMK_VECTOR_X},
    {.name = "velocity_y", .kind = TMK_VECTOR_Y},
    {.name = "velocity_z", .kind = TMK_VECTOR_Z},
    {.name = "b_x", .kind = TMK_VECTOR_X},
    {.name = "b_y", .kind = TMK_VECTOR_Y},
    {.name = "b_z", .kind = TMK_VECTOR_Z},
    {.name = "pressure", .kind = TMK_POSITIVE, .plotted = true},
    {.name = "psi"},
};

/* Without cleaning, both ch and its inverse are zero. */
typedef struct {
    double gamma, gamma_less_1, energy_per_pressure, ch, per_ch, damping;
    bool extended;
} sys_constants;

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    const tmk_mhd_options *o = system->options;
    const double ch = o->cleaning == TMK_NO_CLEANING ? 0 : signal_speed;
    return (sys_constants){.gamma = o->gamma,
                           .gamma_less_1 = o->gamma - 1,
                           .energy_per_pressure = 1 / (o->gamma - 1),
                           .ch = ch,
                           .per_ch = ch > 0 ? 1 / ch : 0,
                           .damping = o->damping,
                           .extended = o->cleaning == TMK_EGLM};
}

TMK_INLINE tmk_vec mhd_dot(const tmk_vec a[3], const tmk_vec b[3]) {
    return a[0] * b[0] + (a[1] * b[1] + a[2] * b[2]);
}

TMK_INLINE tmk_vec mhd_magnetic_pressure(tmk_state s) {
    return 0.5 * mhd_dot(s.q + MHD_FIELD, s.q + MHD_FIELD);
}

TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u) {
    const tmk_vec volume = 1 / u.q[SYS_DENSITY];
    tmk_state w = u;
    TMK_UNROLLED (d, 3)
        w.q[SYS_VELOCITY + d] *= volume;
    w.q[SYS_PRESSURE] = k.gamma_less_1 * ((u.q[SYS_ENERGY] - mhd_magnetic_pressure(u)) -
                                          0.5 * mhd_dot(u.q + SYS_VELOCITY, w.q + SYS_VELOCITY));
    return w;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    tmk_state u = w;
    TMK_UNROLLED (d, 3)
        u.q[SYS_VELOCITY + d] *= w.q[SYS_DENSITY];
    u.q[SYS_ENERGY] = (k.energy_per_pressure * w.q[SYS_PRESSURE] + mhd_magnetic_pressure(w)) +
                      0.5 * mhd_dot(u.q + SYS_VELOCITY, w.q + SYS_VELOCITY);
    return u;
}

/* The flux of a primitive state whose energy and total pressure are given. */
TMK_INLINE tmk_state mhd_flux(sys_constants k, tmk_state w, tmk_vec energy, tmk_vec total) {
    const tmk_vec *v = w.q + SYS_VELOCITY, *b = w.q + MHD_FIELD;
    tmk_state f = {{w.q[SYS_DENSITY] * v[0]}};
    TMK_UNROLLED (d, 3) {
        f.q[SYS_VELOCITY + d] = f.q[SYS_DENSITY] * v[d] - b[0] * b[d];
        f.q[MHD_FIELD + d] = d == 0 ? w.q[MHD_PSI] : v[0] * b[d] - b[0] * v[d];
    }
    f.q[SYS_VELOCITY] += total;
    f.q[SYS_ENERGY] = (energy + total) * v[0] - b[0] * mhd_dot(v, b);
    f.q[MHD_PSI] = k.ch * k.ch * b[0];
    return f;
}

TMK_INLINE tmk_state sys_flux(sys_constants k, tmk_state w) {
    return mhd_flux(k, w, sys_conserved(k, w).q[SYS_ENERGY],
                    w.q[SYS_PRESSURE] + mhd_magnetic_pressure(w));
}

/* The margin keeps the pressure positive however it is rounded. */
TMK_INLINE tmk_mask sys_admissible(tmk_state u) {
    const tmk_vec rho = u.q[SYS_DENSITY], *m = u.q + SYS_VELOCITY;
    return v_positive(rho) & v_ge(v_set(DBL_MAX), v_abs(u.q[MHD_PSI])) &
           v_gt(rho * u.q[SYS_ENERGY],
                (1 + 8e-15) * (0.5 * mhd_dot(m, m) + rho * mhd_magnetic_pressure(u)));
}

/* The fast magnetosonic speed along the field's component `dir`. */
TMK_INLINE tmk_vec mhd_fast(sys_constants k, tmk_state w, tmk_vec volume, int dir) {
    const tmk_vec *b = w.q + MHD_FIELD;
    const tmk_vec sound2 = k.gamma * w.q[SYS_PRESSURE] * volume,
                  across2 =
                      (b[(dir + 1) % 3] * b[(dir + 1) % 3] + b[(dir + 2) % 3] * b[(dir + 2) % 3]) *
                      volume,
                  alfven2 = b[dir] * b[dir] * volume + across2, lead = sound2 - alfven2;
    return v_sqrt(0.5 * ((sound2 + alfven2) + v_sqrt(lead * lead + 4 * sound2 * across2)));
}

TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    (void)m;
    const tmk_state w = sys_primitive(k, u);
    TMK_UNROLLED (d, TMK_DIM)
        speed[d] = v_abs(w.q[SYS_VELOCITY + d]) + mhd_fast(k, w, 1 / w.q[SYS_DENSITY], d);
}

/* Adds to `change` what half a step does to a primitive state beyond its waves, given half its
 * slopes. These terms in dBx/dx cancel against the other directions' fluxes, and second order needs
 * them (Gardiner and Stone 2005). */
TMK_INLINE tmk_state sys_predictor_terms(sys_constants k, tmk_state w, tmk_state change, double nu,
                                         tmk_state half) {
    const tmk_vec *v = w.q + SYS_VELOCITY, *b = w.q + MHD_FIELD;
    const tmk_vec spread = nu * half.q[MHD_FIELD], pull = spread / w.q[SYS_DENSITY];
    TMK_UNROLLED (d, 3)
        change.q[SYS_VELOCITY + d] += pull * b[d];
    TMK_UNROLLED (d, 2)
        change.q[MHD_FIELD + 1 + d] += spread * v[1 + d];
    change.q[SYS_PRESSURE] +=
        k.gamma_less_1 * (nu * half.q[MHD_PSI] * b[0] - spread * mhd_dot(v, b));
    return change;
}

/* Adds to a cell's loss through its faces along `dir` the terms that have no flux. These are the
 * extended ones, (div B) B and B.grad psi, whose differences the loss already holds. */
TMK_INLINE tmk_state sys_nonconservative_terms(sys_constants k, int dir, tmk_state u,
                                               tmk_state loss) {
    if (!k.extended)
        return loss;
    TMK_UNROLLED (d, 3)
        loss.q[SYS_VELOCITY + d] += k.per_ch * k.per_ch * loss.q[MHD_PSI] * u.q[MHD_FIELD + d];
    loss.q[SYS_ENERGY] += u.q[MHD_FIELD + dir] * loss.q[MHD_FIELD + dir];
    return loss;
}

/* What ends each step; `nu` is the step over the cell's shortest side. */
TMK_INLINE tmk_state sys_damp(sys_constants k, double nu, tmk_state u) {
    u.q[MHD_PSI] *= 1 / (1 + k.damping * k.ch * nu);
    return u;
}

/* dx |div B| by central differences, over the field that would hold all of the cell's energy. */
static inline double sys_diagnostic(const double *u, ptrdiff_t stride, ptrdiff_t count,
                                    const ptrdiff_t step[3], const double dx[3]) {
    double shortest = dx[0], sums[8] = {0}; /* as many at every width, for the same bits */
    TMK_UNROLLED (d, TMK_DIM)
        shortest = dx[d] < shortest ? dx[d] : shortest;
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        tmk_vec divergence = v_set(0);
        TMK_UNROLLED (d, TMK_DIM) {
            const double *b = u + (MHD_FIELD + d) * stride + i;
            divergence += 0.5 * shortest / dx[d] * (v_load(b + step[d]) - v_load(b - step[d]));
        }
        const tmk_vec error = v_abs(divergence) / v_sqrt(2 * v_load(u + SYS_ENERGY * stride + i));
        v_store_some(sums + i % 8, v_load(sums + i % 8) + v_min(error, v_set(1)), count - i);
    }
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) +
           ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

#include "physics/mhd/riemann.h"
#include "physics/mhd/waves.h"

#endif
