/* The limiters of scheme.limiter, as phi(r) times `own`, with r = other / own. For r < 0 all are
 * zero.
 *
 *     mc        min(2, 2 r, (1 + r) / 2)        van_leer    2 r / (1 + r)
 *     minmod    min(1, r)                       van_albada  (r + r^2) / (1 + r^2)
 *     superbee  max(min(1, 2 r), min(2, r)) */
#ifndef TMK_SCHEMES_LIMITER_H
#define TMK_SCHEMES_LIMITER_H

#include "base/simd.h"
#include "schemes/limiter_key.h"

TMK_INLINE tmk_vec limiter_apply(int limiter, tmk_vec own, tmk_vec other) {
    if (limiter == TMK_NO_LIMITER)
        return own;
    const tmk_vec least = v_minmod(own, other);
    if (limiter == TMK_MC)
        return v_within(2 * least, 0.5 * (own + other));
    if (limiter == TMK_MINMOD)
        return least;
    const tmk_vec most = v_max(v_abs(own), v_abs(other));
    if (limiter == TMK_SUPERBEE)
        return v_within(2 * least, most);
    /* In terms of the ratio, which cannot underflow as a product can. */
    const tmk_vec ratio = v_select(v_positive(most), v_abs(least) / most, v_set(0));
    return limiter == TMK_VAN_LEER ? 2 * least / (1 + ratio)
                                   : least * (1 + ratio) / (1 + ratio * ratio);
}

typedef struct {
    tmk_vec low, high;
} tmk_profile;

/* Van Leer's (1979) values on the faces of the middle one of three cells. Unlimited, they are
 * q +- ((1 -+ omega) (q - before) + (1 +- omega) (after - q)) / 4. A symmetric limiter makes
 * the two limited differences equal, so with one, omega drops out. */
TMK_INLINE tmk_profile limiter_profile(int limiter, double omega, tmk_vec before, tmk_vec q,
                                       tmk_vec after) {
    const tmk_vec below = q - before, above = after - q;
    const bool unlimited = limiter == TMK_NO_LIMITER;
    const tmk_vec half = unlimited ? 0.25 * (below + above)
                                   : 0.5 * limiter_apply(limiter, below, above),
                  centre = unlimited ? q + 0.25 * omega * (above - below) : q;
    return (tmk_profile){centre - half, centre + half};
}

#endif
