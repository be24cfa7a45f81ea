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

TMK_INLINE void muscl_extrapolate_as(const split_slab *slab, int limiter) {
    const split_slab s = *slab;
    const double omega = ((const tmk_muscl_options *)s.scheme->options)->omega;
    split_ahead ahead = s.source;
    SPLIT_EACH_CELL (i, s) {
        split_fetch(&ahead);
        tmk_state low, high;
        TMK_UNROLLED (c, SYS_COMPONENTS) {
            const tmk_profile profile =
                limiter_profile(limiter, omega, split_primitive(&s, c, i - s.step),
                                split_primitive(&s, c, i), split_primitive(&s, c, i + s.step));
            low.q[c] = profile.low;
            high.q[c] = profile.high;
        }
        const tmk_state change = state_scale(
            v_set(0.5 * s.nu), state_sub(sys_flux(s.constants, low), sys_flux(s.constants, high)));
        low = state_add(sys_conserved(s.constants, low), change);
        high = state_add(sys_conserved(s.constants, high), change);
        const tmk_mask physical = sys_admissible(low) & sys_admissible(high);
        if (!TMK_LIKELY(v_all(physical))) {
            const tmk_state flat = sys_conserved(s.constants, split_get(&s, SPLIT_PRIMITIVES, i));
            low = state_select(physical, low, flat);
            high = state_select(physical, high, flat);
        }
        split_put(&s, SPLIT_LOW, i, low);
        split_put(&s, SPLIT_HIGH, i, high);
    }
}

static void muscl_extrapolate(const split_slab *s) {
    const tmk_muscl_options *options = s->scheme->options;
    if (options->order == 1) {
        SPLIT_EACH_CELL (i, *s) {
            const tmk_state flat = sys_conserved(s->constants, split_get(s, SPLIT_PRIMITIVES, i));
            split_put(s, SPLIT_LOW, i, flat);
            split_put(s, SPLIT_HIGH, i, flat);
        }
    } else if (options->limiter == TMK_MC) {
        muscl_extrapolate_as(s, TMK_MC);
    } else {
        muscl_extrapolate_as(s, options->limiter);
    }
}

static void muscl_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    split_step((split_slab){sys_prepare(scheme->system, patch->signal_speed), scheme, patch,
                            muscl_extrapolate, 0, work});
}

#define MUSCL_SCHEME                                                                               \
    { .name = "muscl", SPLIT_FAMILY, .keys = &tmk_muscl_keys, .advance = muscl_advance }

#endif
