/* The Euler equations of a polytropic gas in TMK_DIM dimensions, under uniform gravity g:
 *
 *     U = (rho, rho u, E),  W = (rho, u, p),  p = (gamma - 1) (E - rho u.u / 2),
 *     dU/dt + div F(U) = (0, rho g, rho u.g).
 *
 * The sys_ and SYS_ names here and in riemann.h are the pointwise interface against which schemes
 * are written, after GodunovPhysics in Colella et al. (2008). Directional functions always work
 * along x: sys_rotate() says which stored component plays each part for another direction. */
#ifndef TMK_PHYSICS_EULER_EULER_H
#define TMK_PHYSICS_EULER_EULER_H

#include "base/simd.h"
#include "physics/fluid/boundaries.h"
#include "physics/fluid/options.h"

#define SYS_NAME "euler"
#define SYS_KEYS (&tmk_euler_keys)
#define SYS_SPLIT_CFL 0.9
#if !TMK_MAPPED
#define SYS_CHARACTERISTIC tmk_gas_characteristic
#endif

enum {
    SYS_DENSITY = 0,
    SYS_VELOCITY = 1,
    SYS_PRESSURE = TMK_DIM + 1,
    SYS_ENERGY = SYS_PRESSURE,
    SYS_COMPONENTS = TMK_DIM + 2,
    SYS_VECTORS = 1,
    SYS_VECTOR_SIZE = TMK_DIM,
    SYS_CAPACITIES = TMK_MAPPED,
    SYS_FACE_VALUES = TMK_MAPPED ? TMK_NORMALS : 0,
    SYS_EXTRAS = 3
};

#include "physics/fan.h"
#include "physics/gas.h"

static const tmk_capacity sys_capacities[] = {{0}};

static const tmk_variable sys_conserved_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE, .total = "mass"},
    {.name = "momentum_x", .kind = TMK_VECTOR_X},
#if TMK_DIM > 1
    {.name = "momentum_y", .kind = TMK_VECTOR_Y},
#endif
#if TMK_DIM > 2
    {.name = "momentum_z", .kind = TMK_VECTOR_Z},
#endif
    {.name = "energy", .kind = TMK_POSITIVE},
};

static const tmk_variable sys_primitive_variables[SYS_COMPONENTS] = {
    {.name = "density", .kind = TMK_POSITIVE},
    {.name = "velocity_x", .kind = TMK_VECTOR_X},
#if TMK_DIM > 1
    {.name = "velocity_y", .kind = TMK_VECTOR_Y},
#endif
#if TMK_DIM > 2
    {.name = "velocity_z", .kind = TMK_VECTOR_Z},
#endif
    {.name = "pressure", .kind = TMK_POSITIVE, .plotted = true},
};

typedef struct {
    double gamma, per_gamma, gamma_less_1, energy_per_pressure;
} sys_constants;

TMK_INLINE sys_constants sys_prepare(const tmk_system *system, double signal_speed) {
    (void)signal_speed;
    const double gamma = ((const tmk_gas_options *)system->options)->gamma[0];
    return (sys_constants){gamma, 1 / gamma, gamma - 1, 1 / (gamma - 1)};
}

/* The scalar product of two states' velocities or momenta. */
TMK_INLINE tmk_vec euler_dot(tmk_state a, tmk_state b) {
    tmk_vec sum = a.q[TMK_DIM] * b.q[TMK_DIM];
    TMK_UNROLLED (d, TMK_DIM - 1)
        sum += a.q[TMK_DIM - 1 - d] * b.q[TMK_DIM - 1 - d];
    return sum;
}

/* Density times internal energy, which takes no division. */
TMK_INLINE tmk_vec euler_rho2_e(tmk_state u) {
    return u.q[SYS_DENSITY] * u.q[SYS_ENERGY] - 0.5 * euler_dot(u, u);
}

TMK_INLINE tmk_state sys_primitive(sys_constants k, tmk_state u) {
    const tmk_vec volume = 1 / u.q[SYS_DENSITY];
    tmk_state w = u;
    TMK_UNROLLED (d, TMK_DIM)
        w.q[SYS_VELOCITY + d] *= volume;
    w.q[SYS_PRESSURE] = (k.gamma_less_1 * euler_rho2_e(u)) * volume;
    return w;
}

TMK_INLINE tmk_state sys_conserved(sys_constants k, tmk_state w) {
    tmk_state u = w;
    TMK_UNROLLED (d, TMK_DIM)
        u.q[SYS_VELOCITY + d] *= w.q[SYS_DENSITY];
    u.q[SYS_ENERGY] = k.energy_per_pressure * w.q[SYS_PRESSURE] + 0.5 * euler_dot(u, w);
    return u;
}

TMK_INLINE tmk_state sys_flux(sys_constants k, tmk_state w) {
    tmk_state f = sys_conserved(k, w);
    f.q[SYS_DENSITY] = f.q[SYS_VELOCITY];
    f.q[SYS_ENERGY] += w.q[SYS_PRESSURE];
    TMK_UNROLLED (c, TMK_DIM + 1)
        f.q[SYS_VELOCITY + c] *= w.q[SYS_VELOCITY];
    f.q[SYS_VELOCITY] += w.q[SYS_PRESSURE];
    return f;
}

/* The margin keeps the pressure positive however it is rounded. */
TMK_INLINE tmk_mask sys_admissible(tmk_state u) {
    return v_positive(u.q[SYS_DENSITY]) &
           v_gt(u.q[SYS_DENSITY] * u.q[SYS_ENERGY], (0.5 + 2e-15) * euler_dot(u, u));
}

/* The largest wave speed in each direction of the grid, from the weighted state. */
TMK_INLINE void sys_speeds(sys_constants k, tmk_state u, const tmk_medium *m,
                           tmk_vec speed[TMK_DIM]) {
    const tmk_state w = sys_primitive(k, u);
    const tmk_vec sound = v_sqrt(k.gamma * w.q[SYS_PRESSURE] / w.q[SYS_DENSITY]);
    TMK_UNROLLED (d, TMK_DIM) {
        speed[d] = v_set(0);
        TMK_UNROLLED (side, 1 + TMK_MAPPED) {
            const tmk_face face = medium_side(m, d, side);
            const tmk_vec across = v_abs(face_rotate(&face, d, 1, w).q[SYS_VELOCITY]) + sound;
            speed[d] = v_max(speed[d], TMK_MAPPED ? across * face.length / m->q[0] : across);
        }
    }
}

/* The eigensystem at a state. Waves run from slowest to fastest: u - c, entropy, shear, u + c. */
typedef struct {
    tmk_state speed;
    tmk_vec sound2, per_sound2, half_rho_per_sound, sound_per_rho;
} sys_eigensystem;

TMK_INLINE sys_eigensystem sys_eigensystem_at(sys_constants k, tmk_state w) {
    const tmk_vec rho = w.q[SYS_DENSITY], modulus = k.gamma * w.q[SYS_PRESSURE];
    const tmk_vec volume = 1 / rho;
    sys_eigensystem waves = {.sound2 = modulus * volume, .per_sound2 = rho / modulus};
    const tmk_vec sound = v_sqrt(waves.sound2);
    waves.half_rho_per_sound = (0.5 * rho * waves.per_sound2) * sound;
    waves.sound_per_rho = sound * volume;
    TMK_UNROLLED (c, SYS_COMPONENTS)
        waves.speed.q[c] = w.q[SYS_VELOCITY];
    waves.speed.q[0] -= sound;
    waves.speed.q[SYS_COMPONENTS - 1] += sound;
    return waves;
}

/* Splits a difference of primitive states into waves. */
TMK_INLINE tmk_state sys_to_characteristic(const sys_eigensystem *waves, tmk_state dw) {
    const tmk_vec compression = dw.q[SYS_PRESSURE] * waves->per_sound2;
    const tmk_vec motion = dw.q[SYS_VELOCITY] * waves->half_rho_per_sound;
    tmk_state a = dw;
    a.q[0] = 0.5 * compression - motion;
    a.q[1] = dw.q[SYS_DENSITY] - compression;
    a.q[SYS_COMPONENTS - 1] = 0.5 * compression + motion;
    return a;
}

/* The inverse of sys_to_characteristic(). */
TMK_INLINE tmk_state sys_from_characteristic(const sys_eigensystem *waves, tmk_state a) {
    const tmk_vec compression = a.q[0] + a.q[SYS_COMPONENTS - 1];
    tmk_state dw = a;
    dw.q[SYS_DENSITY] = compression + a.q[1];
    dw.q[SYS_VELOCITY] = (a.q[SYS_COMPONENTS - 1] - a.q[0]) * waves->sound_per_rho;
    dw.q[SYS_PRESSURE] = compression * waves->sound2;
    return dw;
}

/* The gas has no terms beyond its waves and its fluxes; physics/mhd/mhd.h explains these three. */
TMK_INLINE tmk_state sys_predictor_terms(sys_constants k, tmk_state w, tmk_state change, double nu,
                                         tmk_state half) {
    (void)k, (void)w, (void)nu, (void)half;
    return change;
}

TMK_INLINE tmk_state sys_nonconservative_terms(sys_constants k, int dir, tmk_state u,
                                               tmk_state loss) {
    (void)k, (void)dir, (void)u;
    return loss;
}

TMK_INLINE tmk_state sys_damp(sys_constants k, double nu, tmk_state u) {
    (void)k, (void)nu;
    return u;
}

#include "physics/euler/roe.h"

#include "physics/euler/riemann.h"

#endif
