/* Viscous stress, heat conduction and the diffusion of species, by centred differences of second
 * order at each face:
 *
 *     tau = mu (grad u + grad u' - 2/3 div u I),   q = -k grad T,   j_s = -rho D_s grad Y_s.
 *
 * Species follow Fick's law, corrected to move no net mass, and take their
 * enthalpy with them. */
#ifndef TMK_SCHEMES_WENO_DIFFUSION_H
#define TMK_SCHEMES_WENO_DIFFUSION_H

#include "schemes/weno/tile.h"

TMK_INLINE void weno_add_stress(const weno_face *f, int d, tmk_vec stress, weno_flux *flux) {
    flux->core.q[SYS_VELOCITY + d] += stress;
    flux->core.q[SYS_ENERGY] += stress * weno_mean(f, weno_velocity(f, d));
}

TMK_INLINE void weno_add_diffusion(const weno_face *f, weno_flux *flux) {
    const tmk_transport *transport = f->job->transport;
    const tmk_gases *g = &f->job->gases;
    tmk_vec normal = 4.0 / 3 * weno_gradient(f, weno_velocity(f, 0), 0);
    TMK_UNROLLED (t, TMK_DIM - 1) {
        const int d = t + 1;
        normal -= 2.0 / 3 * weno_gradient(f, weno_velocity(f, d), d);
        weno_add_stress(f, d,
                        -transport->viscosity * (weno_gradient(f, weno_velocity(f, d), 0) +
                                                 weno_gradient(f, weno_velocity(f, 0), d)),
                        flux);
    }
    weno_add_stress(f, 0, -transport->viscosity * normal, flux);
    flux->core.q[SYS_ENERGY] -= transport->conductivity * weno_gradient(f, WENO_TEMPERATURE, 0);
    if (transport->most_diffusive == 0)
        return;
    tmk_vec j[TMK_MAX_CARRIED] = {0};
    for (int s = 0; s < g->carried; s++)
        j[s] = -transport->diffusivity[s] * weno_mean(f, WENO_DENSITY) *
               weno_gradient(f, WENO_CARRIED + s, 0);
    weno_balance(f, j);
    for (int s = 0; s < g->carried; s++) {
        flux->carried[s] += j[s];
        if (s < g->species)
            flux->core.q[SYS_ENERGY] +=
                eos_species_enthalpy(g, s, weno_mean(f, WENO_TEMPERATURE)) * j[s];
    }
}

#endif
