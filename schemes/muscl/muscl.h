/* The MUSCL-Hancock method, in the sweeps of schemes/sweeps/. Van Leer's (1979) reconstruction of
 * the primitive variables gives the states W- and W+ on a cell's faces, and both advance by half a
 * step:
 *
 *     U+- = U(W+-) + dt / (2 dx) (F(W-) - F(W+)).
 *
 * MUSCL_SCHEME initialises its tmk_scheme. */
#ifndef TMK_SCHEMES_MUSCL_MUSCL_H
#define TMK_SCHEMES_MUSCL_MUSCL_H

#include "schemes/limiter.h"
#include "schemes/muscl/options.h"
#include "schemes/sweeps/sweeps.h"

/* The density and the pressure do. */
TMK_INLINE bool muscl_has_gains(int c) {
    return (1U | 1U << GRAVITY_ENERGY) >> c & 1;
}

/* Of the density (c = 0) or the pressure. */
TMK_INLINE gravity_pair muscl_gains(const split_slab *s, int c, ptrdiff_t i) {
    const tmk_vec rho = split_primitive(s, 0, i), p = split_primitive(s, GRAVITY_ENERGY, i);
    const gravity_pair gains =
        gravity_gains(split_gravity(s), i, rho, p,
                      gravity_speed2(s->work + SPLIT_PRIMITIVES + SPLIT_STRIDE + i, SPLIT_STRIDE));
    return c == 0 ? gravity_scale(gravity_compliance(s->constants, rho, p), gains) : gains;
}

/* With gravity, their profiles are those of rest, and a limited departure from them. */
TMK_INLINE tmk_profile muscl_balance(const split_slab *s, int c, ptrdiff_t i, int limiter,
                                     double omega) {
    const gravity_pair gains = muscl_gains(s, c, i);
    const tmk_vec q = split_primitive(s, c, i),
                  low = gravity_imbalance(split_primitive(s, c, i - s->step),
                                          muscl_gains(s, c, i - s->step), q, gains),
                  high = gravity_imbalance(q, gains, split_primitive(s, c, i + s->step),
                                           muscl_gains(s, c, i + s->step));
    const tmk_profile profile = limiter_profile(limiter, omega, q - low, q, q + high);
    return (tmk_profile){profile.low + gains.low, profile.high + gains.high};
}

TMK_INLINE void muscl_extrapolate_as(const split_slab *slab, int limiter, bool gravity) {
    const split_slab s = *slab;
    const double omega = ((const tmk_muscl_options *)s.scheme->options)->omega;
    split_ahead ahead = s.source;
    SPLIT_EACH_CELL (i, s) {
        split_fetch(&ahead);
        tmk_state low, high;
        TMK_UNROLLED (c, SYS_COMPONENTS) {
            const tmk_profile profile =
                gravity && muscl_has_gains(c)
                    ? muscl_balance(&s, c, i, limiter, omega)
                    : limiter_profile(limiter, omega, split_primitive(&s, c, i - s.step),
                                      split_primitive(&s, c, i),
                                      split_primitive(&s, c, i + s.step));
            low.q[c] = profile.low;
            high.q[c] = profile.high;
        }
        tmk_state change = sys_half_step_terms(
            s.constants, 0, split_get(&s, SPLIT_CELLS, i),
            state_scale(v_set(0.5 * s.nu),
                        state_sub(sys_flux(s.constants, low), sys_flux(s.constants, high))));
        if (gravity) {
            const tmk_vec impulse =
                0.5 * s.nu * split_primitive(&s, 0, i) * gravity_rise(split_gravity(&s), i);
            change.q[GRAVITY_VELOCITY(0)] -= impulse;
            change.q[GRAVITY_ENERGY] -= impulse * split_primitive(&s, GRAVITY_VELOCITY(0), i);
        }
        low = sys_primitive(s.constants, state_add(sys_conserved(s.constants, low), change));
        high = sys_primitive(s.constants, state_add(sys_conserved(s.constants, high), change));
        const tmk_mask physical = sys_solvable(low) & sys_solvable(high);
        if (!TMK_LIKELY(v_all(physical))) {
            const tmk_state flat = split_get(&s, SPLIT_PRIMITIVES, i);
            low = state_select(physical, low, flat);
            high = state_select(physical, high, flat);
        }
        split_put_side(&s, SPLIT_LOW, i, low);
        split_put_side(&s, SPLIT_HIGH, i, high);
    }
}

static void muscl_keep_flat(const split_slab *s) {
    SPLIT_EACH_CELL (i, *s) {
        tmk_state low = split_get(s, SPLIT_PRIMITIVES, i), high = low;
        TMK_UNROLLED (c, SYS_COMPONENTS) {
            if (!split_has_gravity(s) || !muscl_has_gains(c))
                continue;
            const gravity_pair gains = muscl_gains(s, c, i);
            low.q[c] += gains.low;
            high.q[c] += gains.high;
        }
        split_put_side(s, SPLIT_LOW, i, low);
        split_put_side(s, SPLIT_HIGH, i, high);
    }
}

static void muscl_extrapolate(const split_slab *s) {
    const tmk_muscl_options *options = s->scheme->options;
    if (options->order == 1)
        muscl_keep_flat(s);
    else if (split_has_gravity(s))
        muscl_extrapolate_as(s, options->limiter, true);
    else if (options->limiter == TMK_MC)
        muscl_extrapolate_as(s, TMK_MC, false);
    else
        muscl_extrapolate_as(s, options->limiter, false);
}

static void muscl_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    split_step((split_slab){sys_prepare(scheme->system, patch->signal_speed), scheme, patch,
                            muscl_extrapolate, 0, work});
}

#define MUSCL_SCHEME                                                                               \
    { .name = "muscl", SPLIT_FAMILY, .keys = &tmk_muscl_keys, .advance = muscl_advance }

#endif
