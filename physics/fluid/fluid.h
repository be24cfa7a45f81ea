/* A mixture of ideal gases, which may be viscous and may carry passive scalars s:
 *
 *     U = (rho, rho u, E, rho Y, rho s),  p = rho R T,  E = rho cv T + rho u.u / 2,
 *
 * where R and cv are the means of the species' own over the mass fractions Y. With no species it is
 * one gas. The first components are those of physics/euler/euler.h; the case says how many follow.
 */
#ifndef TMK_PHYSICS_FLUID_FLUID_H
#define TMK_PHYSICS_FLUID_FLUID_H

#include "physics/euler/euler.h"
#include "physics/fluid/gases.h"
#include "physics/transport.h"

#include <float.h>
#include <stdio.h>

typedef struct {
    tmk_vec density, velocity[TMK_DIM], rho_e; /* the internal energy of a unit volume */
    tmk_vec pressure, temperature, sound;
    tmk_vec carried[TMK_MAX_CARRIED]; /* the fractions, then the scalars */
} fluid_cell;

/* Turns the species' shares into fractions, which lie in [0, 1] and add up to one. */
TMK_INLINE void fluid_normalise(const tmk_gases *g, tmk_vec *shares) {
    tmk_vec sum = v_set(0);
    for (int s = 0; s < g->species; s++)
        sum += shares[s] = v_max(shares[s], v_set(0));
    for (int s = 0; s < g->species; s++)
        shares[s] /= sum;
}

TMK_INLINE void fluid_read(const tmk_gases *g, const double *at, ptrdiff_t stride, ptrdiff_t count,
                           fluid_cell *cell) {
    const tmk_state u = state_load_some(at, state_offsets(stride), count);
    const tmk_vec volume = 1 / u.q[SYS_DENSITY];
    cell->density = u.q[SYS_DENSITY];
    TMK_UNROLLED (d, TMK_DIM)
        cell->velocity[d] = u.q[SYS_VELOCITY + d] * volume;
    cell->rho_e = euler_rho2_e(u) * volume;
    for (int s = 0; s < g->carried; s++)
        cell->carried[s] = v_load_some(at + (SYS_COMPONENTS + s) * stride, count) * volume;
    fluid_normalise(g, cell->carried);
    const tmk_thermodynamics t = eos_mixture_at(g, cell->carried, volume, cell->rho_e);
    cell->pressure = t.pressure;
    cell->temperature = t.temperature;
    cell->sound = t.sound;
}

static void fluid_to_primitive(const tmk_system *system, const double *u, ptrdiff_t u_stride,
                               double *w, ptrdiff_t w_stride, ptrdiff_t count) {
    const tmk_gases g = tmk_gases_of(system->options);
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        fluid_cell cell;
        fluid_read(&g, u + i, u_stride, count - i, &cell);
        tmk_state core = {{cell.density, [SYS_PRESSURE] = cell.pressure}};
        TMK_UNROLLED (d, TMK_DIM)
            core.q[SYS_VELOCITY + d] = cell.velocity[d];
        state_store_some(w + i, state_offsets(w_stride), core, count - i);
        for (int s = 0; s < g.carried; s++)
            v_store_some(w + (SYS_COMPONENTS + s) * w_stride + i, cell.carried[s], count - i);
    }
}

/* Fractions may be off by as much as typed decimals are. Worse ones give a state with no energy. */
static void fluid_to_conserved(const tmk_system *system, const double *w, ptrdiff_t w_stride,
                               double *u, ptrdiff_t u_stride, ptrdiff_t count) {
    const tmk_gases g = tmk_gases_of(system->options);
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        const tmk_state core = state_load_some(w + i, state_offsets(w_stride), count - i);
        tmk_vec carried[TMK_MAX_CARRIED] = {0}, excess = v_set(g.species > 0 ? -1 : 0),
                negative = v_set(0);
        for (int s = 0; s < g.carried; s++)
            carried[s] = v_load_some(w + (SYS_COMPONENTS + s) * w_stride + i, count - i);
        for (int s = 0; s < g.species; s++) {
            excess += carried[s];
            negative = v_max(negative, -carried[s]);
        }
        fluid_normalise(&g, carried);
        tmk_state state = sys_conserved((sys_constants){0}, core); /* with no internal energy */
        state.q[SYS_ENERGY] += eos_mixture_energy(&g, carried, core.q[SYS_PRESSURE]);
        state.q[SYS_ENERGY] =
            v_select(v_gt(v_set(1e-5), v_abs(excess) + negative), state.q[SYS_ENERGY], v_set(0));
        state_store_some(u + i, state_offsets(u_stride), state, count - i);
        for (int s = 0; s < g.carried; s++)
            v_store_some(u + (SYS_COMPONENTS + s) * u_stride + i, core.q[SYS_DENSITY] * carried[s],
                         count - i);
    }
}

/* Its methods take all directions at once, so the speed that it reports for each is that of the
 * fastest wave the grid can hold, in cells of that direction. */
static tmk_speeds fluid_max_speeds(const tmk_system *system, const double dx[3], const double *u,
                                   ptrdiff_t stride, ptrdiff_t count) {
    const tmk_gases g = tmk_gases_of(system->options);
    double per_dx[TMK_DIM], diagonal = 0;
    TMK_UNROLLED (d, TMK_DIM) {
        per_dx[d] = 1 / dx[d];
        diagonal = hypot(diagonal, per_dx[d]);
    }
    tmk_mask admissible = v_true();
    tmk_vec fastest = v_set(0);
    for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
        fluid_cell cell;
        fluid_read(&g, u + i, stride, count - i, &cell);
        tmk_vec rate = cell.sound * diagonal;
        TMK_UNROLLED (d, TMK_DIM)
            rate += v_abs(cell.velocity[d]) * per_dx[d];
        admissible &= sys_admissible(state_load_some(u + i, state_offsets(stride), count - i)) &
                      v_ge(v_set(DBL_MAX), rate);
        for (int s = 0; s < g.carried; s++) {
            const tmk_vec mass = v_load_some(u + (SYS_COMPONENTS + s) * stride + i, count - i);
            admissible &= s < g.species ? v_ge(mass, -TMK_FRACTION_SLACK * cell.density)
                                        : v_ge(v_set(DBL_MAX), v_abs(mass));
        }
        fastest = v_max(rate, fastest);
    }
    tmk_speeds speeds = {.admissible = v_all(admissible)};
    TMK_UNROLLED (d, TMK_DIM)
        speeds.speed[d] = v_largest(fastest) * dx[d];
    return speeds;
}

/* The largest of 4/3 mu / rho, of k / (rho cv), and of the species' diffusivities. */
static double fluid_max_diffusivity(const tmk_system *system, const tmk_transport *t,
                                    const double *u, ptrdiff_t stride, ptrdiff_t count) {
    const tmk_gases g = tmk_gases_of(system->options);
    tmk_vec most = v_set(t->most_diffusive);
    for (ptrdiff_t i = 0; i < count && t->viscosity > 0; i += TMK_LANES)
        most = v_max(4.0 / 3 * t->viscosity / v_load_some(u + i, count - i), most);
    for (ptrdiff_t i = 0; i < count && t->conductivity > 0; i += TMK_LANES) {
        fluid_cell cell;
        fluid_read(&g, u + i, stride, count - i, &cell);
        most = v_max(t->conductivity * cell.temperature / cell.rho_e, most);
    }
    return v_largest(most);
}

/* A negative fraction is mended where it can be, but does not fail a step. */
static bool fluid_admissible(const tmk_system *system, const double *u, ptrdiff_t stride) {
    double species = system->species == 0;
    for (int c = 0; c < SYS_COMPONENTS + system->species + system->scalars; c++)
        if (!isfinite(u[c * stride]))
            return false;
    for (int s = 0; s < system->species; s++)
        species += fmax(u[(SYS_COMPONENTS + s) * stride], 0);
    return species > 0 && v_all(sys_admissible(state_load_some(u, state_offsets(stride), 1)));
}

static void fluid_floor(const tmk_system *system, const double *scale, double *u,
                        ptrdiff_t stride) {
    const double before = u[SYS_DENSITY];
    sys_floor(system, scale, u, stride);
    for (int s = 0; s < system->species + system->scalars && u[SYS_DENSITY] != before; s++)
        u[(SYS_COMPONENTS + s) * stride] =
            s < system->species ? u[SYS_DENSITY] * scale[SYS_COMPONENTS + s] / scale[SYS_DENSITY]
                                : 0;
}

/* Adds the case's species and scalars to a copy of the system's table. */
static inline void fluid_add_variables(tmk_system *system, tmk_variable *conserved,
                                       tmk_variable *primitive, char names[][3][40]) {
    const tmk_gas_options *o = system->options;
    const int species = system->species = o->species.count;
    system->scalars = o->scalars.count;
    for (int s = 0; s < species + system->scalars; s++) {
        const int c = system->variables++;
        const char *label = s < species ? o->species.at[s] : o->scalars.at[s - species];
        const char *prefixes[] = {"density", "mass", s < species ? "fraction" : "scalar"};
        for (int i = 0; i < 3; i++)
            snprintf(names[c][i], sizeof names[c][i], "%s_%.23s", prefixes[i], label);
        const tmk_variable_kind kind = s < species ? TMK_FRACTION : TMK_SCALAR;
        conserved[c] = (tmk_variable){.name = names[c][0], .kind = kind, .total = names[c][1]};
        primitive[c] = (tmk_variable){.name = names[c][2], .kind = kind, .plotted = true};
    }
    system->components = system->variables;
    if (species > 0)
        system->inadmissible =
            "the density or the pressure is not positive, or the fractions are not shares of 1,";
}

#define FLUID_SYSTEM                                                                               \
    .dim = TMK_DIM, .variables = SYS_COMPONENTS, .components = SYS_COMPONENTS,                     \
    .conserved = sys_conserved_variables, .primitive = sys_primitive_variables,                    \
    .inadmissible = SYS_INADMISSIBLE, .energy = SYS_ENERGY, .to_primitive = fluid_to_primitive,    \
    .to_conserved = fluid_to_conserved, .max_speeds = fluid_max_speeds,                            \
    .max_diffusivity = fluid_max_diffusivity, .admissible = fluid_admissible,                      \
    .floor = fluid_floor, .no_slip = tmk_gas_no_slip, .characteristic = tmk_gas_characteristic

static const tmk_system fluid_euler = {"euler", &tmk_euler_keys, FLUID_SYSTEM};
static const tmk_system fluid_navier_stokes = {"navier_stokes", &tmk_navier_stokes_keys,
                                               FLUID_SYSTEM, .viscous = true};
static const tmk_system fluid_mixture = {"mixture", &tmk_mixture_keys, FLUID_SYSTEM,
                                         .viscous = true, .mixture = true};

#endif
