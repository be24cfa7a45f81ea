/* Finds strong shocks, for the cure of the carbuncle (Quirk 1994). */
#ifndef TMK_SCHEMES_SHOCK_SENSOR_H
#define TMK_SCHEMES_SHOCK_SENSOR_H

#include "base/simd.h"

/* The ratios, between a cell's two neighbours, from which a jump starts to count. */
static const double shock_pressure_ratio = 2.5, shock_density_ratio = 1.25;

/* A quick test, with no division: unless this is positive, the ramp below is not. */
TMK_INLINE tmk_vec shock_excess(tmk_vec a, tmk_vec b, double least) {
    return v_max(a, b) - 0.99 * least * v_min(a, b);
}

/* Zero up to the least ratio, and one from 1.6 times that. */
TMK_INLINE tmk_vec shock_ramp(tmk_vec a, tmk_vec b, double least) {
    const tmk_vec ratio = v_max(a, b) / v_min(a, b);
    return v_min((ratio - least) * (1 / (0.6 * least)), v_set(1));
}

/* A cell as the sensor sees it, with its velocity along one direction. */
typedef struct {
    tmk_vec density, velocity, pressure;
} shock_side;

/* The velocity that a strong shock takes away between a cell's two neighbours, or zero. Neither a
 * contact, a shear layer nor a rarefaction has any. */
TMK_INLINE tmk_vec shock_strength(shock_side low, shock_side high) {
    const tmk_vec weight = v_min(shock_ramp(low.pressure, high.pressure, shock_pressure_ratio),
                                 shock_ramp(low.density, high.density, shock_density_ratio)),
                  closing = low.velocity - high.velocity;
    return v_select(v_positive(weight) & v_positive(closing), weight * closing, v_set(0));
}

#endif
