/* The finite-difference WENO flux (Jiang and Shu 1996), with the weights of Borges et al. (2008).
 *
 * Each characteristic field is split by the local Lax-Friedrichs rule. The fields are taken in the
 * frame that moves with the face's mean state, in units of its density and its speed of sound, so
 * the weights do not depend on the case's units. */
#ifndef TMK_SCHEMES_WENO_UPWIND_H
#define TMK_SCHEMES_WENO_UPWIND_H

#include "schemes/weno/centred.h"

#include "schemes/hypersonic.h"
#include "schemes/shock_sensor.h"

/* Both give the value at the face between q[2] and q[3], from the side of q[2]. The candidates'
 * ideal weights d_k are 1/3, 2/3 or 1/10, 6/10, 3/10, and their smoothness indicators are beta_k.
 * The weights are in proportion to d_k (1 + (tau / (beta_k + epsilon))^p). At fifth order p = 2 and
 * tau = |beta_0 - beta_2|; at third p = 1 and tau is the squared second difference. */
TMK_INLINE tmk_vec weno_third(const tmk_vec q[5], tmk_vec epsilon) {
    const tmk_vec behind = q[2] - q[1], ahead = q[3] - q[2];
    const tmk_vec beta_0 = behind * behind + epsilon, beta_1 = ahead * ahead + epsilon,
                  tau = (ahead - behind) * (ahead - behind);
    const tmk_vec first = (beta_0 + tau) * beta_1, second = 2 * (beta_1 + tau) * beta_0;
    return q[2] + 0.5 * (first * behind + second * ahead) / (first + second);
}

/* Six times the value. The outer candidates are written as departures from the middle one, which
 * are third differences. */
TMK_INLINE tmk_vec weno_fifth(const tmk_vec q[5], tmk_vec epsilon) {
    const tmk_vec d[4] = {q[1] - q[0], q[2] - q[1], q[3] - q[2], q[4] - q[3]},
                  bend[3] = {d[1] - d[0], d[2] - d[1], d[3] - d[2]}, twice = d[2] + d[2],
                  slope[3] = {bend[0] + (d[1] + d[1]), d[1] + d[2], twice - bend[2]};
    tmk_vec beta[3];
    TMK_UNROLLED (k, 3)
        beta[k] = 13.0 / 3 * bend[k] * bend[k] + (slope[k] * slope[k] + epsilon);
    const tmk_vec tau2 = (beta[0] - beta[2]) * (beta[0] - beta[2]);
    TMK_UNROLLED (k, 3)
        beta[k] *= beta[k];
    /* The weights have a common denominator, which saves three divisions. */
    const tmk_vec w[3] = {(beta[0] + tau2) * (beta[1] * beta[2]),
                          (beta[1] + tau2) * (6 * beta[0] * beta[2]),
                          (beta[2] + tau2) * (3 * beta[0] * beta[1])};
    return (6 * q[2] + (d[1] + twice)) +
           ((w[0] + w[0]) * (bend[0] - bend[1]) + w[2] * (bend[1] - bend[2])) /
               (w[0] + w[1] + w[2]);
}

/* The flux of one field, whose waves are no faster than `speed`: f+- = (f +- speed u) / 2. */
__attribute__((noinline)) static tmk_vec weno_field(int order, const tmk_vec amount[6],
                                                    const tmk_vec flux[6], tmk_vec speed,
                                                    tmk_vec epsilon) {
    tmk_vec up[5], down[5];
    TMK_UNROLLED (m, 5) {
        up[m] = flux[m] + speed * amount[m];
        down[m] = flux[5 - m] - speed * amount[5 - m];
    }
    return order == 5 ? (weno_fifth(up, epsilon) + weno_fifth(down, epsilon)) * (1.0 / 12)
                      : 0.5 * (weno_third(up, epsilon + 1e-8) + weno_third(down, epsilon + 1e-8));
}

/* The stencil's density and normal velocity, in the face's units. */
typedef struct {
    tmk_vec density_unit, speed_unit, per_density, per_speed;
    tmk_vec density[6], flow[6], fastest_flow, epsilon;
    /* For scheme.shock_fix: what each field diffuses by, as in a scheme of first order; the share
     * of hypersonic gas; and by how much the velocity of that varies. */
    tmk_vec diffusion, hypersonic, variation;
} weno_frame;

/* The strength of any shock that the face lies across, in the stronger of its two cells. */
TMK_INLINE tmk_vec weno_shock_across(const weno_face *f) {
    tmk_vec strength[2] = {0}, excess = v_set(-1);
    TMK_UNROLLED (cell, 2)
        TMK_UNROLLED (t, TMK_DIM - 1) {
            const double *p = weno_place(f, WENO_PRESSURE, 2 + cell);
            excess = v_max(shock_excess(v_load(p - f->step[1 + t]), v_load(p + f->step[1 + t]),
                                        shock_pressure_ratio),
                           excess);
        }
    if (TMK_LIKELY(!v_any(v_positive(excess))))
        return v_set(0);
    TMK_UNROLLED (cell, 2)
        for (int d = 1; d < TMK_DIM; d++) {
            shock_side sides[2];
            TMK_UNROLLED (side, 2) {
                const ptrdiff_t step = (2 * side - 1) * f->step[d];
                sides[side] =
                    (shock_side){v_load(weno_place(f, WENO_DENSITY, 2 + cell) + step),
                                 v_load(weno_place(f, weno_velocity(f, d), 2 + cell) + step),
                                 v_load(weno_place(f, WENO_PRESSURE, 2 + cell) + step)};
            }
            strength[cell] += shock_strength(sides[0], sides[1]);
        }
    return v_max(strength[0], strength[1]);
}

/* A face that lies across a shock is damped against the carbuncle. */
TMK_INLINE void weno_frame_fix_shocks(const weno_face *f, weno_frame *frame) {
    const tmk_vec shock = v_min(weno_shock_across(f) * frame->per_speed, v_set(1)),
                  du = hypersonic_variation(frame->flow + 1);
    tmk_vec mean[TMK_DIM];
    TMK_UNROLLED (d, TMK_DIM)
        mean[d] = weno_mean(f, weno_velocity(f, d));
    frame->hypersonic =
        hypersonic_share(hypersonic_measure(hypersonic_across(mean) * frame->per_speed, du));
    frame->variation = frame->hypersonic * v_min(du, 0.1 * frame->fastest_flow);
    frame->diffusion = v_max(0.3 * shock, hypersonic_viscosity * frame->hypersonic *
                                              v_min(du, frame->fastest_flow));
    frame->fastest_flow += v_max(shock, 3 * frame->diffusion);
}

TMK_INLINE void weno_frame_find(const weno_face *f, weno_frame *frame) {
    const tmk_vec pressure = weno_mean(f, WENO_PRESSURE);
    frame->density_unit = weno_mean(f, WENO_DENSITY);
    frame->per_density = 1 / frame->density_unit;
    frame->speed_unit = v_sqrt((1 + eos_grueneisen(pressure, weno_mean(f, WENO_RHO_E))) * pressure *
                               frame->per_density);
    frame->per_speed = 1 / frame->speed_unit;
    TMK_UNROLLED (m, 6) {
        frame->density[m] = weno_at(f, WENO_DENSITY, m) * frame->per_density;
        if (f->gains) {
            const tmk_vec sound = weno_at(f, WENO_SOUND, m);
            frame->density[m] += f->gains[m] * frame->per_density / (sound * sound);
        }
        frame->flow[m] = weno_at(f, weno_velocity(f, 0), m) * frame->per_speed;
    }
    /* A field that is faint beside the others is mostly their higher powers, whose flat points
     * would cost two orders of accuracy if they set the weights. */
    tmk_vec jumps[5];
    TMK_UNROLLED (m, 5) {
        const tmk_vec density = frame->density[m + 1] - frame->density[m],
                      flow = frame->flow[m + 1] - frame->flow[m];
        jumps[m] = density * density + flow * flow;
    }
    const tmk_vec variation = ((jumps[0] + jumps[4]) + (jumps[1] + jumps[3])) + jumps[2];
    frame->epsilon = 1e-24 + v_min(1e-3 * variation, v_set(1e-6));
    frame->fastest_flow = weno_largest(f, weno_velocity(f, 0)) * frame->per_speed;
    frame->diffusion = frame->hypersonic = frame->variation = v_set(0);
    if (f->job->patch->shock_fix)
        weno_frame_fix_shocks(f, frame);
}

TMK_INLINE tmk_vec weno_damped_field(const weno_face *f, const weno_frame *frame,
                                     const tmk_vec amount[6], const tmk_vec flux[6],
                                     tmk_vec speed) {
    return weno_field(f->job->options->order, amount, flux, speed, frame->epsilon) -
           frame->diffusion * (amount[3] - amount[2]);
}

/* The flux of the density times an array's excess over its mean at the face: a field that moves
 * with the flow. `size` is the array's scale. */
TMK_INLINE tmk_vec weno_carry(const weno_face *f, const weno_frame *frame, int array, tmk_vec size,
                              tmk_vec per_size) {
    const tmk_vec mean = weno_mean(f, array);
    tmk_vec amount[6], flux[6];
    TMK_UNROLLED (m, 6) {
        amount[m] = frame->density[m] * ((weno_at(f, array, m) - mean) * per_size);
        flux[m] = frame->flow[m] * amount[m];
    }
    return weno_damped_field(f, frame, amount, flux, frame->fastest_flow) * size *
           (frame->density_unit * frame->speed_unit);
}

TMK_INLINE tmk_vec weno_carry_share(const weno_face *f, const weno_frame *frame, int carried) {
    const tmk_vec size = weno_largest(f, WENO_CARRIED + carried) + 1e-290;
    return weno_carry(f, frame, WENO_CARRIED + carried, size, 1 / size);
}

/* Hypersonic gas takes the mass, the momentum and the energy for its fields. This turns the three
 * waves into those, and the result back. */
TMK_INLINE tmk_state weno_hypersonic_fields(const weno_face *f, const weno_frame *frame,
                                            tmk_vec amount[3][6], tmk_vec flux[3][6],
                                            tmk_vec speed) {
    TMK_UNROLLED (kind, 2)
        TMK_UNROLLED (m, 6) {
            tmk_vec(*q)[6] = kind ? flux : amount;
            const tmk_vec energy = q[2][m] + q[0][m];
            q[0][m] = q[2][m] - q[0][m];
            q[1][m] += energy;
            q[2][m] = energy;
        }
    const tmk_vec momentum = weno_damped_field(f, frame, amount[0], flux[0], speed),
                  mass = weno_damped_field(f, frame, amount[1], flux[1], speed),
                  energy = weno_damped_field(f, frame, amount[2], flux[2], speed);
    return (tmk_state){{0.5 * (energy - momentum), mass - energy, 0.5 * (energy + momentum)}};
}

/* The two sound waves and the entropy wave. `energy` is each cell's energy in the moving frame,
 * less that which goes with its species. Returns the fluxes of mass, normal momentum and that
 * energy. */
TMK_INLINE tmk_state weno_longitudinal(const weno_face *f, const weno_frame *frame,
                                       const tmk_vec energy[6]) {
    const tmk_vec mass_unit = frame->density_unit * frame->speed_unit,
                  per_pressure = frame->per_density * frame->per_speed * frame->per_speed,
                  gm1 = eos_grueneisen(weno_mean(f, WENO_PRESSURE), weno_mean(f, WENO_RHO_E)),
                  frame_speed = 0.5 * (frame->flow[2] + frame->flow[3]);
    tmk_vec amount[3][6], flux[3][6], speed[3] = {v_set(0), frame->fastest_flow, v_set(0)};
    TMK_UNROLLED (m, 6) {
        const tmk_vec own = weno_at(f, WENO_PRESSURE, m), u = frame->flow[m],
                      p = (f->gains ? own + f->gains[m] : own) * per_pressure,
                      sound = weno_at(f, WENO_SOUND, m) * frame->per_speed;
        const tmk_vec of_energy = gm1 * per_pressure * energy[m],
                      of_momentum = frame->density[m] * (u - frame_speed),
                      work = gm1 * p * (u - frame_speed);
        amount[0][m] = 0.5 * (of_energy - of_momentum);
        amount[1][m] = frame->density[m] - of_energy;
        amount[2][m] = 0.5 * (of_energy + of_momentum);
        flux[0][m] = u * amount[0][m] + 0.5 * (work - p);
        flux[1][m] = u * amount[1][m] - work;
        flux[2][m] = u * amount[2][m] + 0.5 * (work + p);
        speed[0] = v_max(speed[0], v_abs(u - sound));
        speed[2] = v_max(speed[2], v_abs(u + sound));
    }
    tmk_state waves = {0};
    TMK_UNROLLED (k, 3)
        waves.q[k] = weno_damped_field(f, frame, amount[k], flux[k], speed[k]);
    if (!TMK_LIKELY(v_all(v_ge(v_set(0), frame->hypersonic))))
        waves = hypersonic_blend(
            frame->hypersonic, waves,
            weno_hypersonic_fields(f, frame, amount, flux, v_max(speed[0], speed[2])));
    waves = state_scale(mass_unit, waves);
    const tmk_vec *field = waves.q;
    return (tmk_state){
        {(field[0] + field[2]) + field[1], (field[2] - field[0]) * frame->speed_unit,
         [SYS_ENERGY] = (field[0] + field[2]) * (frame->speed_unit * frame->speed_unit / gm1)}};
}

/* Leaves out the passive scalars. */
TMK_INLINE void weno_upwind_flux(const weno_face *f, const weno_frame *frame, weno_flux *flux) {
    const int species = f->job->gases.species;
    tmk_vec energy[6] = {0}, exchanged = v_set(0);
    for (int s = 0; s < species; s++)
        flux->carried[s] = weno_carry_share(f, frame, s);
    weno_balance(f, flux->carried);
    for (int s = 0; s < species; s++) {
        const tmk_vec exchange = weno_exchange_energy(f, s), mean = weno_mean(f, WENO_CARRIED + s);
        exchanged += exchange * flux->carried[s];
        TMK_UNROLLED (m, 6)
            energy[m] -= exchange * (weno_at(f, WENO_CARRIED + s, m) - mean);
    }
    TMK_UNROLLED (m, 6) {
        TMK_UNROLLED (d, TMK_DIM) {
            const tmk_vec slip =
                weno_at(f, weno_velocity(f, d), m) - weno_mean(f, weno_velocity(f, d));
            energy[m] += 0.5 * slip * slip;
        }
        energy[m] = weno_at(f, WENO_RHO_E, m) + weno_at(f, WENO_DENSITY, m) * energy[m];
        if (f->gains)
            energy[m] += f->gains[m] /
                         eos_grueneisen(weno_at(f, WENO_PRESSURE, m), weno_at(f, WENO_RHO_E, m));
    }
    tmk_state core = weno_longitudinal(f, frame, energy);
    core.q[SYS_ENERGY] += exchanged;
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec u = weno_mean(f, weno_velocity(f, d));
        if (d > 0)
            core.q[SYS_VELOCITY + d] =
                weno_carry(f, frame, weno_velocity(f, d), frame->speed_unit, frame->per_speed);
        core.q[SYS_ENERGY] += u * (core.q[SYS_VELOCITY + d] + 0.5 * u * core.q[SYS_DENSITY]);
        core.q[SYS_VELOCITY + d] += u * core.q[SYS_DENSITY];
    }
    flux->core = core;
}

#endif
