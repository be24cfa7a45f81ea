/* The equation of state: that of an ideal gas, or of a mixture of them.
 *
 *     p = (gamma - 1) rho e = rho R T,     e = cv T,     c^2 = gamma p / rho.
 *
 * A stiffened gas is an ideal one in other variables; see case/eos.c.
 *
 * Every system and solver takes its thermodynamics from here. The few that are derived for an ideal
 * gas alone (Roe's, the exact one, the flux splittings and characteristic sides) say so, and read
 * gamma itself. Some relations come in several forms, each of which saves its callers a division.
 */
#ifndef TMK_PHYSICS_EOS_H
#define TMK_PHYSICS_EOS_H

#include "base/simd.h"
#include "physics/system.h"

typedef struct {
    double gamma, gm1, per_gamma, per_gm1; /* gm1 is gamma - 1, the Grueneisen parameter */
} tmk_eos;

TMK_INLINE tmk_eos eos_ideal(double gamma) {
    return (tmk_eos){gamma, gamma - 1, 1 / gamma, 1 / (gamma - 1)};
}

/* p from rho e. It also gives p / rho from e, and rho p from rho^2 e. */
TMK_INLINE tmk_vec eos_pressure(tmk_eos eos, tmk_vec rho_e) {
    return eos.gm1 * rho_e;
}

/* rho e. */
TMK_INLINE tmk_vec eos_internal_energy(tmk_eos eos, tmk_vec p) {
    return eos.per_gm1 * p;
}

/* rho c^2. */
TMK_INLINE tmk_vec eos_bulk_modulus(tmk_eos eos, tmk_vec p) {
    return eos.gamma * p;
}

TMK_INLINE tmk_vec eos_sound_speed(tmk_eos eos, tmk_vec rho, tmk_vec p) {
    return v_sqrt(eos_bulk_modulus(eos, p) / rho);
}

/* c^2 from e. It also gives the squared impedance (rho c)^2 from rho^2 e. */
TMK_INLINE tmk_vec eos_sound2(tmk_eos eos, tmk_vec e) {
    return eos.gamma * eos.gm1 * e;
}

/* e + p / rho. */
TMK_INLINE tmk_vec eos_enthalpy(tmk_eos eos, tmk_vec c) {
    return eos.per_gm1 * (c * c);
}

/* The mass flux through a shock that takes the gas to the pressure `behind`, or rho c if that is
 * the lower. */
TMK_INLINE tmk_vec eos_shock_impedance(tmk_eos eos, tmk_vec rho, tmk_vec p, tmk_vec behind) {
    return v_sqrt(0.5 * rho * ((eos.gamma + 1) * v_max(behind, p) + eos.gm1 * p));
}

/* A mixture's R and cv are the means of its species' own, over the mass fractions Y. A single gas
 * is held as the first, and has no species. */
typedef struct {
    int species, carried; /* the second also counts passive scalars */
    double gas_constant[TMK_MAX_CARRIED], heat_capacity[TMK_MAX_CARRIED];
} tmk_gases;

TMK_INLINE void eos_set_species(tmk_gases *g, int s, double gamma, double gas_constant) {
    g->gas_constant[s] = gas_constant;
    g->heat_capacity[s] = gas_constant / (gamma - 1);
}

TMK_INLINE tmk_vec eos_mixed(const tmk_gases *g, const double *constants, const tmk_vec *y) {
    tmk_vec sum = v_set(g->species == 0 ? constants[0] : 0);
    for (int s = 0; s < g->species; s++)
        sum += constants[s] * y[s];
    return sum;
}

typedef struct {
    tmk_vec pressure, temperature, sound;
} tmk_thermodynamics;

TMK_INLINE tmk_thermodynamics eos_mixture_at(const tmk_gases *g, const tmk_vec *y, tmk_vec volume,
                                             tmk_vec rho_e) {
    const tmk_vec per_cv = 1 / eos_mixed(g, g->heat_capacity, y),
                  gm1 = eos_mixed(g, g->gas_constant, y) * per_cv, p = gm1 * rho_e;
    return (tmk_thermodynamics){p, rho_e * volume * per_cv, v_sqrt((1 + gm1) * p * volume)};
}

/* rho e. */
TMK_INLINE tmk_vec eos_mixture_energy(const tmk_gases *g, const tmk_vec *y, tmk_vec p) {
    return p * eos_mixed(g, g->heat_capacity, y) / eos_mixed(g, g->gas_constant, y);
}

TMK_INLINE tmk_vec eos_mixture_temperature(const tmk_gases *g, const tmk_vec *y, tmk_vec rho,
                                           tmk_vec p) {
    return p / (rho * eos_mixed(g, g->gas_constant, y));
}

TMK_INLINE tmk_vec eos_mixture_gamma(const tmk_gases *g, const tmk_vec *y) {
    return 1 + eos_mixed(g, g->gas_constant, y) / eos_mixed(g, g->heat_capacity, y);
}

/* gamma - 1 of any mixture, from its state. */
TMK_INLINE tmk_vec eos_grueneisen(tmk_vec p, tmk_vec rho_e) {
    return p / rho_e;
}

/* Of a unit mass of one species. */
TMK_INLINE tmk_vec eos_species_enthalpy(const tmk_gases *g, int s, tmk_vec temperature) {
    return (g->heat_capacity[s] + g->gas_constant[s]) * temperature;
}

/* The energy that must go with a unit mass of a species, in exchange for the others, to leave the
 * pressure alone. */
TMK_INLINE tmk_vec eos_exchange_energy(const tmk_gases *g, int s, tmk_vec temperature, tmk_vec p,
                                       tmk_vec rho_e) {
    return temperature * (g->heat_capacity[s] - g->gas_constant[s] * (rho_e / p));
}

#endif
