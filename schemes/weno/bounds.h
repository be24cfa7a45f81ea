/* Limits on a face's flux that keep the density, the pressure and the mass fractions in range. They
 * act only near a vacuum, at very strong jumps, and where a species runs out. */
#ifndef TMK_SCHEMES_WENO_BOUNDS_H
#define TMK_SCHEMES_WENO_BOUNDS_H

#include "schemes/weno/tile.h"

typedef struct {
    tmk_state u, flux;
    tmk_vec speed;
} weno_side;

TMK_INLINE weno_side weno_side_of(const weno_face *f, int cell) {
    const tmk_vec rho = weno_at(f, WENO_DENSITY, cell), p = weno_at(f, WENO_PRESSURE, cell),
                  flow = weno_at(f, weno_velocity(f, 0), cell);
    weno_side side = {.u = {{rho, [SYS_ENERGY] = weno_at(f, WENO_RHO_E, cell)}},
                      .speed = v_abs(flow) + weno_at(f, WENO_SOUND, cell)};
    TMK_UNROLLED (d, TMK_DIM) {
        const tmk_vec u = weno_at(f, weno_velocity(f, d), cell);
        side.u.q[SYS_VELOCITY + d] = rho * u;
        side.u.q[SYS_ENERGY] += 0.5 * rho * u * u;
    }
    side.flux = state_scale(flow, side.u);
    side.flux.q[SYS_VELOCITY] += p;
    side.flux.q[SYS_ENERGY] += p * flow;
    return side;
}

/* What a first-order upwind flux adds to a share's mean. */
TMK_INLINE tmk_vec weno_upwinding(const weno_face *f, int carried, tmk_vec mass_flux) {
    return 0.5 * v_abs(mass_flux) *
           (weno_at(f, WENO_CARRIED + carried, 2) - weno_at(f, WENO_CARRIED + carried, 3));
}

/* A flux implies a state between the face and the fastest wave on each side. Where either is not
 * physical, Rusanov's flux takes its place (after Hu, Adams and Shu 2013). Even an exact flux
 * leaves those states short of up to rho du^2, where the velocity varies by du. Hypersonic gas has
 * less heat than that, and is let off. */
TMK_INLINE void weno_keep_positive(const weno_face *f, tmk_vec du, weno_flux *flux) {
    const weno_side l = weno_side_of(f, 2), r = weno_side_of(f, 3);
    const tmk_vec speed = v_max(l.speed, r.speed);
    tmk_state implied[2] = {state_sub(state_scale(speed, l.u), state_sub(flux->core, l.flux)),
                            state_add(state_scale(speed, r.u), state_sub(flux->core, r.flux))};
    TMK_UNROLLED (side, 2)
        implied[side].q[SYS_ENERGY] += implied[side].q[SYS_DENSITY] * (du * du);
    const tmk_mask safe = sys_admissible(implied[0]) & sys_admissible(implied[1]);
    if (TMK_LIKELY(v_all(safe)))
        return;
    flux->core =
        state_select(safe, flux->core,
                     state_scale(v_set(0.5), state_sub(state_add(l.flux, r.flux),
                                                       state_scale(speed, state_sub(r.u, l.u)))));
    for (int s = 0; s < f->job->gases.species; s++)
        flux->carried[s] =
            v_select(safe, flux->carried[s], weno_upwinding(f, s, flux->core.q[SYS_DENSITY]));
}

/* The mass flux that one face may take from a cell, beyond what the flow takes, without emptying
 * it. The flow's part is only estimated, hence the margin. */
TMK_INLINE tmk_vec weno_allowance(const weno_face *f, int cell) {
    tmk_vec rate = v_set(1 / f->job->patch->dt);
    TMK_UNROLLED (d, TMK_DIM)
        rate -= f->per_dx[d] * v_abs(weno_at(f, weno_velocity(f, d), cell));
    return 0.75 / (2 * TMK_DIM * f->per_dx[0]) * v_max(rate, v_set(0)) *
           weno_at(f, WENO_DENSITY, cell);
}

/* Cuts each species' departure from the upwind flux to what its donor can spare, and then cuts
 * those that go the other way until they balance again. */
TMK_INLINE void weno_keep_fractions(const weno_face *f, weno_flux *flux) {
    const int species = f->job->gases.species;
    const tmk_vec mass = flux->core.q[SYS_DENSITY], zero = v_set(0),
                  spare_low = weno_allowance(f, 2), spare_high = weno_allowance(f, 3);
    tmk_vec extra[TMK_MAX_CARRIED], up = zero, down = zero;
    tmk_mask cut = v_positive(zero);
    for (int s = 0; s < species; s++) {
        const tmk_vec low = weno_at(f, WENO_CARRIED + s, 2), high = weno_at(f, WENO_CARRIED + s, 3),
                      wanted = flux->carried[s] - weno_upwinding(f, s, mass);
        extra[s] = v_max(v_min(wanted, low * spare_low + high * v_max(-mass, zero)),
                         -(high * spare_high + low * v_max(mass, zero)));
        cut |= v_gt(v_abs(wanted), v_abs(extra[s]));
        up += v_max(extra[s], zero);
        down += v_max(-extra[s], zero);
    }
    if (!v_any(cut))
        return;
    const tmk_vec both = v_min(up, down), keep_up = v_select(v_positive(up), both / up, zero),
                  keep_down = v_select(v_positive(down), both / down, zero);
    for (int s = 0; s < species; s++) {
        const tmk_vec kept = weno_upwinding(f, s, mass) +
                             extra[s] * v_select(v_positive(extra[s]), keep_up, keep_down);
        flux->core.q[SYS_ENERGY] = v_select(
            cut, flux->core.q[SYS_ENERGY] + weno_exchange_energy(f, s) * (kept - flux->carried[s]),
            flux->core.q[SYS_ENERGY]);
        flux->carried[s] = v_select(cut, kept, flux->carried[s]);
    }
}

#endif
