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

TMK_INLINE void split_trace_as(const split_slab *slab, godunov_style style, bool gravity) {
    const split_slab s = *slab;
    const bool flatten = split_options(s.scheme)->flattening;
    const tmk_offsets offsets = state_offsets(SPLIT_STRIDE);
    const double *line[5];
    TMK_UNROLLED (m, 5)
        line[m] = s.work + SPLIT_PRIMITIVES + (m - 2) * s.step;
    split_ahead ahead = s.source;
    SPLIT_EACH_CELL (i, s) {
        split_fetch(&ahead);
        const tmk_vec zeta = flatten ? split_flattening(&s, i) : v_set(1);
        godunov_stencil stencil = godunov_load_stencil(line, i, offsets, style.limiting);
        tmk_state centre = stencil.centre;
        const gravity_pair gains =
            gravity ? godunov_balance(s.constants, &stencil, line, i, offsets, style.limiting,
                                      split_gravity(&s), i, s.nu, &centre)
                    : (gravity_pair){0};
        godunov_trace_cell(s.constants, &stencil, centre, gravity ? &gains : NULL, style, zeta,
                           s.nu, (double *[]){s.work + SPLIT_LOW + i, s.work + SPLIT_HIGH + i},
                           offsets);
    }
}

/* Characteristic tracing, as in the unsplit method, with flattening along the sweep alone. */
static void split_trace(const split_slab *s) {
    const godunov_style style = godunov_style_of(split_options(s->scheme), s->scheme->solver);
    if (split_has_gravity(s))
        split_trace_as(s, style, true);
    else if (godunov_is_usual(style) && style.reconstruction == TMK_PLM)
        split_trace_as(s, godunov_usual_style(TMK_PLM), false);
    else
        split_trace_as(s, style, false);
}

static void split_advance(const tmk_scheme *scheme, const tmk_patch *patch, double *work) {
    split_step((split_slab){sys_prepare(scheme->system, patch->signal_speed), scheme, patch,
                            split_trace, split_options(scheme)->artificial_viscosity, work});
}

#define SPLIT_SCHEME                                                                               \
    { .name = "split", SPLIT_FAMILY, .keys = &tmk_split_keys, .advance = split_advance }

#endif
