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
/* It takes the place of the fluxes, which come later. */
static void split_find_steepness(const split_slab *slab) {
    const split_slab s = *slab;
    TMK_EACH_VECTOR (i, (SPLIT_GHOST - 2) * s.step, s.cells - (SPLIT_GHOST - 2) * s.step) {
        tmk_vec p[5];
        TMK_UNROLLED (m, 5)
            p[m] = split_primitive(&s, SYS_PRESSURE, i + (m - 2) * s.step);
        v_store(s.work + SPLIT_FLUXES + i, godunov_steepness(p));
    }
}

TMK_INLINE tmk_vec split_flattening(const split_slab *s, ptrdiff_t i) {
    const double *steepness = s->work + SPLIT_FLUXES + i;
    return v_select(
        v_gt(split_primitive(s, SYS_VELOCITY, i - s->step),
             split_primitive(s, SYS_VELOCITY, i + s->step)),
        godunov_zeta(v_max(v_max(v_load(steepness - s->step), v_load(steepness + s->step)),
                           v_load(steepness))),
        v_set(1));
}
#else
#define split_find_steepness(slab) (void)(slab)
#define split_flattening(slab, i) ((void)(i), v_set(1))
#endif

TMK_INLINE godunov_job split_tracing(const split_slab *s) {
    godunov_job j = {.constants = s->constants,
                     .style = godunov_style_of(split_options(s->scheme), s->scheme->solver),
                     .nu = s->nu,
                     .from = state_offsets(SPLIT_STRIDE),
                     .stride = SPLIT_STRIDE,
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
    short left[SPLIT_STRIDE];
    int count = 0;
    if (flatten)
        split_find_steepness(s);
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
