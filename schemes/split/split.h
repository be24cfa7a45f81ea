/* Colella's dimensionally split Godunov method, as in Pember and Anderson (2001): the profiles and
 * the characteristic tracing of the unsplit method, in the sweeps of schemes/sweeps/.
 * SPLIT_SCHEME initialises its tmk_scheme. */
#ifndef TMK_SCHEMES_SPLIT_SPLIT_H
#define TMK_SCHEMES_SPLIT_SPLIT_H

#include "schemes/godunov/flattening.h"
#include "schemes/godunov/tracing.h"
#include "schemes/split/options.h"
#include "schemes/sweeps/sweeps.h"

static inline const tmk_godunov_options *split_options(const tmk_scheme *scheme) {
    return &((const tmk_split_options *)scheme->options)->godunov;
}

#ifdef SYS_GAS
TMK_INLINE tmk_vec split_flattening(const split_slab *s, ptrdiff_t i) {
    tmk_vec p[7];
    TMK_UNROLLED (m, 7)
        p[m] = split_primitive(s, SYS_PRESSURE, i + (m - 3) * s->step);
    tmk_vec least = p[1], most = p[1];
    TMK_UNROLLED (m, 4) {
        least = v_min(least, p[2 + m]);
        most = v_max(most, p[2 + m]);
    }
    if (TMK_LIKELY(v_all(v_gt(godunov_shock_jump * least, most - least))))
        return v_set(1);
    return v_select(v_gt(split_primitive(s, SYS_VELOCITY, i - s->step),
                         split_primitive(s, SYS_VELOCITY, i + s->step)),
                    godunov_zeta(p), v_set(1));
}
#else
TMK_INLINE tmk_vec split_flattening(const split_slab *s, ptrdiff_t i) {
    (void)s, (void)i;
    return v_set(1);
}
#endif

TMK_INLINE godunov_job split_tracing(const split_slab *s) {
    godunov_job j = {.constants = s->constants,
                     .style = godunov_style_of(split_options(s->scheme), s->scheme->solver),
                     .nu = s->nu,
                     .from = state_offsets(SPLIT_STRIDE),
                     .to = state_offsets(SPLIT_STRIDE),
                     .faces = {s->work + SPLIT_LOW, s->work + SPLIT_HIGH},
                     .shock_fix = s->patch->shock_fix,
                     .weighed = split_has_gravity(s),
                     .gravity = split_gravity(s)};
    TMK_UNROLLED (m, 5)
        j.line[m] = s->work + SPLIT_PRIMITIVES + (m - 2) * s->step;
    return j;
}

/* Lists the vectors that are left, and returns how many. */
TMK_INLINE int split_trace_quickly(const split_slab *slab, bool flatten, short *left) {
    const split_slab s = *slab;
    const godunov_job j = split_tracing(&s);
    split_ahead ahead = s.source;
    int count = 0;
    SPLIT_EACH_CELL (i, s) {
        split_fetch(&ahead);
        if (!TMK_LIKELY(godunov_trace_quickly(&j, (godunov_place){i, i}, TMK_PLM,
                                              flatten ? split_flattening(&s, i) : v_set(1))))
            left[count++] = (short)i;
    }
    return count;
}

/* Characteristic tracing, as in the unsplit method, with flattening along the sweep alone. */
static void split_trace(const split_slab *s) {
    const godunov_job j = split_tracing(s);
    const bool flatten = split_options(s->scheme)->flattening;
    short left[SPLIT_STRIDE / TMK_LANES + 1];
    int count = 0;
    if (godunov_may_be_quick(&j) && j.style.reconstruction == TMK_PLM)
        count = split_trace_quickly(s, flatten, left);
    else
        SPLIT_EACH_CELL (i, *s)
            left[count++] = (short)i;
    for (int k = 0; k < count; k++)
        godunov_trace_carefully(&j, (godunov_place){left[k], left[k], left[k]},
                                flatten ? split_flattening(s, left[k]) : v_set(1), TMK_LANES);
}

static void split_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    split_step((split_slab){sys_prepare(scheme->system, patch->signal_speed), scheme, patch,
                            split_trace, split_options(scheme)->artificial_viscosity, work});
}

#define SPLIT_SCHEME                                                                               \
    { .name = "split", SPLIT_FAMILY, .keys = &tmk_split_keys, .advance = split_advance }

#endif
