/* Gravity in balance, after Kappeli and Mishra (2016). For a gas in a potential phi,
 *
 *     d(rho u)/dt = ... - rho grad phi,     dE/dt = ... - rho u.grad phi.
 *
 * Each cell has a head h on each face: about phi there, less phi at its centre. At rest, the
 * pressure on that face would be p - rho h. Methods reconstruct only what departs from this, and
 * take the force as -rho (h_high - h_low) / dx. So a gas whose cells agree on these pressures stays
 * at rest, to rounding. The work is that of the mass flux, which conserves E + rho phi. The density
 * is taken to a face at constant entropy: a limiter that mixed density itself would heat the gas
 * from below.
 *
 * The two heads at a face share the weight of the gas between the cells' centres. Its mean density
 * is L(p) / L(p / rho), with L the logarithmic mean. That is exact for every polytrope, from
 * uniform density to uniform temperature, and of second order for other atmospheres.
 *
 * GRAVITY goes into a tmk_scheme. For a system that is no gas, gravity_acts() is always false. */
#ifndef TMK_SCHEMES_GRAVITY_H
#define TMK_SCHEMES_GRAVITY_H

#include "physics/chosen.h"
#include "schemes/tiling.h"

#include <string.h>

#ifdef SYS_GAS
enum { GRAVITY_ENERGY = SYS_ENERGY };
#define GRAVITY .find_heads = gravity_find_heads
#else
enum { GRAVITY_ENERGY = 0 };
#define GRAVITY .find_heads = NULL
#endif

/* Of a state's velocity or momentum along `dir`. */
#define GRAVITY_VELOCITY(dir) ((SYS_VELOCITY + (dir)) % SYS_COMPONENTS)

TMK_INLINE bool gravity_acts(const tmk_patch *patch) {
    return GRAVITY_ENERGY > 0 && patch->potential > 0;
}

TMK_INLINE bool gravity_acts_along(const tmk_patch *patch, int dir) {
    return GRAVITY_ENERGY > 0 && patch->gravity_along[dir];
}

/* Something on a cell's two faces along one direction. */
typedef struct {
    tmk_vec low, high;
} gravity_pair;

/* The arrays for one direction, in any layout, and the distance between cells along it. */
typedef struct {
    const double *potential, *low, *high;
    ptrdiff_t step;
} gravity_line;

/* In the layout of the padded patch. */
TMK_INLINE gravity_line gravity_line_of(const tmk_patch *patch, int ghost, int dir) {
    ptrdiff_t cells = 1, step = 1;
    TMK_UNROLLED (d, TMK_DIM) {
        step = d == dir ? cells : step;
        cells *= patch->n[d] + 2 * ghost;
    }
    const double *low = patch->heads + 2 * (cells + TMK_SLACK) * dir;
    return (gravity_line){patch->padded + patch->potential * cells, low, low + cells + TMK_SLACK,
                          step};
}

TMK_INLINE gravity_pair gravity_heads(gravity_line g, ptrdiff_t i) {
    return (gravity_pair){v_load(g.low + i), v_load(g.high + i)};
}

/* Of velocities that lie `stride` apart. */
TMK_INLINE tmk_vec gravity_speed2(const double *velocity, ptrdiff_t stride) {
    tmk_vec sum = v_set(0);
    TMK_UNROLLED (d, GRAVITY_ENERGY > 0 ? TMK_DIM : 0)
        sum += v_load(velocity + d * stride) * v_load(velocity + d * stride);
    return sum;
}

/* What the pressure gains from a cell's centre to a face, at rest. Gas that is supersonic, or whose
 * scale height is under a cell, is not held up by its pressure. Gains would only disturb it, and so
 * they fade out. */
TMK_INLINE tmk_vec gravity_gain(tmk_vec head, tmk_vec density, tmk_vec pressure, tmk_vec speed2) {
    const tmk_vec gain = -density * head, most = v_max(1.3 * pressure - v_abs(gain), v_set(0)),
                  share = v_min(v_max(2 - density * speed2 / pressure, v_set(0)), v_set(1));
    return share * v_min(v_max(gain, -most), most);
}

TMK_INLINE gravity_pair gravity_gains(gravity_line g, ptrdiff_t i, tmk_vec density,
                                      tmk_vec pressure, tmk_vec speed2) {
    const gravity_pair h = gravity_heads(g, i);
    return (gravity_pair){gravity_gain(h.low, density, pressure, speed2),
                          gravity_gain(h.high, density, pressure, speed2)};
}

/* The jump between two cells that is left once both have their gains. */
TMK_INLINE tmk_vec gravity_imbalance(tmk_vec left, gravity_pair left_gains, tmk_vec right,
                                     gravity_pair right_gains) {
    return (right + right_gains.low) - (left + left_gains.high);
}

TMK_INLINE gravity_pair gravity_scale(tmk_vec factor, gravity_pair pair) {
    return (gravity_pair){factor * pair.low, factor * pair.high};
}

/* -dx times the acceleration. */
TMK_INLINE tmk_vec gravity_rise(gravity_line g, ptrdiff_t i) {
    return v_load(g.high + i) - v_load(g.low + i);
}

/* The power that it takes to lift the mass fluxes through a cell's two faces, times dx. */
TMK_INLINE tmk_vec gravity_work(gravity_line g, ptrdiff_t i, tmk_vec low_flux, tmk_vec high_flux) {
    const tmk_vec phi = v_load(g.potential + i);
    return 0.5 * (low_flux * (phi - v_load(g.potential + i - g.step)) +
                  high_flux * (v_load(g.potential + i + g.step) - phi));
}

/* Adds a step's force and work along one direction to a state, in which that is number `dir`. */
TMK_INLINE void gravity_apply(gravity_line g, ptrdiff_t i, int dir, double nu, tmk_vec density,
                              gravity_pair mass_flux, tmk_state *u) {
    u->q[GRAVITY_VELOCITY(dir)] -= nu * density * gravity_rise(g, i);
    u->q[GRAVITY_ENERGY] -= nu * gravity_work(g, i, mass_flux.low, mass_flux.high);
}

/* 1 / c^2, by which the density gains with the pressure. */
#ifdef SYS_GAS
#define gravity_compliance(k, density, pressure) ((density) / eos_bulk_modulus((k).eos, pressure))
#else
#define gravity_compliance(k, density, pressure) ((void)(k), v_set(0))
#endif

/* What a primitive state gains with its pressure. */
TMK_INLINE tmk_state gravity_add_gain(tmk_state w, tmk_vec gain, tmk_vec compliance) {
    w.q[0] += gain * compliance;
    w.q[GRAVITY_ENERGY] += gain;
    return w;
}

#ifdef SYS_GAS
/* atanh(f) / f, which is the ratio of two numbers' arithmetic mean to their logarithmic one if
 * they differ from it by the share f. The continued fraction is exact to rounding up to f = 1/4.
 * This returns its numerator and its denominator. */
TMK_INLINE gravity_pair gravity_mean_ratio(tmk_vec f) {
    enum { TERMS = 8 };
    tmk_vec numerator = v_set(1), denominator = v_set(2 * TERMS + 1);
    TMK_UNROLLED (term, TERMS) {
        const double k = TERMS - term;
        const tmk_vec next = (2 * k - 1) * denominator - k * k * (f * f) * numerator;
        numerator = denominator;
        denominator = next;
    }
    return (gravity_pair){numerator, denominator};
}

/* The heads on a face, of the cells below and above it. They also move the face's pressure from the
 * mean of the cells' to its true value, so that levels agree on it. Both corrections are bounded by
 * the gas's stratification, x = d(ln p), which keeps them small at contacts and zero in free fall.
 */
TMK_INLINE gravity_pair gravity_share_weight(gravity_pair rho, gravity_pair p, tmk_vec rise) {
    const gravity_pair volume = {1 / rho.low, 1 / rho.high},
                       t = {p.low * volume.low, p.high * volume.high};
    const tmk_vec p_sum = p.low + p.high, per_t_sum = 1 / (t.low + t.high),
                  f = (p.high - p.low) / p_sum;
    const gravity_pair of_p = gravity_mean_ratio(f),
                       of_t = gravity_mean_ratio((t.high - t.low) * per_t_sum);
    const tmk_vec polytropic = p_sum * per_t_sum * (of_t.low * of_p.high) / (of_t.high * of_p.low),
                  x = v_min(2 * v_abs(v_minmod(rise * per_t_sum, -f)), v_set(0.5)),
                  bound = x * v_min(rho.low, rho.high);
    const tmk_vec excess =
                      v_min(v_max(polytropic - 0.5 * (rho.low + rho.high), -x * bound), x * bound),
                  shift = v_min(v_max(rho.high - rho.low, -3 * bound), 3 * bound) * (1.0 / 6);
    return (gravity_pair){0.5 * rise * (1 + (excess + shift) * volume.low),
                          -0.5 * rise * (1 + (excess - shift) * volume.high)};
}

/* Cells that move with the gas weigh their mass, whatever their width. */
static void gravity_read_gas(const tmk_system *system, const double *u, ptrdiff_t cells,
                             double *density, double *pressure) {
    enum { RUN = 128 };
    double w[TMK_MAX_COMPONENTS * RUN] = {0};
    for (ptrdiff_t first = 0; first < cells; first += RUN) {
        const ptrdiff_t count = TMK_MIN(cells - first, RUN);
        system->to_primitive(system, u + first, cells, w, RUN, count);
        for (ptrdiff_t i = 0; i < count; i += TMK_LANES) {
            const tmk_vec capacity = SYS_CAPACITIES > 0
                                         ? v_load(u + system->variables * cells + first + i)
                                         : v_set(1),
                          mass = v_load(w + i);
            v_store(density + first + i, system->lagrangian ? mass : mass / capacity);
            v_store(pressure + first + i, v_load(w + (ptrdiff_t)SYS_PRESSURE * RUN + i) / capacity);
        }
    }
}

/* tmk_scheme.find_heads. Those on the padded patch's outer faces mean nothing. */
static void gravity_find_heads(const tmk_scheme *scheme, const tmk_patch *patch, double *heads) {
    ptrdiff_t cells = 1;
    for (int d = 0; d < TMK_DIM; d++)
        cells *= patch->n[d] + 2 * scheme->ghost;
    const ptrdiff_t stride = cells + TMK_SLACK;
    double *density = heads + stride * 2 * TMK_DIM, *pressure = density + stride;
    gravity_read_gas(scheme->system, patch->padded, cells, density, pressure);
    for (int d = 0; d < TMK_DIM; d++) {
        const gravity_line g = gravity_line_of(patch, scheme->ghost, d);
        const ptrdiff_t faces = patch->gravity_along[d] ? cells - g.step : 0;
        double *low = heads + 2 * stride * d, *high = low + stride;
        if (faces > 0)
            TMK_EACH_VECTOR (i, 0, faces) {
                const gravity_pair h = gravity_share_weight(
                    (gravity_pair){v_load(density + i), v_load(density + i + g.step)},
                    (gravity_pair){v_load(pressure + i), v_load(pressure + i + g.step)},
                    v_load(g.potential + i + g.step) - v_load(g.potential + i));
                v_store(high + i, h.low);
                v_store(low + i + g.step, h.high);
            }
        memset(low, 0, (size_t)(cells - faces) * sizeof(double));
        memset(high + faces, 0, (size_t)(stride - faces) * sizeof(double));
    }
}
#endif

#endif
